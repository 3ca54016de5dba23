// How alike two lists of samples are.
#ifndef CR_SIMILARITY_H
#define CR_SIMILARITY_H

#include <stddef.h>

typedef struct {
  double mean, deviation;
  double low, high; // the range, less any values that are many deviations out
} cr_image_statistics;

cr_image_statistics cr_image_statistics_of(const float *values, size_t count);

// Pearson's; zero where either list is constant.
double cr_correlation(const float *a, const float *b, size_t count);

// In nats, from a histogram over these ranges that changes smoothly with `moving`.
double cr_mutual_information(const float *fixed, cr_image_statistics fixed_statistics,
                             const float *moving, cr_image_statistics moving_statistics,
                             size_t count);

// How a target's values follow the line integral L: as sign x (1 - exp(-saturation x L)), up to a
// gain and an offset. That is the transmitted intensity, its negative, or any power of these; and
// with no saturation, their logarithm. So the model's scale need not be known.

typedef struct {
  double sign; // 0 until it is known
  double saturation;
} cr_intensity_map;

// `mapped` may be `integrals`.
void cr_intensity_map_apply(cr_intensity_map intensity_map, const float *integrals, size_t count,
                            float *mapped);

// Finds the saturation that correlates best, and the sign if that is open. `work` holds `count`.
void cr_intensity_map_fit(cr_intensity_map *intensity_map, const float *integrals,
                          const float *target, size_t count, float *work);

#endif
