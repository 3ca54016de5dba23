// A ramp over a few values, as polynomials that need no search and no loop. The ramp is gentle
// there, so a ray whose values stay in one patch can cross it in one step.
#ifndef CR_PATCH_H
#define CR_PATCH_H

#include "Scene/Look/ramp.h"

// x = (value - middle) x scale runs from -1 to 1 through the patch. Shaders read it as four texels.
typedef struct {
  float powers[3][4]; // of x: the colour, and the opacity, which is linear
  float middle, scale, unused[2];
} cr_patch;

enum { CR_PATCHES = 256 };

// The widest patch round each of some evenly spaced values. Where the ramp is not gentle, the patch
// holds no value.
typedef struct {
  float first, density;
  cr_patch patches[CR_PATCHES];
} cr_patchwork;

// Most values lie between `low` and `high`.
void cr_patchwork_init(cr_patchwork *self, const cr_ramp *ramp, float low, float high);

static inline const cr_patch *cr_patchwork_find(const cr_patchwork *self, float value) {
  float place = (value - self->first) * self->density;
  place = place > 0 ? place : 0;
  return &self->patches[(int)(place < CR_PATCHES - 1 ? place : CR_PATCHES - 1)];
}

#endif
