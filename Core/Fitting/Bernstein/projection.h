// The least-squares polynomial of one cell, from samples at a rule's points.
#ifndef CR_PROJECTION_H
#define CR_PROJECTION_H

#include "Fitting/Bernstein/quadrature.h"
#include "cellray/fit.h"

enum {
  CR_MAX_FIT_COUNT =
      (CR_MAX_FIT_DEGREE + 1) * (CR_MAX_FIT_DEGREE + 2) * (CR_MAX_FIT_DEGREE + 3) / 6,
};

// Symmetric, and as large as the basis needs.
typedef double cr_fit_matrix[CR_MAX_FIT_COUNT * CR_MAX_FIT_COUNT];

typedef struct {
  cr_basis basis;
  cr_fit_matrix gram, inverse_gram;
} cr_projector;

cr_status cr_projector_init(cr_projector *projector, int degree, cr_report *report);

// The inverse of the Gram matrix with `shift` added to its diagonal.
cr_status cr_projector_invert(const cr_projector *projector, double shift, cr_fit_matrix inverse,
                              cr_report *report);

// A NaN sample lies outside the volume. False if all do.
bool cr_projector_fit(const cr_projector *projector, const cr_rule *rule, const double *samples,
                      double *coefficients);

// The RMS difference over the samples that are not NaN.
double cr_projector_error(const cr_projector *projector, const cr_rule *rule, const double *samples,
                          const double *coefficients);

static inline double cr_inner(const double *a, const double *b, size_t count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

#endif
