// The faces of a linear cell as triangles that its neighbours agree on.
#ifndef CR_FACES_H
#define CR_FACES_H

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

#endif
