// One order for the points of all meshes of a scene, by which neighbours agree on how to split a
// face. It is the order of the ids, except that points at the same place have the priority of the
// first, also in another mesh. Cells with points of their own therefore fit together too.
#ifndef CR_POINT_ORDER_H
#define CR_POINT_ORDER_H

#include "Common/datasets.h"
#include "Common/numbering.h"

// Zero it, and widen `extent` with every mesh before ordering any.
typedef struct {
  double extent; // the largest coordinate
  cr_numbering places;
} cr_point_order;

// Whether the mesh has a cell that may have a face of more than three corners.
bool cr_point_order_is_needed(const cr_mesh *mesh);

void cr_point_order_widen(cr_point_order *order, const cr_mesh *mesh);

// The caller frees `*priorities`.
cr_status cr_point_order_add(cr_point_order *order, const cr_mesh *mesh, uint32_t **priorities,
                             cr_report *report);

// For points that share a priority, or have none: an order in which ties do not happen in practice.
static inline double cr_point_height(const double point[3]) {
  return point[0] + 0.7548776662466927 * point[1] + 0.5698402909980532 * point[2];
}

#endif
