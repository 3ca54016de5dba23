#include "Fitting/BezierVolume/convolution.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/numbering.h"
#include "Common/vector.h"
#include "RayCast/tiles.h"

#include <float.h>
#include <omp.h>
#include <string.h>

enum { ROW_STRIDE = CR_PADDED_SIDE, SLICE_STRIDE = CR_PADDED_SIDE * CR_PADDED_SIDE };
enum { RANGE_RUN = 1024, ALL_CELLS = (1 << CR_SPLIT_CELLS) - 1, POLLED_VOXELS = 4096 };
static const double MAX_VALUE = 1e30, MIN_PEAK = 1e-30;

static inline __attribute__((always_inline)) void convert(const void *data, const cr_type type,
                                                          size_t id, int count, double *values) {
  for (int i = 0; i < count; i++)
    values[i] = cr_array_get(&(cr_array){data, type}, id + i);
}

// The usual types of scans get a loop each.
static void read_run(const cr_convolution *self, size_t id, int count, double *values) {
  const cr_field *field = &self->field;
  const void *data = field->values.data;
  const bool plain = field->values.components == 1 && field->component == 0 && !field->hounsfield;
  switch (plain ? (int)field->values.type : -1) {
  case CR_FLOAT32: convert(data, CR_FLOAT32, id, count, values); break;
  case CR_FLOAT64: convert(data, CR_FLOAT64, id, count, values); break;
  case CR_UINT8: convert(data, CR_UINT8, id, count, values); break;
  case CR_INT16: convert(data, CR_INT16, id, count, values); break;
  case CR_UINT16: convert(data, CR_UINT16, id, count, values); break;
  default:
    for (int i = 0; i < count; i++)
      values[i] = cr_field_get(field, id + i, 0);
  }
  for (int i = 0; self->blanked.flags && i < count; i++)
    if (cr_is_hidden(self->blanked, id + i))
      values[i] = NAN;
}

static cr_status find_range(cr_convolution *self, double range[2], cr_loop loop) {
  const size_t total = cr_grid_point_count(&self->grid);
  double low = INFINITY, high = -INFINITY;
  loop.total = (total - 1) / RANGE_RUN + 1;
#pragma omp parallel for schedule(dynamic, 16) reduction(min : low) reduction(max : high)
  for (size_t run = 0; run < loop.total; run++) {
    if (!cr_loop_continues(&loop, run))
      continue;
    double values[RANGE_RUN];
    const int count = run + 1 < loop.total ? RANGE_RUN : (int)(total - run * RANGE_RUN);
    read_run(self, run * RANGE_RUN, count, values);
    for (int i = 0; i < count; i++) {
      low = cr_min(values[i], low); // in this order, NaN is passed over
      high = cr_max(values[i], high);
    }
  }
  CR_TRY(cr_loop_status(&loop));
  if (low > high)
    return CR_FAIL(loop.report, CR_BAD_INPUT, "Every value of the image is NaN or blanked.");
  const double peak = cr_max(-low, high);
  if (isinf(peak))
    return CR_FAIL(loop.report, CR_BAD_INPUT, "The image holds an infinite value.");
  if (peak > MAX_VALUE || (peak > 0 && peak < MIN_PEAK))
    return CR_FAIL(loop.report, CR_TOO_LARGE,
                   "The image's largest magnitude is %g; it must be from %g to %g. Scale the "
                   "values first.",
                   peak, MIN_PEAK, MAX_VALUE);
  // Tails that fade towards zero would become subnormal numbers, which are very slow.
  self->negligible = 1e-20 * peak;
  range[0] = low;
  range[1] = high;
  return CR_OK;
}

