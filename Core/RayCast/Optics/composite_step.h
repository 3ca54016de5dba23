// The light of one row of fragments, each an arc, under a transfer function.
#ifndef CR_COMPOSITE_STEP_H
#define CR_COMPOSITE_STEP_H

#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/knots.h"

// A fragment holds the arc of the first field. That of the second follows if the transfer function
// is separate, and then, if it is shaded, the gradients at two places and the shares of the way
// between those at which the arc starts and ends. An arc that stands alone and is always straight
// has no bend.
enum { ARC_NUMBERS = 3, SHADING_NUMBERS = 8, PLAIN_WIDTH = FRAGMENT_DATA + ARC_NUMBERS };

enum { STRAIGHT_WIDTH = PLAIN_WIDTH - 1 };

ALWAYS_INLINE int shading_offset(const cr_look *look) {
  return PLAIN_WIDTH + (look->transfer.separate ? ARC_NUMBERS : 0);
}

ALWAYS_INLINE int fragment_width(const cr_look *look) {
  const int width = shading_offset(look) + (look->lighting.shading ? SHADING_NUMBERS : 0);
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

#endif
