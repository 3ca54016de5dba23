// How alike two lists of samples are.
#ifndef CR_SIMILARITY_H
#define CR_SIMILARITY_H

#include <stddef.h>

typedef struct {
  double mean, deviation;
  double low, high; // the range, less any values that are many deviations out
} cr_spread;

cr_spread cr_spread_of(const float *values, size_t count);

// Pearson's; zero where either list is constant.
double cr_correlation(const float *a, const float *b, size_t count);

// In nats, from a histogram over these ranges that changes smoothly with `moving`.
double cr_mutual_information(const float *fixed, cr_spread fixed_spread, const float *moving,
                             cr_spread moving_spread, size_t count);

#endif
