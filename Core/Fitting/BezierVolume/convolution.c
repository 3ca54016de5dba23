#include "Fitting/BezierVolume/convolution.h"

#include "Common/arrays.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "RayCast/tiles.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { RANGE_RUN = 1024 };
static const double MAX_VALUE = 1e30, MIN_PEAK = 1e-30;

static cr_status move_to_centres(cr_padded_image *samples, const cr_grid *grid, cr_report *report) {
  cr_grid_point(grid, (double[3]){0.5, 0.5, 0.5}, samples->grid.origin);
  for (int axis = 0; axis < 3; axis++)
    samples->grid.size[axis]--;
  if (!cr_grid_is_solid(&samples->grid))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "Cell data needs two cells along each axis, but the image has %d x %d x %d. "
                   "Apply Cell Data to Point Data first.",
                   samples->grid.size[0], samples->grid.size[1], samples->grid.size[2]);
  return CR_OK;
}

cr_status cr_padded_image_init(cr_padded_image *samples, const cr_grid *grid, const cr_field *field,
                               cr_hidden blanked, cr_report *report) {
  CR_TRY(cr_grid_check(grid, report));
  if (!field->values.data)
    return CR_FAIL(report, CR_BAD_INPUT, "The image has no values to convolve.");
  if (field->location == CR_BERNSTEIN)
    return CR_FAIL(report, CR_BAD_INPUT, "Bernstein coefficients need tetrahedra, not an image.");
  CR_TRY(cr_field_check(field, cr_grid_point_count(grid), cr_grid_cell_count(grid), report));
  if (cr_field_bands(field) > 1)
    return CR_FAIL(report, CR_BAD_INPUT, "One band can be convolved, not %d.",
                   cr_field_bands(field));
  *samples = (cr_padded_image){*grid, *field, blanked, grid->hidden_cells};
  samples->grid.hidden_cells.flags = NULL;
  return field->location == CR_AT_CELLS ? move_to_centres(samples, grid, report) : CR_OK;
}

static inline __attribute__((always_inline)) void convert(const void *data, const cr_type type,
                                                          size_t id, int count, double *values) {
  for (int i = 0; i < count; i++)
    values[i] = cr_array_get(&(cr_array){data, type}, id + i);
}

// The usual types of scans get a loop each.
static void read_run(const cr_padded_image *samples, size_t id, int count, double *values) {
  const cr_field *field = &samples->field;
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
  for (int i = 0; samples->blanked.flags && i < count; i++)
    if (cr_is_hidden(samples->blanked, id + i))
      values[i] = NAN;
}

