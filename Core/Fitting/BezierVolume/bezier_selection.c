#include "Fitting/BezierVolume/bezier_selection.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/numbering.h"
#include "Common/vector.h"

#include <float.h>

enum { ALL_CELLS = (1 << CR_SPLIT_CELLS) - 1, POLLED_VOXELS = 4096 };

typedef struct {
  float low, high;
  uint8_t *masks;
  size_t *counts;
} selector;

// The range is rounded as the samples are, so a bound that equals one of them still does.
static selector selector_for(const double range[2], uint8_t *masks, size_t *counts) {
  return (selector){(float)cr_clamp(range[0], -FLT_MAX, FLT_MAX),
                    (float)cr_clamp(range[1], -FLT_MAX, FLT_MAX), masks, counts};
}

static void compare_row(const selector *self, cr_convolver *convolver, int y, int z,
                        int masks[CR_ROW_SAMPLES]) {
  const float *nodes = cr_convolver_convolve(convolver, y, z);
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++) {
    const int *offsets = convolver->node_offsets[cell];
#pragma omp simd
    for (int x = 0; x < CR_ROW_SAMPLES; x++) {
      float low = INFINITY, high = -INFINITY;
#pragma GCC unroll 20
      for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++) {
        const float value = nodes[offsets[i] + x];
        low = low < value ? low : value;
        high = high > value ? high : value;
      }
      masks[x] |= ((high >= self->low) & (low <= self->high)) << cell;
    }
  }
}

// Returns the number of tetrahedra kept. Many rows are decided by their samples' range alone.
static size_t select_row(const selector *self, cr_convolver *convolver, const cr_voxel_block *block,
                         int y, int z) {
  const cr_row_summary bounds = cr_convolver_bound(convolver, y, z);
  if (!(bounds.high >= self->low && bounds.low <= self->high))
    return 0;
  const bool within = bounds.low >= self->low && bounds.high <= self->high;
  int masks[CR_ROW_SAMPLES] = {0};
  if (!within)
    compare_row(self, convolver, y, z, masks);
  size_t count = 0;
  for (int x = 0; x < block->size[0]; x++) {
    const int mask = within ? ALL_CELLS : masks[x];
    const int voxel[3] = {block->first[0] + x, block->first[1] + y, block->first[2] + z};
    if (mask && !(bounds.nan_mask >> x & 1) &&
        !cr_padded_image_hides_voxel(&convolver->convolution->samples, voxel)) {
      self->masks[cr_block_row_start(block, y, z) + x] = (uint8_t)mask;
      count += __builtin_popcount(mask);
    }
  }
  return count;
}

static void select_block(void *context, size_t number, cr_convolver *convolver) {
  const selector *self = context;
  const cr_voxel_block block = cr_tiling_block(&convolver->convolution->samples.grid, number);
  cr_convolver_load(convolver, block.first, block.size);
  size_t count = 0;
  for (int z = 0; z < block.size[2]; z++)
    for (int y = 0; y < block.size[1]; y++)
      count += select_row(self, convolver, &block, y, z);
  self->counts[number] = count;
}

cr_status cr_selection_make(cr_selection *selection, const cr_convolution *convolution,
                            const double range[2], cr_loop loop) {
  const cr_grid *grid = &convolution->samples.grid;
  loop.total = cr_tiling_count(grid);
  CR_TRY(CR_ALLOCATE(selection->masks, cr_grid_cell_count(grid), loop.report));
  CR_TRY(CR_ALLOCATE(selection->first_cells, loop.total + 1, loop.report));
  selector self = selector_for(range, selection->masks, selection->first_cells + 1);
  CR_TRY(cr_tiling_run(convolution, select_block, &self, loop));
  for (size_t block = 0; block < loop.total; block++)
    selection->first_cells[block + 1] += selection->first_cells[block];
  selection->cell_count = selection->first_cells[loop.total];
  return CR_OK;
}

void cr_selection_release(cr_selection *selection) {
  free(selection->masks);
  free(selection->first_cells);
  *selection = (cr_selection){0};
}

static void poll_voxel(void *context, size_t number, cr_convolver *convolver) {
  const selector *self = context;
  cr_voxel_block block = {.size = {1, 1, 1}, .start = number};
  for (int axis = 0; axis < 3; axis++)
    block.first[axis] = (int)(cr_key_hash((cr_key){{number, (uint64_t)axis, 1}}) %
                              (uint64_t)(convolver->convolution->samples.grid.size[axis] - 1));
  cr_convolver_load(convolver, block.first, block.size);
  select_row(self, convolver, &block, 0, 0);
}

cr_status cr_selection_estimate(const cr_convolution *convolution, const double range[2],
                                double *likely, double *at_least, cr_loop loop) {
  uint8_t masks[POLLED_VOXELS] = {0};
  selector self = selector_for(range, masks, NULL);
  loop.total = POLLED_VOXELS;
  CR_TRY(cr_tiling_run(convolution, poll_voxel, &self, loop));
  double kept = 0; // in whole voxels
  for (int i = 0; i < POLLED_VOXELS; i++)
    kept += (double)__builtin_popcount(masks[i]) / CR_SPLIT_CELLS;
  const double cells = (double)cr_grid_cell_count(&convolution->samples.grid) * CR_SPLIT_CELLS;
  // Five standard deviations, and an allowance for small counts.
  const double margin = 5 * sqrt(kept * (1 - kept / POLLED_VOXELS)) + 15;
  *likely = cells * kept / POLLED_VOXELS;
  *at_least = cells * cr_max(kept - margin, 0) / POLLED_VOXELS;
  return CR_OK;
}
