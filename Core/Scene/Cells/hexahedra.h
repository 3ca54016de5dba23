// The geometry of a hexahedron that is kept whole.
//
// Corner x + 2 y + 4 z lies at the low or high end of each of three right-handed axes. Each face
// is two triangles. Where they fold outwards, the cell lies inside both of their planes; where they
// fold inwards, inside either. That describes the cell as long as its centre and the four corners
// off each face lie inside both planes, and other hexahedra are split into tetrahedra.
//
// The field is trilinear in the local coordinates, which are affine in space; so it is exact where
// it is linear in space, and on parallelepipeds. Term x + 2 y + 4 z multiplies those coordinates.
#pragma once

#include "Scene/geometries.h"

// Counter-clockwise from outside.
static const int cr_hexahedron_faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                              {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};

// A cell's details are its folds: these bits, shifted by the face's number.
enum {
  CR_OTHER_DIAGONAL = 1, // from the face's corner 1 to 3, not from 0 to 2
  CR_FOLDS_INWARDS = 1 << 8,
};

// The local coordinates run from -1 to 1 along the mean edges, about the mean corner.
cr_frame cr_hexahedron_find_frame(const double corners[8][3]);

// Planes 2 f and 2 f + 1 are those of face f. The inside is positive. `mirrored`: the corners are
// given in left-handed coordinates.
void cr_hexahedron_find_planes(const double corners[8][3], bool mirrored, unsigned folds,
                               double planes[12][4]);
