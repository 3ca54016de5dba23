// What the shaders are told of one cell in one frame. Shaders/CellRayCellVS.glsl reads it.
//
// A fragment lies x and y pixels from the record's origin. Along its ray a number s, which is
// linear on the screen, runs from 0 to 1 through the cell. Each triangle of the cell bounds s by a
// plane over x and y, and the cell's local coordinates are a ratio of linear functions of x, y and
// s. The texels, from these places on, are
//   CR_RECORD_HEAD      the origin's x and y, the depth for a unit of s, the cell's place in its
//   buffer CR_RECORD_WEIGHTED  local coordinates times the perspective weight, and that: by x, y, s
//   and 1 CR_RECORD_DEPTHS    the depth by each local coordinate, and 1 CR_RECORD_PLANES    each
//   plane by x, y and 1, and its role
// If any plane is steep, the planes follow again: the low 32 bits of their coefficients as whole
// multiples of a unit, and that unit.
//
// A look may put texels before a record: a cr_patch, or the local coordinates' gradients, each
// followed by one of the cell's cr_error_bounds.
#pragma once

#include "CellProjection/outline.h"

typedef union {
  float numbers[4];
  uint32_t words[4];
} cr_texel;

enum { CR_RECORD_TEXELS = CR_RECORD_PLANES + 2 * (CR_MAX_TRIANGLES + 1) };

// What the cells of a frame share.
typedef struct {
  const cr_view *view;
  cr_rectangle window;
  double nearest, depth_unit; // depths are measured from and in these
} cr_viewport;

// `outline` is the `whole` cell, or a subcell of it. Returns the number of texels, and sets the
// number of planes.
int cr_record_write(const cr_viewport *viewport, const cr_leaf *leaf, const cr_outline *whole,
                    const cr_outline *outline, uint32_t place, cr_texel *record, int *plane_count);
