// The light of one row of fragments, each an arc, under a transfer function.
#pragma once

#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/knots.h"

// A fragment is cut short after the last member that its look needs: an arc that stands alone and
// is always straight has no bend. If the look is shaded, a cr_arc_gradients comes next.
typedef struct {
  vfloat depth, span;
  cr_arc arc;  // of the primary field
  cr_arc tint; // of the secondary, if the transfer function is separate
} cr_arc_fragment;

typedef struct {
  vfloat places[2][3]; // the gradient at two places on the ray
  vfloat from, to;     // the shares of the way between them at which the arc starts and ends
} cr_arc_gradients;

enum {
  STRAIGHT_WIDTH = offsetof(cr_arc_fragment, arc.bend) / sizeof(vfloat),
  PLAIN_WIDTH = offsetof(cr_arc_fragment, tint) / sizeof(vfloat),
};

ALWAYS_INLINE int gradients_offset(const cr_look *look) {
  return look->transfer.separate ? FRAGMENT_WIDTH(cr_arc_fragment) : PLAIN_WIDTH;
}

ALWAYS_INLINE int fragment_width(const cr_look *look) {
  const int width =
      gradients_offset(look) + (look->lighting.shading ? FRAGMENT_WIDTH(cr_arc_gradients) : 0);
  return width == PLAIN_WIDTH && look->transfer.straight ? STRAIGHT_WIDTH : width;
}

// What a packet's rays have gathered, from the eye on.
typedef struct {
  vfloat colour[3], transmission, thickness;
} cr_gathered;

typedef struct {
  const cr_look *look;
  vfloat extinction; // for a unit of depth and of opacity
  vfloat direction[3];
} cr_rays;

// The sign of a span does not count.
#define cr_composite_steps CR_FOR_TARGET(cr_composite_steps)
void cr_composite_steps(const cr_rays *rays, const vfloat *rows, int count, cr_gathered *gathered);
