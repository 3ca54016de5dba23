// The alternating direction method of multipliers (Boyd et al., 2011). Each cell has a copy that
// stays near its free fit, each node a value that obeys the constraints, and the two are drawn
// together. The node values are returned, so the constraints hold exactly after any iteration.
#include "Fitting/Bernstein/constraints.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/Bernstein/nodes.h"

#define RELAXATION 1.8
// The iteration ends when a step is this small beside the distance from the free fit.
#define CONVERGENCE 1e-4

typedef struct {
  size_t cells, n;
  const double *free_fit, *range;
  cr_nodes nodes;
  double *volumes, *proposals;
  double *values, *node_volumes; // by node
  cr_fit_matrix step;
} solver;

static cr_status weigh(solver *self, const cr_mesh *mesh, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->volumes, self->cells, report));
  CR_TRY(CR_ALLOCATE(self->proposals, self->cells * self->n, report));
  CR_TRY(CR_ALLOCATE(self->values, self->nodes.count, report));
  CR_TRY(CR_ALLOCATE(self->node_volumes, self->nodes.count, report));
  double largest = 1e-300;
  for (size_t cell = 0; cell < self->cells; cell++) {
    double c[4][3];
    cr_mesh_corners(mesh, cell, 4, c);
    self->volumes[cell] = fabs(cr_tetrahedron_volume(c[0], c[1], c[2], c[3]));
    largest = cr_max(largest, self->volumes[cell]);
  }
  for (size_t cell = 0; cell < self->cells; cell++)
    self->volumes[cell] = self->volumes[cell] / largest + 1e-30;
  for (size_t i = 0; i < self->cells * self->n; i++) {
    self->node_volumes[self->nodes.numbers[i]] += self->volumes[i / self->n];
    self->proposals[i] = self->free_fit[i];
  }
  return CR_OK;
}

static void agree(solver *self) {
  for (size_t node = 0; node < self->nodes.count; node++)
    self->values[node] = 0;
  for (size_t cell = 0, i = 0; cell < self->cells; cell++)
    for (size_t k = 0; k < self->n; k++, i++)
      self->values[self->nodes.numbers[i]] += self->volumes[cell] * self->proposals[i];
  for (size_t node = 0; node < self->nodes.count; node++)
    self->values[node] =
        cr_clamp(self->values[node] / self->node_volumes[node], self->range[0], self->range[1]);
}

// A proposal is the node's value plus the multiplier. True when the cell has converged.
static bool propose(solver *self, size_t cell, double noise) {
  const size_t n = self->n;
  const double *free_fit = self->free_fit + cell * n;
  double *proposals = self->proposals + cell * n, values[CR_MAX_FIT_COUNT], pull[CR_MAX_FIT_COUNT];
  for (size_t k = 0; k < n; k++) {
    values[k] = self->values[self->nodes.numbers[cell * n + k]];
    pull[k] = 2 * values[k] - proposals[k] - free_fit[k];
  }
  double largest_step = 0, largest_change = 0;
  for (size_t k = 0; k < n; k++) {
    const double step = free_fit[k] + cr_inner(self->step + k * n, pull, n) - values[k];
    proposals[k] += RELAXATION * step;
    largest_step = cr_max(largest_step, fabs(step));
    largest_change = cr_max(largest_change, fabs(values[k] - free_fit[k]));
  }
  return largest_step <= CONVERGENCE * largest_change + noise;
}

static cr_status solve(solver *self, const cr_projector *projector, cr_loop *progress) {
  // The Gram matrix has the eigenvalues 1/n down to 1/n over (2d + 3 choose d). The best penalty
  // is their geometric mean, and the root of their ratio sets the number of iterations.
  const int degree = projector->basis.degree;
  double condition = 1, noise = 0;
  for (int k = 1; k <= degree; k++)
    condition *= (degree + 3.0 + k) / k;
  const double penalty = 1 / ((double)self->n * sqrt(condition));
  CR_TRY(cr_projector_invert(projector, penalty, self->step, progress->report));
  for (size_t i = 0; i < self->n * self->n; i++)
    self->step[i] *= penalty;
  for (size_t i = 0; i < self->cells * self->n; i++)
    noise = cr_max(noise, 1e-9 * fabs(self->free_fit[i]));

  agree(self);
  progress->total = 20 + (size_t)(6 * sqrt(condition));
  bool converged = false;
  for (size_t iteration = 0; iteration < progress->total && !converged; iteration++) {
    if (!cr_loop_continues(progress, iteration))
      return CR_CANCELLED;
    converged = true;
#pragma omp parallel for reduction(&& : converged) if (self->cells > 100)
    for (size_t cell = 0; cell < self->cells; cell++)
      converged = propose(self, cell, noise) && converged;
    agree(self);
  }
  return CR_OK;
}

cr_status cr_constraints_apply(const cr_mesh *mesh, const cr_projector *projector, bool continuous,
                               const double range[2], double *coefficients, cr_loop progress) {
  solver *self = NULL;
  CR_TRY(CR_ALLOCATE(self, 1, progress.report));
  self->cells = mesh->cell_count;
  self->n = (size_t)projector->basis.count;
  self->free_fit = coefficients;
  self->range = range;
  cr_status status =
      cr_nodes_number(mesh, &projector->basis, continuous, &self->nodes, progress.report);
  if (status == CR_OK)
    status = weigh(self, mesh, progress.report);
  if (status == CR_OK)
    status = solve(self, projector, &progress);
  for (size_t i = 0; i < self->cells * self->n && status == CR_OK; i++)
    coefficients[i] = self->values[self->nodes.numbers[i]];
  free(self->nodes.numbers);
  free(self->volumes);
  free(self->proposals);
  free(self->values);
  free(self->node_volumes);
  free(self);
  return status;
}
