// Takes any 3D cell of VTK's to the shapes that the kernels draw.
#ifndef CR_LOWERER_H
#define CR_LOWERER_H

#include "Scene/Cells/polyhedra.h"

// One thread's tools. Set the cell's packer and report before use.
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

#endif
