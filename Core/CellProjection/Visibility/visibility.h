// An order of a scene's cells for one view, in layers whose cells share no pixel. It is Williams's
// sort of the face-adjacency graph ("Visibility ordering meshed polyhedra", 1992).
#pragma once

#include "CellProjection/Visibility/adjacency.h"
#include "Common/camera.h"

// An item is a cell's number times CR_ITEMS_A_CELL, plus a subcell or CR_WHOLE_CELL.
enum { CR_WHOLE_CELL = 7, CR_ITEMS_A_CELL = 8 };

// free() both arrays.
typedef struct {
  uint32_t *items;  // those that may show, in the order of the cells
  uint32_t *layers; // of each item; 0 is nearest
  size_t count, layer_count, broken_cycles;
} cr_visibility;

// Flags in `unordered` the pixels that no order of cells gets right: where cells overlap, and where
// a cycle was broken. The view is a cone or parallel, and `window` starts at a square of the mask.
cr_status cr_visibility_find(cr_visibility *result, const cr_scene *scene,
                             const cr_adjacency *adjacency, const cr_view *view,
                             cr_rectangle window, const cr_mask *unordered, cr_report *report);
