// From a mesh to leaves, in two steps: its geometry, and then any number of fields. Neither result
// depends on the number of threads. Each `progress` gives the report and the step's share of it.
#pragma once

#include "Scene/geometries.h"

// A curved cell or a pyramid. Its field is no polynomial on straight tetrahedra, so their degrees
// are chosen for the values, and they join the leaves with the fields. Only the plan is geometry.
typedef struct {
  uint32_t id;
  bool rough;
  int8_t *plan; // how it is cut; see subdivision.c and polyhedra.c
} cr_fitted_cell;

// What is kept of a mesh beside its leaves. Zero it to start.
typedef struct {
  cr_fitted_cell *fitted;
  size_t fitted_count, fitted_capacity;
  size_t rough_cells; // of the others
  double growth;      // about how many drawn cells each cell becomes
  bool is_altered;    // some cell was split or left out, so its points cannot be followed
} cr_mesh_record;

void cr_mesh_record_release(cr_mesh_record *record);

// Appends the geometry of a checked mesh. `priorities` are those of faces.h, or NULL.
cr_status cr_mesh_prepare(const cr_source *source, const uint32_t *priorities, cr_leaves *leaves,
                          cr_mesh_record *record, cr_loop progress);

// Gives the mesh's `count` leaves from `first` on the source's fields, and appends the leaves of
// its fitted cells. Adds to `*rough_cells`.
cr_status cr_mesh_load(const cr_source *source, const cr_mesh_record *record, cr_leaves *leaves,
                       size_t first, size_t count, size_t *rough_cells, cr_loop progress);

// Lists the 3D cells that are not hidden along a Hilbert curve, so that neighbours in the list are
// neighbours in space. The caller frees `*cells`.
cr_status cr_mesh_order(const cr_mesh *mesh, uint32_t **cells, size_t *count, cr_report *report);