// Outside, the data is reflected through the border's sample, which keeps linear data linear.
static void read_padded(const cr_convolution *self, const int first[3], int count, double *values) {
  const int *size = self->grid.size;
  int other[3] = {first[0], first[1], first[2]};
  const int inner_start = first[0] < 0 ? -first[0] : 0, inner_end = size[0] - first[0];
  if (count > 1 && (inner_start > 0 || inner_end < count)) {
    for (int i = 0, run; i < count; i += run, other[0] += run) {
      run = i == inner_start && i < inner_end ? (inner_end < count ? inner_end : count) - i : 1;
      read_padded(self, other, run, values + i);
    }
    return;
  }
  for (int axis = 0; axis < 3; axis++)
    if (first[axis] < 0 || first[axis] >= size[axis]) {
      double border[CR_PADDED_SIDE];
      other[axis] = first[axis] < 0 ? 0 : size[axis] - 1;
      read_padded(self, other, count, border);
      other[axis] += other[axis] - first[axis];
      read_padded(self, other, count, values);
      for (int i = 0; i < count; i++)
        values[i] = 2 * border[i] - values[i];
      return;
    }
  read_run(self, ((size_t)first[2] * size[1] + first[1]) * size[0] + first[0], count, values);
}

// Writes up to CR_PADDED_SIDE samples along x, which may reach past the borders. Empty space is
// NaN.
static void read_row(const cr_convolution *self, const int first[3], int count, float *values) {
  double wide[CR_PADDED_SIDE];
  read_padded(self, first, count, wide);
  // Before find_range, a value may be too large for a float.
  for (int i = 0; i < count; i++) {
    const double size = fabs(wide[i]);
    values[i] = (float)(size > 1e4 * MAX_VALUE ? NAN : size < self->negligible ? 0 : wide[i]);
  }
}

// Sums differences from the node's own sample, so that constant data stays constant to the bit. A
// vector lane is a sample of the row, and `group` is as many phases as the registers hold.
static inline __attribute__((always_inline)) void sum_taps(const cr_stencil *stencil,
                                                           const float *taps, float *restrict nodes,
                                                           const int lanes, const int group,
                                                           const bool fused) {
  const int width = 2 * stencil->radius;
  const float *own = taps + (stencil->radius - 1) * (1 + ROW_STRIDE + SLICE_STRIDE);
  for (int phase = 0; phase < CR_PHASES; phase += group)
    for (int first = 0; first < CR_ROW_SAMPLES; first += lanes) {
      float sums[CR_PHASES][CR_ROW_SAMPLES];
#pragma GCC unroll 27
      for (int i = 0; i < group; i++)
#pragma omp simd
        for (int lane = 0; lane < lanes; lane++)
          sums[i][lane] = 0;
      for (int z = 0, tap = 0; z < width; z++)
        for (int y = 0; y < width; y++)
          for (int x = 0; x < width; x++, tap++) {
            const float *row = taps + first + x + y * ROW_STRIDE + z * SLICE_STRIDE;
            const float *weights = stencil->weights[tap] + phase;
#pragma GCC unroll 27
            for (int i = 0; i < group; i++)
#pragma omp simd
              for (int lane = 0; lane < lanes; lane++) {
                const float step = row[lane] - own[first + lane];
                sums[i][lane] = fused ? fmaf(weights[i], step, sums[i][lane])
                                      : weights[i] * step + sums[i][lane];
              }
          }
#pragma GCC unroll 27
      for (int i = 0; i < group; i++)
#pragma omp simd
        for (int lane = 0; lane < lanes; lane++)
          nodes[(phase + i) * CR_ROW_SAMPLES + first + lane] = own[first + lane] + sums[i][lane];
    }
}

static void sum_baseline(const cr_stencil *stencil, const float *taps, float *nodes) {
  sum_taps(stencil, taps, nodes, 4, 9, false);
}

static void sum_portable16(const cr_stencil *stencil, const float *taps, float *nodes) {
  sum_taps(stencil, taps, nodes, 16, CR_PHASES, false);
}

#ifdef CR_HAS_X86_KERNELS
__attribute__((target("avx2,fma"))) static void sum_avx2(const cr_stencil *stencil,
                                                         const float *taps, float *nodes) {
  sum_taps(stencil, taps, nodes, 8, 9, true);
}

__attribute__((target("avx512f,fma"))) static void sum_avx512(const cr_stencil *stencil,
                                                              const float *taps, float *nodes) {
  sum_taps(stencil, taps, nodes, 16, CR_PHASES, true);
}
#endif

static size_t blocks_along(const cr_grid *grid, int axis) {
  return ((size_t)grid->size[axis] - 2) / CR_BLOCK_SIDE + 1;
}

