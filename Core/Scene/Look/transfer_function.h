// What the rest of the core sees of a palette.
#ifndef CR_TRANSFER_FUNCTION_H
#define CR_TRANSFER_FUNCTION_H

#include "Scene/Look/active_ranges.h"
#include "Scene/Look/patch.h"

// Maxima below any number. A NaN shows only where a ray meets nothing else.
#define CR_NO_MAXIMUM (-2 * CR_STORED_NAN)
#define CR_ONLY_NAN (-CR_STORED_NAN)

struct cr_palette {
  bool separate; // the colour has a field and a ramp of its own, the second
  bool straight; // the first field is linear in every cell
  cr_ramp ramps[2];
  cr_patchwork patchwork; // of the first ramp, unless it is separate
  cr_sieve sieve;
  double unit_distance;
  float highest_opacity;
};

#endif
