// Turns the cells of a mesh into cell groups of the shapes that the kernels draw.
#ifndef CR_MESH_LEAVES_H
#define CR_MESH_LEAVES_H

#include "Common/datasets.h"
#include "Scene/Cells/polyhedra.h"
#include "Scene/Cells/source_cell.h"

// `progress` gives the report and this mesh's share of the whole. The result does not depend on
// the number of threads.
cr_status cr_mesh_lower(const cr_source *source, cr_leaves *leaves, cr_loop progress);

// Takes any 3D cell of VTK's to the shapes that the kernels draw.

// One thread's tools. Set the cell's list of leaves and report before use.
typedef struct {
  cr_cell cell;
  cr_element element;
  cr_approximator approximator;
  cr_surface surface;
} cr_lowerer;

cr_status cr_lowerer_create(cr_lowerer **lowerer, const cr_source *source, cr_report *report);
void cr_lowerer_destroy(cr_lowerer *lowerer);

// With `estimate`, adds no cell, but about how many there would be to that.
cr_status cr_lowerer_add(cr_lowerer *self, size_t id, double *estimate);

// Cells along a Hilbert curve, so that neighbours in the list are neighbours in space.

// Lists the 3D cells that are not hidden. The caller frees `*cells`.
cr_status cr_mesh_order(const cr_mesh *mesh, uint32_t **cells, size_t *count, cr_report *report);

#endif