cr_status cr_convolution_init(cr_convolution *self, const cr_grid *grid, const cr_field *field,
                              cr_hidden blanked, const cr_bezier_options *options,
                              cr_report *report) {
  *self = (cr_convolution){*grid, *field, blanked, grid->hidden_cells};
  self->grid.hidden_cells.flags = NULL;
  CR_TRY(cr_grid_check(grid, report));
  if (!field->values.data)
    return CR_FAIL(report, CR_BAD_INPUT, "The image has no values to convolve.");
  if (field->location == CR_BERNSTEIN)
    return CR_FAIL(report, CR_BAD_INPUT, "Bernstein coefficients need tetrahedra, not an image.");
  CR_TRY(cr_field_check(field, cr_grid_point_count(grid), cr_grid_cell_count(grid), report));
  if (cr_field_bands(field) > 1)
    return CR_FAIL(report, CR_BAD_INPUT, "One band can be convolved, not %d.",
                   cr_field_bands(field));
  int *size = self->grid.size;
  if (field->location == CR_AT_CELLS) {
    cr_grid_point(grid, (double[3]){0.5, 0.5, 0.5}, self->grid.origin);
    for (int axis = 0; axis < 3; axis++)
      size[axis]--;
    if (!cr_grid_is_solid(&self->grid))
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Cell data needs two cells along each axis, but the image has %d x %d x %d. "
                     "Apply Cell Data to Point Data first.",
                     size[0], size[1], size[2]);
  }
  self->block_count =
      blocks_along(&self->grid, 0) * blocks_along(&self->grid, 1) * blocks_along(&self->grid, 2);
  const double *range = options->range, (*steps)[3] = grid->steps;
  if (!(range[0] <= range[1]))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "ValueRange [%g, %g] must run from a low value to a high one.", range[0],
                   range[1]);
  // The range is rounded as the samples are, so a bound that equals one of them still does.
  self->low = (float)cr_clamp(range[0], -FLT_MAX, FLT_MAX);
  self->high = (float)cr_clamp(range[1], -FLT_MAX, FLT_MAX);
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  self->sum_row = kernels->lanes == 16 ? sum_portable16 : sum_baseline;
#ifdef CR_HAS_X86_KERNELS
  if (kernels == &cr_kernels_avx2 || kernels == &cr_kernels_avx512)
    self->sum_row = kernels == &cr_kernels_avx2 ? sum_avx2 : sum_avx512;
#endif
  cr_voxel_split_init(&self->split,
                      cr_tetrahedron_volume((double[3]){0}, steps[0], steps[1], steps[2]) > 0);
  return cr_stencil_fit(&self->stencil, &options->profile, report);
}

cr_voxel_block cr_convolution_block(const cr_convolution *self, size_t number) {
  const cr_grid *grid = &self->grid;
  cr_voxel_block block = {0};
  size_t layer = 1; // the image's voxels along the axes so far
  for (int axis = 0; axis < 3; axis++) {
    const int first = (int)(number % blocks_along(grid, axis)) * CR_BLOCK_SIDE;
    const int voxels = grid->size[axis] - 1;
    block.first[axis] = first;
    block.size[axis] = voxels - first < CR_BLOCK_SIDE ? voxels - first : CR_BLOCK_SIDE;
    block.start = block.start * (size_t)block.size[axis] + layer * (size_t)first;
    layer *= (size_t)voxels;
    number /= blocks_along(grid, axis);
  }
  return block;
}

static cr_row_summary merge(cr_row_summary a, cr_row_summary b) {
  return (cr_row_summary){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high,
                          a.nan_mask | b.nan_mask};
}

// Also makes NaN zero: it would spread from the kernel's border, where its weight is zero.
static cr_row_summary summarize(float *row, int count) {
  cr_row_summary summary = {INFINITY, -INFINITY};
  for (int x = 0; x < count; x++)
    if (isnan(row[x])) {
      summary.nan_mask |= 1U << x;
      row[x] = 0;
    } else {
      summary = merge(summary, (cr_row_summary){row[x], row[x]});
    }
  return summary;
}

