// One order for the points of all meshes of a scene, by which neighbours agree on how to split a
// face. It is the order of the ids, except that points at the same place have the rank of the
// first, also in another mesh. Cells with points of their own therefore fit together too.
#ifndef CR_POINT_ORDER_H
#define CR_POINT_ORDER_H

#include "Common/datasets.h"
#include "Common/numbering.h"

// Zero it, and widen `extent` with every mesh before ranking any.
typedef struct {
  double extent; // the largest coordinate
  cr_numbering places;
} cr_ranking;

// Whether the mesh has a cell that may have a face of more than three corners.
bool cr_ranking_is_needed(const cr_mesh *mesh);

void cr_ranking_widen(cr_ranking *ranking, const cr_mesh *mesh);

// The caller frees `*ranks`.
cr_status cr_ranking_add(cr_ranking *ranking, const cr_mesh *mesh, uint32_t **ranks,
                         cr_report *report);

// For points that share a rank, or have none: an order in which ties do not happen in practice.
static inline double cr_point_height(const double point[3]) {
  return point[0] + 0.7548776662466927 * point[1] + 0.5698402909980532 * point[2];
}

#endif
