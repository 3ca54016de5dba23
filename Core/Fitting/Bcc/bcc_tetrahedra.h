// Numbers the points and the Delaunay tetrahedra of a body-centred cubic (BCC) lattice, so that a
// mesh can be cut from it without storing it whole.
//
// Each face between two cubes has four tetrahedra, made of the two centres and one edge of the
// face. Faces on the outside count too, so the centres have one more layer on every side.
#pragma once

#include "Common/vector.h"

#include <stddef.h>

typedef struct {
  size_t cubes[3]; // along each axis
  double origin[3], edge;
} cr_bcc_cubes;

// Corners and centres share one index of cubes + 2 along each axis. Corner i lies at i edges from
// the origin and centre i at i - 1/2; the centre's id is odd.
static inline size_t cr_bcc_cube_number(const cr_bcc_cubes *lattice, const size_t index[3]) {
  return index[0] + (lattice->cubes[0] + 2) * (index[1] + (lattice->cubes[1] + 2) * index[2]);
}

static inline void cr_bcc_cube_index(const cr_bcc_cubes *lattice, size_t number, size_t index[3]) {
  for (int k = 0; k < 3; k++) {
    index[k] = number % (lattice->cubes[k] + 2);
    number /= lattice->cubes[k] + 2;
  }
}

static inline size_t cr_bcc_point_count(const cr_bcc_cubes *lattice) {
  return 2 * (lattice->cubes[0] + 2) * (lattice->cubes[1] + 2) * (lattice->cubes[2] + 2);
}

static inline void cr_bcc_point(const cr_bcc_cubes *lattice, size_t id, double point[3]) {
  size_t index[3];
  cr_bcc_cube_index(lattice, id / 2, index);
  for (int k = 0; k < 3; k++)
    point[k] = lattice->origin[k] + lattice->edge * ((double)index[k] - (id % 2 ? 0.5 : 0));
}

// Tetrahedra are numbered below this, with gaps.
static inline size_t cr_bcc_tetrahedron_limit(const cr_bcc_cubes *lattice) {
  return 6 * cr_bcc_point_count(lattice);
}

// False for a gap. The corners are in the order that has a positive volume.
// A number is 12 x the face's first corner + 4 x the axis that it faces + the edge, counted round
// the face. So 12 x 1 + 4 x 2 + 0 has the face across z that starts at corner (1, 0, 0): it joins
// the centres (1.5, 0.5, -0.5) and (1.5, 0.5, 0.5) to the edge from (1, 0, 0) to (2, 0, 0).
static inline bool cr_bcc_tetrahedron(const cr_bcc_cubes *lattice, size_t number, size_t ids[4]) {
  const size_t axis = number / 4 % 3, u = (axis + 1) % 3, v = (axis + 2) % 3;
  size_t index[3];
  cr_bcc_cube_index(lattice, number / 12, index);
  if (index[axis] > lattice->cubes[axis] || index[u] >= lattice->cubes[u] ||
      index[v] >= lattice->cubes[v])
    return false;
  const size_t row = lattice->cubes[0] + 2, strides[3] = {1, row, row * (lattice->cubes[1] + 2)};
  const size_t round_face[4] = {0, strides[u], strides[u] + strides[v], strides[v]};
  const size_t first = number / 12, edge = number % 4;
  ids[0] = 2 * (first + round_face[2]) + 1;
  ids[1] = ids[0] + 2 * strides[axis];
  ids[2] = 2 * (first + round_face[edge]);
  ids[3] = 2 * (first + round_face[(edge + 1) % 4]);
  return true;
}

// The number of the tetrahedron that holds a point of the cubes.
static inline size_t cr_bcc_locate(const cr_bcc_cubes *lattice, const double point[3]) {
  size_t index[3], axis = 0;
  double offset[3]; // from the cube's centre
  for (size_t k = 0; k < 3; k++) {
    const double position = (point[k] - lattice->origin[k]) / lattice->edge;
    index[k] = (size_t)cr_clamp(position, 0, (double)lattice->cubes[k] - 1);
    offset[k] = position - (double)index[k] - 0.5;
    if (fabs(offset[k]) > fabs(offset[axis]))
      axis = k;
  }
  index[axis] += offset[axis] > 0;
  const double u = offset[(axis + 1) % 3], v = offset[(axis + 2) % 3];
  const size_t edge = fabs(u) > fabs(v) ? (u > 0 ? 1 : 3) : (v > 0 ? 2 : 0);
  return 12 * cr_bcc_cube_number(lattice, index) + 4 * axis + edge;
}
