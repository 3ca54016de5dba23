// The order of a lattice's tetrahedra or an image's voxels, without a mesh.
//
// Families of parallel planes cut the grid into exactly these cells: six families, or three. A ray
// crosses each plane once at most, so the number of planes between a cell and the eye is its layer,
// in any view. Nested loops over the steps would be right for parallel rays alone.
#pragma once

#include "CellProjection/Visibility/visibility.h"
#include "Scene/Look/look.h"

typedef struct {
  uint32_t point; // of the grid
  uint32_t mask;  // a bit for each of its cells that shows
} cr_grid_step;

// Only the steps at which something shows are kept. Zero it to start, and free() the steps.
typedef struct {
  cr_grid_step *steps;
  size_t step_count, capacity, cell_count;
  bool is_known, has_ranges; // for which active ranges they hold
  cr_active_ranges active;
} cr_traversal;

// `active` is optional. It stops early, with a count above `most_cells`, where there are more.
cr_status cr_traversal_update(cr_traversal *self, const cr_leaf *grid,
                              const cr_active_ranges *active, size_t most_cells, cr_report *report);

// The items are the numbers of CellProjection/grid_cells.h.
cr_status cr_traversal_order(const cr_traversal *self, const cr_leaf *grid, const cr_view *view,
                             cr_visibility *result, cr_report *report);
