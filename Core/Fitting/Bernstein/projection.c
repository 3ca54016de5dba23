#include "Fitting/Bernstein/projection.h"

#include "Common/vector.h"

#include <lapacke.h>
#include <string.h>

// Bounds on the weight of the part of a cell that is outside the volume.
#define FAINTEST 1e-9
#define STRONGEST 0.1

cr_status cr_projector_invert(const cr_projector *projector, double shift, cr_fit_matrix inverse,
                              cr_report *report) {
  const int n = projector->basis.count;
  memcpy(inverse, projector->gram, sizeof(cr_fit_matrix));
  for (int i = 0; i < n; i++)
    inverse[i * n + i] += shift;
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, inverse, n) != 0 ||
      LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', n, inverse, n) != 0)
    return CR_FAIL(report, CR_BAD_INPUT, "LAPACK could not invert the matrix of the fit.");
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      inverse[j * n + i] = inverse[i * n + j];
  return CR_OK;
}

cr_status cr_projector_init(cr_projector *projector, int degree, cr_report *report) {
  cr_basis_init(&projector->basis, degree);
  cr_basis_gram(&projector->basis, projector->gram);
  return cr_projector_invert(projector, 0, projector->inverse_gram, report);
}

static void add_multiple(double *sum, double factor, const double *values, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    sum[i] += factor * values[i];
}

// Solves with the samples outside taken as the mean, at the given weight. False if that fails.
static bool solve_weighted(const cr_projector *projector, const double *inside_gram,
                           const double *moments, double weight, double mean,
                           double *coefficients) {
  const int n = projector->basis.count;
  cr_fit_matrix matrix;
  for (int i = 0; i < n * n; i++)
    matrix[i] = (1 - weight) * inside_gram[i] + weight * projector->gram[i];
  memcpy(coefficients, moments, (size_t)n * sizeof *moments);
  const bool solved =
      LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', n, 1, matrix, n, coefficients, n) == 0;
  for (int i = 0; i < n; i++)
    coefficients[i] = mean + (solved ? coefficients[i] : 0);
  return solved;
}

// A polynomial that is fitted to a corner of its cell runs wild in the rest. So the rest is drawn
// to the mean, the harder the less the data is a polynomial; data that is one is still reproduced.
static void fit_partly(const cr_projector *projector, const cr_rule *rule, const double *samples,
                       const double *moments, double mean, double *coefficients) {
  const size_t n = (size_t)projector->basis.count;
  cr_fit_matrix inside_gram;
  memset(inside_gram, 0, n * n * sizeof *inside_gram);
  double variance = 0, share = 0;
  size_t inside = 0;
  for (size_t s = 0; s < rule->count; s++)
    if (!isnan(samples[s])) {
      const double *basis = rule->basis + s * n, weight = rule->weights[s];
      for (size_t i = 0; i < n; i++)
        add_multiple(inside_gram + i * n, weight * basis[i], basis, i + 1);
      variance += weight * (samples[s] - mean) * (samples[s] - mean);
      share += weight;
      inside++;
    }
  double weight = STRONGEST;
  // Too few samples would fit any data.
  if (inside >= 3 * n && variance > 0 &&
      solve_weighted(projector, inside_gram, moments, FAINTEST * share, mean, coefficients)) {
    const double error = cr_projector_error(projector, rule, samples, coefficients);
    weight = cr_clamp(1e3 * error * error * share / variance, FAINTEST, STRONGEST);
  }
  solve_weighted(projector, inside_gram, moments, weight * share, mean, coefficients);
}

bool cr_projector_fit(const cr_projector *projector, const cr_rule *rule, const double *samples,
                      double *coefficients) {
  const size_t n = (size_t)projector->basis.count;
  double share = 0, mean = 0;
  bool whole = true;
  for (size_t s = 0; s < rule->count; s++) {
    const bool inside = !isnan(samples[s]);
    share += inside ? rule->weights[s] : 0;
    mean += inside ? rule->weights[s] * samples[s] : 0;
    whole &= inside;
  }
  if (share == 0)
    return false;
  mean /= share;
  double moments[CR_MAX_FIT_COUNT] = {0};
  for (size_t s = 0; s < rule->count; s++)
    if (!isnan(samples[s]))
      add_multiple(moments, rule->weights[s] * (samples[s] - mean), rule->basis + s * n, n);
  if (whole)
    for (size_t i = 0; i < n; i++)
      coefficients[i] = mean + cr_inner(projector->inverse_gram + i * n, moments, n);
  else
    fit_partly(projector, rule, samples, moments, mean, coefficients);
  return true;
}

double cr_projector_error(const cr_projector *projector, const cr_rule *rule, const double *samples,
                          const double *coefficients) {
  const size_t n = (size_t)projector->basis.count;
  double sum = 0, share = 0;
  for (size_t s = 0; s < rule->count; s++)
    if (!isnan(samples[s])) {
      const double difference = cr_inner(rule->basis + s * n, coefficients, n) - samples[s];
      sum += rule->weights[s] * difference * difference;
      share += rule->weights[s];
    }
  return share > 0 ? sqrt(sum / share) : 0;
}