cr_status cr_padded_image_find_range(cr_padded_image *samples, double range[2], cr_loop loop) {
  const size_t total = cr_grid_point_count(&samples->grid);
  double low = INFINITY, high = -INFINITY;
  loop.total = (total - 1) / RANGE_RUN + 1;
#pragma omp parallel for schedule(dynamic, 16) reduction(min : low) reduction(max : high)
  for (size_t run = 0; run < loop.total; run++) {
    if (!cr_loop_continues(&loop, run))
      continue;
    double values[RANGE_RUN];
    const int count = run + 1 < loop.total ? RANGE_RUN : (int)(total - run * RANGE_RUN);
    read_run(samples, run * RANGE_RUN, count, values);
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
  samples->negligible = 1e-20 * peak;
  range[0] = low;
  range[1] = high;
  return CR_OK;
}

// Outside, the data is reflected through the border's sample, which keeps linear data linear.
static void read_continued(const cr_padded_image *samples, const int first[3], int count,
                           double *values) {
  const int *size = samples->grid.size;
  int other[3] = {first[0], first[1], first[2]};
  const int inner_start = first[0] < 0 ? -first[0] : 0, inner_end = size[0] - first[0];
  if (count > 1 && (inner_start > 0 || inner_end < count)) {
    for (int i = 0, run; i < count; i += run, other[0] += run) {
      run = i == inner_start && i < inner_end ? (inner_end < count ? inner_end : count) - i : 1;
      read_continued(samples, other, run, values + i);
    }
    return;
  }
  for (int axis = 0; axis < 3; axis++)
    if (first[axis] < 0 || first[axis] >= size[axis]) {
      double border[CR_MAX_RUN];
      other[axis] = first[axis] < 0 ? 0 : size[axis] - 1;
      read_continued(samples, other, count, border);
      other[axis] += other[axis] - first[axis];
      read_continued(samples, other, count, values);
      for (int i = 0; i < count; i++)
        values[i] = 2 * border[i] - values[i];
      return;
    }
  read_run(samples, ((size_t)first[2] * size[1] + first[1]) * size[0] + first[0], count, values);
}

// Writes up to CR_MAX_RUN samples along x, which may reach past the borders. Empty space is NaN.
static void read_row(const cr_padded_image *samples, const int first[3], int count, float *values) {
  double wide[CR_MAX_RUN];
  read_continued(samples, first, count, wide);
  // Before the survey, a value may be too large for a float.
  for (int i = 0; i < count; i++) {
    const double size = fabs(wide[i]);
    values[i] = (float)(size > 1e4 * MAX_VALUE ? NAN : size < samples->negligible ? 0 : wide[i]);
  }
}

// With cell data, a voxel goes with the image's cell at its first corner.
bool cr_padded_image_hides_voxel(const cr_padded_image *samples, const int voxel[3]) {
  const int fewer = samples->field.location == CR_AT_POINTS, *size = samples->grid.size;
  return cr_is_hidden(samples->hidden_voxels,
                      ((size_t)voxel[2] * (size[1] - fewer) + voxel[1]) * (size[0] - fewer) +
                          voxel[0]);
}

// Sums differences from the owner's sample, so that constant data stays constant to the bit.
// `group` is as many phases as the registers hold.
static inline __attribute__((always_inline)) void
sum_taps(const cr_stencil *stencil, const float *taps, int row_stride, int slice_stride,
         float *restrict nodes, const int lanes, const int group, const bool fused) {
  const int width = 2 * stencil->radius;
  const float *own = taps + (stencil->radius - 1) * (1 + row_stride + slice_stride);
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
            const float *row = taps + first + x + y * row_stride + z * slice_stride;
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

static void sum_baseline(const cr_stencil *stencil, const float *taps, int row_stride,
                         int slice_stride, float *nodes) {
  sum_taps(stencil, taps, row_stride, slice_stride, nodes, 4, 9, false);
}

#ifdef CR_HAS_X86_KERNELS
__attribute__((target("avx2,fma"))) static void sum_avx2(const cr_stencil *stencil,
                                                         const float *taps, int row_stride,
                                                         int slice_stride, float *nodes) {
  sum_taps(stencil, taps, row_stride, slice_stride, nodes, 8, 9, true);
}

__attribute__((target("avx512f,fma"))) static void sum_avx512(const cr_stencil *stencil,
                                                              const float *taps, int row_stride,
                                                              int slice_stride, float *nodes) {
  sum_taps(stencil, taps, row_stride, slice_stride, nodes, 16, CR_PHASES, true);
}
#endif

cr_status cr_tap_sum_choose(cr_tap_sum **sum, cr_report *report) {
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  *sum = sum_baseline;
#ifdef CR_HAS_X86_KERNELS
  if (kernels != &cr_kernels_baseline)
    *sum = kernels == &cr_kernels_avx2 ? sum_avx2 : sum_avx512;
#endif
  return CR_OK;
}

enum { ROW_STRIDE = CR_PADDED_SIDE, SLICE_STRIDE = CR_PADDED_SIDE * CR_PADDED_SIDE };

static void init_convolver(cr_convolver *convolver, const cr_convolution *convolution) {
  memset(convolver, 0, sizeof *convolver);
  convolver->convolution = convolution;
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++)
    for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++) {
      const int *node = convolution->split.nodes[cell][i];
      const int row = node[1] / 3 + CR_BLOCK_SAMPLES * (node[2] / 3);
      const int phase = node[0] % 3 + 3 * (node[1] % 3) + 9 * (node[2] % 3);
      convolver->node_offsets[cell][i] = (row * CR_PHASES + phase) * CR_ROW_SAMPLES + node[0] / 3;
    }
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

void cr_convolver_load(cr_convolver *convolver, const int first[3], const int size[3]) {
  const int radius = convolver->convolution->stencil.radius, width = 2 * radius;
  for (int z = 0; z < size[2] + width; z++) {
    cr_row_summary *summaries = convolver->summaries[z];
    for (int y = 0; y < size[1] + width; y++) {
      float *row = convolver->samples + y * ROW_STRIDE + z * SLICE_STRIDE;
      const int start[3] = {first[0] + 1 - radius, first[1] + 1 - radius + y,
                            first[2] + 1 - radius + z};
      read_row(&convolver->convolution->samples, start, size[0] + width, row);
      summaries[y] = summarize(row, size[0] + width);
    }
    // Each now covers the taps along y; cr_convolver_bound adds the other axes.
    for (int y = 0; y < size[1]; y++)
      for (int tap = 1; tap < width; tap++)
        summaries[y] = merge(summaries[y], summaries[y + tap]);
  }
  memset(convolver->computed, 0, sizeof convolver->computed);
}

cr_row_summary cr_convolver_bound(const cr_convolver *convolver, int y, int z) {
  const cr_stencil *stencil = &convolver->convolution->stencil;
  cr_row_summary taps = convolver->summaries[z][y];
  for (int tap = 1; tap < 2 * stencil->radius; tap++)
    taps = merge(taps, convolver->summaries[z + tap][y]);
  for (int tap = 1; tap < 2 * stencil->radius; tap++)
    taps.nan_mask |= taps.nan_mask >> 1;
  const double margin = stencil->overshoot * ((double)taps.high - taps.low);
  return (cr_row_summary){(float)(taps.low - margin), (float)(taps.high + margin), taps.nan_mask};
}

const float *cr_convolver_convolve(cr_convolver *convolver, int y, int z) {
  const cr_convolution *convolution = convolver->convolution;
  for (int k = z; k <= z + 1; k++)
    for (int j = y; j <= y + 1; j++) {
      const int row = j + CR_BLOCK_SAMPLES * k;
      if (!convolver->computed[row])
        convolution->sum(&convolution->stencil,
                         convolver->samples + j * ROW_STRIDE + k * SLICE_STRIDE, ROW_STRIDE,
                         SLICE_STRIDE, convolver->nodes[row]);
      convolver->computed[row] = true;
    }
  return (const float *)convolver->nodes + (y + CR_BLOCK_SAMPLES * z) * CR_PHASES * CR_ROW_SAMPLES;
}

static size_t blocks_along(const cr_grid *grid, int axis) {
  return ((size_t)grid->size[axis] - 2) / CR_BLOCK_SIDE + 1;
}

size_t cr_tiling_count(const cr_grid *grid) {
  return blocks_along(grid, 0) * blocks_along(grid, 1) * blocks_along(grid, 2);
}

cr_voxel_block cr_tiling_block(const cr_grid *grid, size_t number) {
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

cr_status cr_tiling_run(const cr_convolution *convolution, cr_convolver_job *job, void *context,
                        cr_loop loop) {
  cr_convolver *convolvers;
  CR_TRY(cr_memory_allocate_aligned(&convolvers, (size_t)omp_get_max_threads(), sizeof *convolvers,
                                    loop.report));
#pragma omp parallel
  {
    cr_convolver *convolver = convolvers + omp_get_thread_num();
    init_convolver(convolver, convolution);
#pragma omp for schedule(dynamic)
    for (size_t number = 0; number < loop.total; number++)
      if (cr_loop_continues(&loop, number))
        job(context, number, convolver);
  }
  free(convolvers);
  return cr_loop_status(&loop);
}
