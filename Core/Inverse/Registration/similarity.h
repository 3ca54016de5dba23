// How alike a target and a simulated radiograph are: the metrics, and the intensity map that takes
// line integrals to a target's values before they are compared.
#pragma once

#include "cellray/registration.h"

// What a metric compares of an image: its pixels, or their slopes across and then those up.
typedef struct {
  const float *values;
  size_t count;
  double mean, deviation;
  double low, high; // the range, less any values that are many deviations out
} cr_features;

cr_features cr_features_of(const float *values, size_t count);

typedef struct {
  bool uses_slopes;
  // The values of `moving` may have changed since its range was found.
  double (*similarity)(const cr_features *fixed, const cr_features *moving);
  double (*misfit)(double similarity); // the share of the target that is left unexplained
} cr_metric_row;

enum { CR_METRIC_COUNT = CR_MUTUAL_INFORMATION + 1 };
extern const cr_metric_row cr_metrics[CR_METRIC_COUNT];

// A target follows the line integral L as sign x (1 - exp(-saturation x L)), up to a gain and an
// offset. That is the transmitted intensity, its negative, or any power of these; and with no
// saturation, their logarithm. So the model's scale need not be known.
typedef struct {
  double sign, saturation; // the sign is 0 until it is known
} cr_intensity_map;

// `mapped` may be `integrals`.
void cr_intensity_map_apply(cr_intensity_map map, const float *integrals, size_t count,
                            float *mapped);

// Finds the saturation that correlates best, and the sign if that is open. `work` holds `count`.
void cr_intensity_map_fit(cr_intensity_map *map, const float *integrals, const float *target,
                          size_t count, float *work);
