#include "Fitting/BezierVolume/brick.h"

#include <math.h>
#include <string.h>

enum { ROW_STRIDE = CR_BRICK_REACH, SLICE_STRIDE = CR_BRICK_REACH * CR_BRICK_REACH };

void cr_brick_init(cr_brick *brick, const cr_convolution *convolution) {
  memset(brick, 0, sizeof *brick);
  brick->convolution = convolution;
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++)
    for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++) {
      const int *node = convolution->split.nodes[cell][i];
      const int row = node[1] / 3 + CR_BRICK_OWNERS * (node[2] / 3);
      const int phase = node[0] % 3 + 3 * (node[1] % 3) + 9 * (node[2] % 3);
      brick->node_offsets[cell][i] = (row * CR_PHASES + phase) * CR_ROW_OWNERS + node[0] / 3;
    }
}

static cr_row_summary merge(cr_row_summary a, cr_row_summary b) {
  return (cr_row_summary){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high,
                          a.gaps | b.gaps};
}

// Also makes NaN zero: it would spread from the kernel's border, where its weight is zero.
static cr_row_summary summarize(float *row, int count) {
  cr_row_summary summary = {INFINITY, -INFINITY};
  for (int x = 0; x < count; x++)
    if (isnan(row[x])) {
      summary.gaps |= 1U << x;
      row[x] = 0;
    } else {
      summary = merge(summary, (cr_row_summary){row[x], row[x]});
    }
  return summary;
}

void cr_brick_load(cr_brick *brick, const int first[3], const int size[3]) {
  const int radius = brick->convolution->stencil.radius, width = 2 * radius;
  for (int z = 0; z < size[2] + width; z++) {
    cr_row_summary *summaries = brick->summaries[z];
    for (int y = 0; y < size[1] + width; y++) {
      float *row = brick->samples + y * ROW_STRIDE + z * SLICE_STRIDE;
      const int start[3] = {first[0] + 1 - radius, first[1] + 1 - radius + y,
                            first[2] + 1 - radius + z};
      cr_samples_read(&brick->convolution->samples, start, size[0] + width, row);
      summaries[y] = summarize(row, size[0] + width);
    }
    // Each now covers the taps along y; cr_brick_bound adds the other axes.
    for (int y = 0; y < size[1]; y++)
      for (int tap = 1; tap < width; tap++)
        summaries[y] = merge(summaries[y], summaries[y + tap]);
  }
  memset(brick->computed, 0, sizeof brick->computed);
}

cr_row_summary cr_brick_bound(const cr_brick *brick, int y, int z) {
  const cr_stencil *stencil = &brick->convolution->stencil;
  cr_row_summary taps = brick->summaries[z][y];
  for (int tap = 1; tap < 2 * stencil->radius; tap++)
    taps = merge(taps, brick->summaries[z + tap][y]);
  for (int tap = 1; tap < 2 * stencil->radius; tap++)
    taps.gaps |= taps.gaps >> 1;
  const double margin = stencil->overshoot * ((double)taps.high - taps.low);
  return (cr_row_summary){(float)(taps.low - margin), (float)(taps.high + margin), taps.gaps};
}

const float *cr_brick_convolve(cr_brick *brick, int y, int z) {
  const cr_convolution *convolution = brick->convolution;
  for (int k = z; k <= z + 1; k++)
    for (int j = y; j <= y + 1; j++) {
      const int row = j + CR_BRICK_OWNERS * k;
      if (!brick->computed[row])
        convolution->sum(&convolution->stencil, brick->samples + j * ROW_STRIDE + k * SLICE_STRIDE,
                         ROW_STRIDE, SLICE_STRIDE, brick->nodes[row]);
      brick->computed[row] = true;
    }
  return (const float *)brick->nodes + (y + CR_BRICK_OWNERS * z) * CR_PHASES * CR_ROW_OWNERS;
}