void cr_convolver_load(cr_convolver *self, const cr_voxel_block *block) {
  const int *first = block->first, *size = block->size;
  const int radius = self->convolution->stencil.radius, width = 2 * radius;
  for (int z = 0; z < size[2] + width; z++) {
    cr_row_summary *summaries = self->summaries[z];
    for (int y = 0; y < size[1] + width; y++) {
      float *row = self->samples + y * ROW_STRIDE + z * SLICE_STRIDE;
      const int start[3] = {first[0] + 1 - radius, first[1] + 1 - radius + y,
                            first[2] + 1 - radius + z};
      read_row(self->convolution, start, size[0] + width, row);
      summaries[y] = summarize(row, size[0] + width);
    }
    // Each now covers the taps along y; bound_row adds the other axes.
    for (int y = 0; y < size[1]; y++)
      for (int tap = 1; tap < width; tap++)
        summaries[y] = merge(summaries[y], summaries[y + tap]);
  }
  memset(self->computed, 0, sizeof self->computed);
}

// Bounds on a row's coefficients, and its voxels that have a NaN within reach.
static cr_row_summary bound_row(const cr_convolver *self, int y, int z) {
  const cr_stencil *stencil = &self->convolution->stencil;
  cr_row_summary taps = self->summaries[z][y];
  for (int tap = 1; tap < 2 * stencil->radius; tap++)
    taps = merge(taps, self->summaries[z + tap][y]);
  for (int tap = 1; tap < 2 * stencil->radius; tap++)
    taps.nan_mask |= taps.nan_mask >> 1;
  const double margin = stencil->overshoot * ((double)taps.high - taps.low);
  return (cr_row_summary){(float)(taps.low - margin), (float)(taps.high + margin), taps.nan_mask};
}

const float *cr_convolver_row(cr_convolver *self, int y, int z) {
  for (int k = z; k <= z + 1; k++)
    for (int j = y; j <= y + 1; j++) {
      const int row = j + CR_ROW_SAMPLES * k;
      const float *taps = self->samples + j * ROW_STRIDE + k * SLICE_STRIDE;
      if (!self->computed[row])
        self->convolution->sum_row(&self->convolution->stencil, taps, self->nodes[row]);
      self->computed[row] = true;
    }
  return (const float *)self->nodes + (y + CR_ROW_SAMPLES * z) * CR_PHASES * CR_ROW_SAMPLES;
}

cr_status cr_convolution_run(const cr_convolution *self, cr_convolver_job *job, void *context,
                             cr_loop loop) {
  cr_convolver *all;
  CR_TRY(cr_memory_allocate_aligned(&all, (size_t)omp_get_max_threads(), sizeof *all, loop.report));
#pragma omp parallel
  {
    cr_convolver *own = memset(all + omp_get_thread_num(), 0, sizeof *own);
    own->convolution = self;
    for (int cell = 0; cell < CR_SPLIT_CELLS; cell++)
      for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++) {
        const int *node = self->split.nodes[cell][i];
        const int row = node[1] / 3 + CR_ROW_SAMPLES * (node[2] / 3);
        const int phase = node[0] % 3 + 3 * (node[1] % 3) + 9 * (node[2] % 3);
        own->node_offsets[cell][i] = (row * CR_PHASES + phase) * CR_ROW_SAMPLES + node[0] / 3;
      }
#pragma omp for schedule(dynamic)
    for (size_t number = 0; number < loop.total; number++)
      if (cr_loop_continues(&loop, number))
        job(context, number, own);
  }
  free(all);
  return cr_loop_status(&loop);
}

static void compare_row(cr_convolver *self, int y, int z, int masks[CR_ROW_SAMPLES]) {
  const float *nodes = cr_convolver_row(self, y, z);
  const float from = self->convolution->low, to = self->convolution->high;
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++) {
    const int *offsets = self->node_offsets[cell];
#pragma omp simd
    for (int x = 0; x < CR_ROW_SAMPLES; x++) {
      float low = INFINITY, high = -INFINITY;
#pragma GCC unroll 20
      for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++) {
        const float value = nodes[offsets[i] + x];
        low = low < value ? low : value;
        high = high > value ? high : value;
      }
      masks[x] |= ((high >= from) & (low <= to)) << cell;
    }
  }
}

