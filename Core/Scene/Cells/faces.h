// The faces of a linear cell as triangles that its neighbours agree on.
#pragma once

#include "Common/numbering.h"
#include "Scene/Cells/source_cell.h"

// Corners are numbers of the cell's nodes. Zero it to start, and keep it from cell to cell.
typedef struct cr_faces {
  int (*triangles)[3];
  size_t count, capacity;
  int *polygon; // the face that is being added
  size_t polygon_capacity;
} cr_faces;

// The place, in `corners`, of the one with the lowest priority.
int cr_face_lowest(const cr_cell *cell, const int *corners, int count);

// Whether the fan from corner `first` covers the face without folding over.
bool cr_face_fans_from(const cr_cell *cell, const int *corners, int count, int first);

// Adds a fan from the lowest corner; or, if that would fold over, cuts off ears from the lowest.
cr_status cr_faces_add(cr_faces *surface, const cr_cell *cell, const int *corners, int count);

// Replaces the triangles by those of a polyhedron's faces, each turned to agree with its
// neighbours.
cr_status cr_faces_read_polyhedron(cr_faces *surface, const cr_cell *cell);

// Whether the triangles' areas cancel, as those round a volume do.
bool cr_faces_are_closed(const cr_faces *surface, const cr_cell *cell);

void cr_faces_release(cr_faces *surface);

// One order for the points of all meshes of a scene, by which neighbours agree on how to split a
// face. It is the order of the ids, except that points at the same place have the priority of the
// first, also in another mesh. Cells with points of their own therefore fit together too.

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
