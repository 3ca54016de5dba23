// One cell of a scene as a view sees it. An image counts as one hexahedron.
#pragma once

#include "CellProjection/projections.h"
#include "Common/camera.h"

enum { CR_MAX_TRIANGLES = 12, CR_SUBCELLS = 6 };

typedef struct {
  int count;           // of corners: 4 or 8
  unsigned folds;      // see Scene/Cells/hexahedra.h
  bool flipped;        // the corners are left-handed in view coordinates
  bool near;           // it crosses the near plane, or is too near the eye for its screen positions
  double seen[8][3];   // view coordinates
  double screen[8][2]; // in pixels
  cr_rectangle pixels;
} cr_outline;

// In the data's space. Returns their number.
int cr_leaf_corners(const cr_leaf *leaf, int cell, double corners[8][3]);
bool cr_corners_are_mirrored(const double (*corners)[3], int count);

// False where the cell covers no pixel of `window`.
bool cr_outline_init(cr_outline *outline, const cr_leaf *leaf, int cell, const cr_view *view,
                     cr_rectangle window);

static inline int cr_triangle_count(int corner_count) {
  return corner_count == 8 ? CR_MAX_TRIANGLES : 4;
}

// Counter-clockwise from outside, if the cell is right-handed. A tetrahedron's triangle lies
// opposite the corner of its number; triangles 2 f and 2 f + 1 make a hexahedron's face f.
void cr_triangle_corners(int corner_count, unsigned folds, int triangle, int corners[3]);

// Whether a hexahedron is drawn as one cell: every face looks convex, so no ray meets it twice.
bool cr_outline_is_whole(const cr_outline *outline, const cr_leaf *leaf);

// Otherwise it is six subcells: right-handed tetrahedra that keep the diagonals of its faces. Each
// has a triangle of the hexahedron opposite its corner 0, and that triangle is returned.
int cr_subcell_corners(unsigned folds, int subcell, int corners[4]);
int cr_subcell_behind(unsigned folds, int triangle);

// False where the subcell covers no pixel.
bool cr_outline_of_subcell(cr_outline *outline, const cr_outline *hexahedron, int subcell,
                           const cr_view *view);

// Twice the signed area.
static inline double cr_screen_area(const double a[2], const double b[2], const double c[2]) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}
