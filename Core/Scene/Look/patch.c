#include "Scene/Look/look.h"

#include "Scene/leaf.h"

#include <math.h>

#define MOST_COLOUR_CHANGE 0.2F
#define WIDEST 16.0F // stored values lie within about 1 of zero

// `knot` is not above the value, and is moved up to it.
static void read_ramp(const cr_ramp *ramp, int *knot, float value, float numbers[CR_KNOT_NUMBERS]) {
  const float *values = ramp->rows[CR_KNOT_VALUE];
  while (*knot < ramp->count - 2 && values[*knot + 1] < value)
    ++*knot;
  const float share = (value - values[*knot]) / (values[*knot + 1] - values[*knot]);
  for (int k = CR_KNOT_OPACITY; k < CR_KNOT_NUMBERS; k++)
    numbers[k] = ramp->rows[k][*knot] + share * (ramp->rows[k][*knot + 1] - ramp->rows[k][*knot]);
}

// Leaves the patch as it is where the ramp is not gentle enough.
static bool fit(cr_patch *patch, const cr_ramp *ramp, float low, float high) {
  cr_patch trial = {.middle = (low + high) / 2, .scale = 2 / (high - low)};
  const int first = cr_ramp_find(ramp, low);
  int last = first;
  float samples[3][CR_KNOT_NUMBERS], (*powers)[4] = trial.powers;
  for (int i = 0; i < 3; i++)
    read_ramp(ramp, &last, i == 0 ? low : i == 1 ? trial.middle : high, samples[i]);
  bool gentle = trial.scale < 1e30F;
  for (int k = 0; k < 3; k++) {
    const int number = CR_KNOT_COLOUR + k;
    powers[0][k] = samples[1][number];
    powers[1][k] = (samples[2][number] - samples[0][number]) / 2;
    powers[2][k] = (samples[2][number] + samples[0][number]) / 2 - samples[1][number];
    gentle &= 2 * fabsf(powers[1][k]) + 4 * fabsf(powers[2][k]) <= MOST_COLOUR_CHANGE;
  }
  powers[0][3] = (samples[2][CR_KNOT_OPACITY] + samples[0][CR_KNOT_OPACITY]) / 2;
  powers[1][3] = (samples[2][CR_KNOT_OPACITY] - samples[0][CR_KNOT_OPACITY]) / 2;
  for (int knot = first + 1; knot <= last && gentle; knot++) {
    const float x = (ramp->rows[CR_KNOT_VALUE][knot] - trial.middle) * trial.scale,
                opacity = ramp->rows[CR_KNOT_OPACITY][knot];
    gentle &= fabsf(powers[0][3] + x * powers[1][3] - opacity) <= (float)CR_OPACITY_ERROR * opacity;
    for (int k = 0; k < 3; k++)
      gentle &= fabsf(powers[0][k] + x * (powers[1][k] + x * powers[2][k]) -
                      ramp->rows[CR_KNOT_COLOUR + k][knot]) <= (float)CR_COLOUR_ERROR;
  }
  if (gentle)
    *patch = trial;
  return gentle;
}

// Both ends move at first, and then each as far as it can.
static void grow(cr_patch *patch, const cr_ramp *ramp, float middle, float reach) {
  *patch = (cr_patch){.middle = -2 * CR_STORED_NAN, .scale = 1};
  if (!fit(patch, ramp, middle - reach, middle + reach))
    return;
  while (reach < WIDEST && fit(patch, ramp, middle - 2 * reach, middle + 2 * reach))
    reach *= 2;
  float low = middle - reach, high = middle + reach;
  for (int halving = 1; halving <= 6; halving++) {
    const float step = ldexpf(reach, halving <= 3 ? -halving : 6 - halving);
    if (fit(patch, ramp, low - step, high))
      low -= step;
    if (fit(patch, ramp, low, high + step))
      high += step;
  }
}

void cr_patch_table_init(cr_patch_table *self, const cr_ramp *ramp, float low, float high) {
  // The ramp is constant outside its inner knots, for which the first and last patch serve.
  const float *values = ramp->rows[CR_KNOT_VALUE];
  low = fminf(fmaxf(low, values[1]), high);
  high = fmaxf(fminf(high, values[ramp->count - 1 - CR_LAST_KNOTS]), low);
  const float width = fmaxf(high - low, 1e-3F * fabsf(low) + 1e-20F) / (CR_PATCHES - 2);
  self->first = low - width;
  self->density = 1 / width;
  for (int i = 0; i < CR_PATCHES; i++) {
    const float place = i == 0 ? -1 : i == CR_PATCHES - 1 ? CR_PATCHES + 1 : (float)i + 0.5F;
    grow(&self->patches[i], ramp, self->first + place * width, 0.499F * width);
  }
}
