// How a target's values follow the line integral L: as sign x (1 - exp(-saturation x L)), up to a
// gain and an offset. That is the transmitted intensity, its negative, or any power of these; and
// with no saturation, their logarithm. So the model's scale need not be known.
#ifndef CR_TONE_H
#define CR_TONE_H

#include <stddef.h>

typedef struct {
  double sign; // 0 until it is known
  double saturation;
} cr_tone;

// `toned` may be `integrals`.
void cr_tone_apply(cr_tone tone, const float *integrals, size_t count, float *toned);

// Finds the saturation that correlates best, and the sign if that is open. `work` holds `count`.
void cr_tone_fit(cr_tone *tone, const float *integrals, const float *target, size_t count,
                 float *work);

#endif
