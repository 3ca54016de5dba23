#include "Fitting/Bcc/sinc.h"

#include "Common/memory.h"
#include "Common/vector.h"

enum { LOBES = 5 };

static double sinc(double x) {
  return fabs(x) < 1e-9 ? 1 : sin(M_PI * x) / (M_PI * x);
}

// The square of Lanczos's, which has a tenth of its ripple.
static double find_window(double x) {
  return fabs(x) < LOBES ? sinc(x / LOBES) * sinc(x / LOBES) : 0;
}

// A straight line under the window is added, so that the weights sum to one and are centred.
static void find_weights(double offset, double width, size_t count, double *weights) {
  double moments[3] = {0}, lacks[2] = {1, 0};
  for (size_t i = 0; i < count; i++) {
    const double x = (offset + (double)i) / width, window = find_window(x);
    weights[i] = sinc(x) * window / width;
    lacks[0] -= weights[i];
    lacks[1] -= weights[i] * x;
    for (int p = 0; p < 3; p++)
      moments[p] += window * pow(x, p);
  }
  const double determinant = moments[0] * moments[2] - moments[1] * moments[1];
  const double tilt = count > 1 ? (moments[0] * lacks[1] - moments[1] * lacks[0]) / determinant : 0;
  const double level = (lacks[0] - tilt * moments[1]) / moments[0];
  for (size_t i = 0; i < count; i++) {
    const double x = (offset + (double)i) / width, window = find_window(x);
    weights[i] += (level + tilt * x) * window;
  }
}

typedef struct {
  size_t taps, *firsts;
  double *weights;
} filter;

static void apply(const filter *self, const double *source, size_t inner, size_t old_count,
                  size_t count, size_t outer, double *target) {
#pragma omp parallel for
  for (size_t row = 0; row < outer * count; row++)
    for (size_t tap = 0, i = row % count; tap < self->taps; tap++) {
      const double weight = self->weights[i * self->taps + tap];
      const double *from = source + (row / count * old_count + self->firsts[i] + tap) * inner;
      // A NaN must not spread through weights that are only rounding.
      for (size_t k = 0, end = fabs(weight) > 1e-13 ? inner : 0; k < end; k++)
        target[row * inner + k] += weight * from[k];
    }
}

static cr_status resample(filter *self, double **values, size_t size[3], int axis,
                          cr_sinc_axis target, cr_report *report) {
  self->taps = (size_t)cr_min(2 * ceil(LOBES * target.width), (double)size[axis]);
  CR_TRY(CR_ALLOCATE(self->firsts, target.count, report));
  CR_TRY(CR_ALLOCATE(self->weights, target.count * self->taps, report));
  for (size_t i = 0; i < target.count; i++) {
    const double place = target.first + (double)i * target.step;
    self->firsts[i] = (size_t)cr_clamp(floor(place) + 1 - ceil(LOBES * target.width), 0,
                                       (double)(size[axis] - self->taps));
    find_weights((double)self->firsts[i] - place, target.width, self->taps,
                 self->weights + i * self->taps);
  }
  const size_t inner = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
  const size_t outer = size[0] * size[1] * size[2] / (inner * size[axis]);
  double *result = NULL;
  CR_TRY(CR_ALLOCATE(result, outer * target.count * inner, report));
  apply(self, *values, inner, size[axis], target.count, outer, result);
  free(*values);
  *values = result;
  size[axis] = target.count;
  return CR_OK;
}

cr_status cr_sinc_resample(double **values, size_t size[3], int axis, cr_sinc_axis target,
                           cr_report *report) {
  filter self = {0};
  const cr_status status = resample(&self, values, size, axis, target, report);
  free(self.firsts);
  free(self.weights);
  return status;
}
