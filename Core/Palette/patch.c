#include "Palette/patch.h"

#include <math.h>

#define COLOUR_ERROR (0.7F / 255)
#define OPACITY_ERROR 0.003F // of itself
#define MOST_COLOUR_CHANGE 0.2F
enum { MOST_KNOTS = 6 };

// `knot` is not above the value, and is moved up to it.
static void read_ramp(const cr_ramp *ramp, int *knot, float value, float numbers[CR_KNOT_NUMBERS]) {
  const float *values = ramp->rows[CR_KNOT_VALUE];
  while (*knot < ramp->count - 2 && values[*knot + 1] < value)
    ++*knot;
  const float share = (value - values[*knot]) / (values[*knot + 1] - values[*knot]);
  for (int k = CR_KNOT_OPACITY; k < CR_KNOT_NUMBERS; k++)
    numbers[k] = ramp->rows[k][*knot] + share * (ramp->rows[k][*knot + 1] - ramp->rows[k][*knot]);
}

bool cr_patch_fit(cr_patch *patch, const cr_ramp *ramp, float low, float high) {
  const float middle = (low + high) / 2, scale = high - low > 1e-30F ? 2 / (high - low) : 0;
  const int first = cr_ramp_find(ramp, low);
  int last = first;
  float samples[3][CR_KNOT_NUMBERS], (*rows)[4] = patch->rows;
  for (int i = 0; i < 3; i++)
    read_ramp(ramp, &last, i == 0 ? low : i == 1 ? middle : high, samples[i]);
  bool gentle = last - first <= MOST_KNOTS;
  for (int k = 0; k < 3; k++) {
    const int number = CR_KNOT_COLOUR + k;
    rows[0][k] = samples[1][number];
    rows[1][k] = (samples[2][number] - samples[0][number]) / 2;
    rows[2][k] = (samples[2][number] + samples[0][number]) / 2 - samples[1][number];
    rows[3][k] = scale;
    gentle &= 2 * fabsf(rows[1][k]) + 4 * fabsf(rows[2][k]) <= MOST_COLOUR_CHANGE;
  }
  rows[0][3] = (samples[2][CR_KNOT_OPACITY] + samples[0][CR_KNOT_OPACITY]) / 2;
  rows[1][3] = (samples[2][CR_KNOT_OPACITY] - samples[0][CR_KNOT_OPACITY]) / 2;
  rows[2][3] = middle;
  rows[3][3] = scale;
  for (int knot = first + 1; knot <= last && gentle; knot++) {
    const float x = (ramp->rows[CR_KNOT_VALUE][knot] - middle) * scale,
                opacity = ramp->rows[CR_KNOT_OPACITY][knot];
    gentle &= fabsf(rows[0][3] + x * rows[1][3] - opacity) <= OPACITY_ERROR * opacity;
    for (int k = 0; k < 3; k++)
      gentle &= fabsf(rows[0][k] + x * (rows[1][k] + x * rows[2][k]) -
                      ramp->rows[CR_KNOT_COLOUR + k][knot]) <= COLOUR_ERROR;
  }
  return gentle;
}
