// Principal components of a few long samples, from the eigenvectors of their inner products. That
// is the method of snapshots: L. Sirovich, "Turbulence and the dynamics of coherent structures",
// 1987.
#pragma once

#include "cellray/atlas.h"

typedef struct {
  const cr_array *samples; // at least two, all of one size
  size_t count;
  // A sample's squared length is the sum over its tuples t of |scale x weights[t] x t factor|^2.
  double scale;
  const double *weights; // optional
  const double *factor;  // with `weights`: components x components
  double noise;          // a mode that is shorter than this is rounding
} cr_population;

// `statistics` has been cleared. On failure nothing is left to release.
cr_status cr_population_analyse(const cr_population *population, size_t max_modes,
                                cr_statistics *statistics, cr_report *report);
