// Principal components of a few long samples, from the eigenvectors of their inner products.
#ifndef CR_PCA_H
#define CR_PCA_H

#include "Inverse/Atlas/atlas.h"

typedef struct {
  const cr_array *samples; // all of one size
  size_t count;
  // A sample's squared length is the sum over its tuples t of |scale x roots[t] x t factor|^2.
  double scale;
  const double *root_volumes; // optional
  const double *factor;       // with `root_volumes`: components x components
  double noise;               // a mode that is shorter than this is rounding
} cr_population;

// The size of the rounding error in the largest finite value.
double cr_array_rounding(const cr_array *array);

// On failure nothing is left to release.
cr_status cr_population_analyse(const cr_population *population, size_t most_modes,
                                cr_statistics *statistics, cr_report *report);

#endif
