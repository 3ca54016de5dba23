// A ramp over the few values of one cell, as polynomials that need no search and no loop.
#ifndef CR_PALETTE_PATCH_H
#define CR_PALETTE_PATCH_H

#include "Palette/ramp.h"

// Row p holds the colour's factor for the power p of x, which runs from -1 to 1 between the bounds.
// The rows end with the opacity's two factors, and with the value where x is 0. The last row holds
// x for a unit of the value.
typedef struct {
  float rows[4][4];
} cr_patch;

// False where the ramp is not gentle enough for a ray to cross the cell in one step.
bool cr_patch_fit(cr_patch *patch, const cr_ramp *ramp, float low, float high);

#endif
