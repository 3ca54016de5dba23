#include "Fitting/BezierVolume/taps.h"

#include "RayCast/tiles.h"

#include <math.h>

// Sums differences from the owner's sample, so that constant data stays constant to the bit.
// `group` is as many phases as the registers hold.
static inline __attribute__((always_inline)) void
sum_taps(const cr_stencil *stencil, const float *taps, int row_stride, int slice_stride,
         float *restrict nodes, const int lanes, const int group, const bool fused) {
  const int width = 2 * stencil->radius;
  const float *own = taps + (stencil->radius - 1) * (1 + row_stride + slice_stride);
  for (int phase = 0; phase < CR_PHASES; phase += group)
    for (int first = 0; first < CR_ROW_OWNERS; first += lanes) {
      float sums[CR_PHASES][CR_ROW_OWNERS];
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
          nodes[(phase + i) * CR_ROW_OWNERS + first + lane] = own[first + lane] + sums[i][lane];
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
