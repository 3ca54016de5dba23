// The least-squares polynomial of one cell, from samples at a rule's points.
#ifndef CR_LEAST_SQUARES_H
#define CR_LEAST_SQUARES_H

#include "Common/bernstein.h"
#include "Common/datasets.h"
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
} cr_cell_fitter;

cr_status cr_cell_fitter_init(cr_cell_fitter *cell_fitter, int degree, cr_report *report);

// A NaN sample lies outside the volume. False if all do.
bool cr_cell_fit(const cr_cell_fitter *cell_fitter, const cr_rule *rule, const double *samples,
                 double *coefficients);

// The RMS difference over the samples that are not NaN.
double cr_cell_fit_error(const cr_cell_fitter *cell_fitter, const cr_rule *rule,
                         const double *samples, const double *coefficients);

static inline double cr_inner(const double *a, const double *b, size_t count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

// Which coefficients of neighbouring tetrahedra belong to the same place.

typedef struct {
  uint32_t *numbers; // for each coefficient of each cell; the caller frees it
  size_t count;
} cr_node_numbers;

// Without `shared`, every coefficient has a number of its own.
cr_status cr_nodes_number(const cr_mesh *mesh, const cr_basis *basis, bool shared,
                          cr_node_numbers *nodes, cr_report *report);

// The continuous or bounded field that is nearest, in the mean square over the mesh, to a free fit.
// It is also the constrained least-squares fit to the data, as a free fit's residual is orthogonal
// to every polynomial.

// `range` is infinite for no bounds. Replaces `coefficients`.
cr_status cr_constraints_apply(const cr_mesh *mesh, const cr_cell_fitter *cell_fitter,
                               bool continuous, const double range[2], double *coefficients,
                               cr_loop progress);

#endif