// Writes the row's `masks`, and returns the number of tetrahedra kept. Many rows are decided by
// their samples' range alone.
static size_t select_row(cr_convolver *convolver, const cr_voxel_block *block, int y, int z,
                         uint8_t *masks) {
  const cr_convolution *self = convolver->convolution;
  const cr_row_summary bounds = bound_row(convolver, y, z);
  if (!(bounds.high >= self->low && bounds.low <= self->high))
    return 0;
  const bool within = bounds.low >= self->low && bounds.high <= self->high;
  int compared[CR_ROW_SAMPLES] = {0};
  if (!within)
    compare_row(convolver, y, z, compared);
  // With cell data, a voxel is hidden with the image's cell at its first corner.
  const int fewer = self->field.location == CR_AT_POINTS, *size = self->grid.size;
  const size_t row = (size_t)(block->first[2] + z) * (size[1] - fewer) + block->first[1] + y;
  size_t count = 0, cell = row * (size[0] - fewer) + block->first[0];
  for (int x = 0; x < block->size[0]; x++, cell++) {
    const int mask = within ? ALL_CELLS : compared[x];
    if (mask && !(bounds.nan_mask >> x & 1) && !cr_is_hidden(self->hidden_voxels, cell)) {
      masks[x] = (uint8_t)mask;
      count += __builtin_popcount(mask);
    }
  }
  return count;
}

static void select_block(void *context, size_t number, cr_convolver *convolver) {
  const cr_convolution *self = context;
  const cr_voxel_block block = cr_convolution_block(self, number);
  cr_convolver_load(convolver, &block);
  size_t count = 0;
  for (int z = 0; z < block.size[2]; z++)
    for (int y = 0; y < block.size[1]; y++)
      count += select_row(convolver, &block, y, z, self->masks + cr_block_row_start(&block, y, z));
  self->first_cells[number + 1] = count;
}

cr_status cr_convolution_select(cr_convolution *self, double values[2], cr_report *report) {
  CR_TRY(find_range(self, values, (cr_loop){report, 0.02, 0.05}));
  CR_TRY(CR_ALLOCATE(self->masks, cr_grid_cell_count(&self->grid), report));
  CR_TRY(CR_ALLOCATE(self->first_cells, self->block_count + 1, report));
  CR_TRY(cr_convolution_run(self, select_block, self,
                            (cr_loop){report, 0.05, 0.5, self->block_count}));
  for (size_t block = 0; block < self->block_count; block++)
    self->first_cells[block + 1] += self->first_cells[block];
  return CR_OK;
}

static void poll_voxel(void *masks, size_t number, cr_convolver *convolver) {
  cr_voxel_block block = {.size = {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++)
    block.first[axis] = (int)(cr_key_hash((cr_key){{number, (uint64_t)axis, 1}}) %
                              (uint64_t)(convolver->convolution->grid.size[axis] - 1));
  cr_convolver_load(convolver, &block);
  select_row(convolver, &block, 0, 0, (uint8_t *)masks + number);
}

cr_status cr_convolution_estimate(const cr_convolution *self, double *likely, double *at_least,
                                  cr_loop loop) {
  uint8_t masks[POLLED_VOXELS] = {0};
  loop.total = POLLED_VOXELS;
  CR_TRY(cr_convolution_run(self, poll_voxel, masks, loop));
  double kept = 0; // in whole voxels
  for (int i = 0; i < POLLED_VOXELS; i++)
    kept += (double)__builtin_popcount(masks[i]) / CR_SPLIT_CELLS;
  const double cells = (double)cr_grid_cell_count(&self->grid) * CR_SPLIT_CELLS;
  // Five standard deviations of a binomial count, and an allowance for small counts.
  const double margin = 5 * sqrt(kept * (1 - kept / POLLED_VOXELS)) + 15;
  *likely = cells * kept / POLLED_VOXELS;
  *at_least = cells * cr_max(kept - margin, 0) / POLLED_VOXELS;
  return CR_OK;
}
