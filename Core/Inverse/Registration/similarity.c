#include "Inverse/Registration/similarity.h"

#include "Common/vector.h"

enum { FEWEST_BINS = 8, MOST_BINS = 64, SAMPLES_A_PAIR_OF_BINS = 8, OUTLYING = 8 };

cr_features cr_features_of(const float *values, size_t count) {
  double sum = 0, squares = 0, low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < count; i++) {
    const double value = (double)values[i] - values[0];
    sum += value;
    squares += value * value;
    low = cr_min(low, values[i]);
    high = cr_max(high, values[i]);
  }
  if (count == 0)
    return (cr_features){values};
  const double mean = values[0] + sum / (double)count;
  const double deviation = sqrt(cr_max(squares - sum * sum / (double)count, 0) / (double)count);
  return (cr_features){values,
                       count,
                       mean,
                       deviation,
                       cr_max(low, mean - OUTLYING * deviation),
                       cr_min(high, mean + OUTLYING * deviation)};
}

// Pearson's; zero where either list is constant.
static double correlate(const float *a, const float *b, size_t count) {
  double sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;
  // Counting from the first sample spares the sums an offset, and makes a constant exactly zero.
  const double first_a = count ? a[0] : 0, first_b = count ? b[0] : 0;
#pragma omp simd reduction(+ : sum_a, sum_b, aa, bb, ab)
  for (size_t i = 0; i < count; i++) {
    const double x = a[i] - first_a, y = b[i] - first_b;
    sum_a += x;
    sum_b += y;
    aa += x * x;
    bb += y * y;
    ab += x * y;
  }
  const double n = (double)count, spreads = (n * aa - sum_a * sum_a) * (n * bb - sum_b * sum_b);
  return spreads > 0 && spreads < INFINITY ? (n * ab - sum_a * sum_b) / sqrt(spreads) : 0;
}

static double entropy_term(double share) {
  return share > 0 ? -share * log(share) : 0;
}

// In nats. The histogram has B-spline windows, so that it changes smoothly: P. Thevenaz and
// M. Unser, "Optimization of mutual information for multiresolution image registration", 2000.
static double mutual_information(const cr_features *fixed, const cr_features *moving) {
  if (!(fixed->high > fixed->low && moving->high > moving->low))
    return 0;
  const size_t count = fixed->count;
  const int bins =
      (int)cr_clamp(sqrt((double)count / SAMPLES_A_PAIR_OF_BINS), FEWEST_BINS, MOST_BINS);
  const double last = bins - 1, fixed_scale = last / (fixed->high - fixed->low),
               moving_scale = last / (moving->high - moving->low);
  double joint[MOST_BINS + 1][MOST_BINS + 2] = {0};
  for (size_t i = 0; i < count; i++) {
    const double y = cr_clamp((fixed->values[i] - fixed->low) * fixed_scale, 0, last);
    const double x = cr_clamp((moving->values[i] - moving->low) * moving_scale, 0, last) + 0.5;
    const int row = (int)y, column = (int)x;
    const double v = y - row, u = x - column;
    const double window[3] = {(1 - u) * (1 - u) / 2, 0.5 + u * (1 - u), u * u / 2};
    for (int k = 0; k < 3; k++) {
      joint[row][column + k] += (1 - v) * window[k];
      joint[row + 1][column + k] += v * window[k];
    }
  }
  double columns[MOST_BINS + 2] = {0}, information = 0;
  for (int row = 0; row <= bins; row++) {
    double row_share = 0;
    for (int column = 0; column < bins + 2; column++) {
      const double share = joint[row][column] / (double)count;
      row_share += share;
      columns[column] += share;
      information -= entropy_term(share);
    }
    information += entropy_term(row_share);
  }
  for (int column = 0; column < bins + 2; column++)
    information += entropy_term(columns[column]);
  return information;
}

static double cross_correlation(const cr_features *fixed, const cr_features *moving) {
  return correlate(fixed->values, moving->values, fixed->count);
}

// G. P. Penney et al., "A comparison of similarity measures for use in 2-D-3-D medical image
// registration", 1998.
static double gradient_correlation(const cr_features *fixed, const cr_features *moving) {
  const float *a = fixed->values, *b = moving->values;
  const size_t half = fixed->count / 2;
  return (correlate(a, b, half) + correlate(a + half, b + half, half)) / 2;
}

static double correlation_misfit(double correlation) {
  return 1 - correlation;
}

// Normal variables with the correlation r share -log(1 - r^2) / 2 nats.
static double information_misfit(double information) {
  return exp(-2 * information);
}

const cr_metric_row cr_metrics[CR_METRIC_COUNT] = {
    [CR_GRADIENT_CORRELATION] = {true, gradient_correlation, correlation_misfit},
    [CR_CROSS_CORRELATION] = {false, cross_correlation, correlation_misfit},
    [CR_MUTUAL_INFORMATION] = {false, mutual_information, information_misfit}};

// Of saturation x the largest integral.
#define MIN_SATURATION 0.02
#define MAX_SATURATION 16.0

enum { SECTIONS = 16 };

void cr_intensity_map_apply(cr_intensity_map map, const float *integrals, size_t count,
                            float *mapped) {
  const float sign = (float)map.sign, saturation = (float)map.saturation;
  if (saturation == 0) {
    for (size_t i = 0; i < count; i++)
      mapped[i] = sign * integrals[i];
    return;
  }
  const float gain = sign / saturation;
  for (size_t i = 0; i < count; i++) {
    const float depth = saturation * integrals[i];
    // The curve goes on straight through negative integrals, which would overflow it.
    mapped[i] = gain * (depth > 0 ? 1 - expf(-depth) : depth);
  }
}

void cr_intensity_map_fit(cr_intensity_map *map, const float *integrals, const float *target,
                          size_t count, float *work) {
  const double linear = correlate(integrals, target, count);
  const double largest = cr_features_of(integrals, count).high;
  if (map->sign == 0)
    map->sign = linear < 0 ? -1 : 1;
  map->saturation = 0;
  // A golden-section search, whose first place says whether there is any saturation at all.
  const double golden = (3 - sqrt(5)) / 2;
  double near = 0, far = MAX_SATURATION, best = 0, best_match = map->sign * linear;
  for (int section = 0; section <= SECTIONS && largest > 0; section++) {
    const double place = section ? best + golden * (far - best) : MIN_SATURATION;
    cr_intensity_map_apply((cr_intensity_map){map->sign, place / largest}, integrals, count, work);
    const double match = correlate(work, target, count);
    if (match > best_match) {
      near = best;
      best = place;
      best_match = match;
    } else if (section == 0) {
      return;
    } else {
      far = place;
    }
    if (fabs(near - best) > fabs(far - best)) {
      const double nearer = far;
      far = near;
      near = nearer;
    }
    map->saturation = best / largest;
  }
}
