// Least squares with Bernstein polynomials on tetrahedra: the free fit of one cell to samples, and
// the continuous or bounded field that is nearest to the free fits of a mesh.
#pragma once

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

cr_status cr_cell_fitter_init(cr_cell_fitter *fitter, int degree, cr_report *report);

// `samples` has a value for each point of the rule; NaN lies outside the volume. False if all do.
bool cr_cell_fit(const cr_cell_fitter *fitter, const cr_rule *rule, const double *samples,
                 double *coefficients);

// The RMS difference over the samples that are not NaN.
double cr_cell_fit_error(const cr_rule *rule, const double *samples, const double *coefficients,
                         size_t count);

// Which coefficients of neighbouring tetrahedra belong to the same place, or node.
typedef struct {
  uint32_t *numbers; // for each coefficient of each cell; the caller frees it
  size_t count;
} cr_node_numbers;

// Without `shared`, every coefficient has a number of its own.
cr_status cr_nodes_number(const cr_mesh *mesh, const cr_basis *basis, bool shared,
                          cr_node_numbers *nodes, cr_report *report);

// Replaces free fits by the field within `range`, which may be infinite, that is nearest in the
// mean square over the mesh. That is also the constrained fit to the data, as a free fit's residual
// is orthogonal to every polynomial.
cr_status cr_constraints_apply(const cr_mesh *mesh, const cr_cell_fitter *fitter, bool continuous,
                               const double range[2], double *coefficients, cr_loop progress);
