// A mean plus weighted modes.
#include "Inverse/Atlas/atlas.h"

#include "Common/arrays.h"
#include "Common/report.h"
#include "Common/vector.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 2048 };

static cr_status check(const cr_modes *modes, const double *weights, size_t weight_count,
                       cr_report *report) {
  for (size_t k = 0; k < weight_count; k++) {
    if (!isfinite(weights[k]))
      return CR_FAIL(report, CR_BAD_INPUT, "The weight of mode %zu must be finite.", k + 1);
    if (weights[k] != 0 && k >= modes->count)
      return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu has a weight, but the atlas has %zu modes.",
                     k + 1, modes->count);
  }
  for (size_t k = 0; k < modes->count; k++) {
    const cr_array *mode = &modes->modes[k];
    if (!mode->data || mode->tuples != modes->mean.tuples ||
        mode->components != modes->mean.components)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Mode %zu has %zu tuples of %d components, but the mean has %zu of %d.", k + 1,
                     mode->tuples, mode->components, modes->mean.tuples, modes->mean.components);
  }
  return CR_OK;
}

// Returns whether all that it added was finite.
static bool add(const cr_array *array, double weight, size_t first, size_t end, double *values) {
  double zero = 0;
  if (array->type == CR_FLOAT64) {
#pragma omp simd reduction(+ : zero)
    for (size_t i = first; i < end; i++) {
      const double term = weight * ((const double *)array->data)[i];
      values[i] += term;
      zero += 0 * term;
    }
    return zero == 0;
  }
  for (size_t i = first; i < end; i++) {
    const double term = weight * cr_array_get(array, i);
    values[i] += term;
    zero += 0 * term;
  }
  return zero == 0;
}

cr_status cr_modes_combine(const cr_modes *modes, const double *weights, size_t weight_count,
                           double *values, cr_report *report) {
  CR_TRY(check(modes, weights, weight_count, report));
  const size_t length = modes->mean.tuples * (size_t)modes->mean.components;
  size_t first_bad = SIZE_MAX;
#pragma omp parallel for reduction(min : first_bad) if (length * weight_count > 100000)
  for (size_t first = 0; first < length; first += CHUNK) {
    const size_t end = length - first < CHUNK ? length : first + CHUNK;
    memset(values + first, 0, (end - first) * sizeof *values);
    add(&modes->mean, 1, first, end, values);
    for (size_t k = 0; k < weight_count; k++)
      if (weights[k] != 0 && !add(&modes->modes[k], weights[k], first, end, values))
        first_bad = k < first_bad ? k : first_bad;
  }
  if (first_bad != SIZE_MAX)
    return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu, times its weight, is NaN or infinite.",
                   first_bad + 1);
  return CR_OK;
}

cr_status cr_points_survey(const double *points, size_t count, double ranges[8],
                           cr_report *report) {
  double bounds[6], nearest = INFINITY, farthest = 0;
  cr_bounds_clear(bounds);
  for (const double *point = points; point < points + 3 * count; point += 3) {
    cr_bounds_add(bounds, point);
    nearest = cr_min(cr_dot(point, point), nearest);
    farthest = cr_max(cr_dot(point, point), farthest);
  }
  memcpy(ranges, bounds, sizeof bounds);
  ranges[6] = sqrt(nearest);
  ranges[7] = sqrt(farthest);
  if (ranges[7] > CR_MAX_COORDINATE)
    return CR_FAIL(report, CR_TOO_LARGE, "These weights take a point past the limit of %g.",
                   CR_MAX_COORDINATE);
  return CR_OK;
}

void cr_coefficients_average(const cr_array *coefficients, double *means) {
  const size_t width = (size_t)coefficients->components;
#pragma omp parallel for if (coefficients->tuples > 10000)
  for (size_t tuple = 0; tuple < coefficients->tuples; tuple++) {
    double sum = 0;
    for (size_t k = 0; k < width; k++)
      sum += cr_array_get(coefficients, tuple * width + k);
    means[tuple] = sum / (double)width;
  }
}
