#include "Fitting/Bernstein/least_squares.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/numbering.h"
#include "Common/vector.h"

#include <lapacke.h>
#include <string.h>

// Bounds on the weight of the part of a cell that is outside the volume.
#define MIN_OUTSIDE_WEIGHT 1e-9
#define MAX_OUTSIDE_WEIGHT 0.1

// The inverse of the Gram matrix with `shift` added to its diagonal.
static cr_status invert_gram(const cr_cell_fitter *fitter, double shift, cr_fit_matrix inverse,
                             cr_report *report) {
  const int n = fitter->basis.count;
  memcpy(inverse, fitter->gram, sizeof(cr_fit_matrix));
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

cr_status cr_cell_fitter_init(cr_cell_fitter *fitter, int degree, cr_report *report) {
  cr_basis_init(&fitter->basis, degree);
  cr_basis_gram(&fitter->basis, fitter->gram);
  return invert_gram(fitter, 0, fitter->inverse_gram, report);
}

static inline double dot(const double *a, const double *b, size_t count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

static void add_multiple(double *sum, double factor, const double *values, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    sum[i] += factor * values[i];
}

// Solves with the samples outside taken as the mean, at the given weight. False if that fails.
static bool solve_weighted(const cr_cell_fitter *fitter, const double *inside_gram,
                           const double *moments, double weight, double mean,
                           double *coefficients) {
  const int n = fitter->basis.count;
  cr_fit_matrix matrix;
  for (int i = 0; i < n * n; i++)
    matrix[i] = (1 - weight) * inside_gram[i] + weight * fitter->gram[i];
  memcpy(coefficients, moments, (size_t)n * sizeof *moments);
  const bool solved =
      LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', n, 1, matrix, n, coefficients, n) == 0;
  for (int i = 0; i < n; i++)
    coefficients[i] = mean + (solved ? coefficients[i] : 0);
  return solved;
}

// A polynomial that is fitted to a corner of its cell runs wild in the rest. So the rest is drawn
// to the mean, the harder the less the data is a polynomial; data that is one is still reproduced.
static void fit_partly(const cr_cell_fitter *fitter, const cr_rule *rule, const double *samples,
                       const double *moments, double mean, double *coefficients) {
  const size_t n = (size_t)fitter->basis.count;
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
  double weight = MAX_OUTSIDE_WEIGHT;
  // Too few samples would fit any data.
  if (inside >= 3 * n && variance > 0 &&
      solve_weighted(fitter, inside_gram, moments, MIN_OUTSIDE_WEIGHT * share, mean,
                     coefficients)) {
    const double error = cr_cell_fit_error(rule, samples, coefficients, n);
    // A heuristic: the weight is greatest once 1% of the deviation stays unexplained.
    weight =
        cr_clamp(1e3 * error * error * share / variance, MIN_OUTSIDE_WEIGHT, MAX_OUTSIDE_WEIGHT);
  }
  solve_weighted(fitter, inside_gram, moments, weight * share, mean, coefficients);
}

bool cr_cell_fit(const cr_cell_fitter *fitter, const cr_rule *rule, const double *samples,
                 double *coefficients) {
  const size_t n = (size_t)fitter->basis.count;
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
      coefficients[i] = mean + dot(fitter->inverse_gram + i * n, moments, n);
  else
    fit_partly(fitter, rule, samples, moments, mean, coefficients);
  return true;
}

double cr_cell_fit_error(const cr_rule *rule, const double *samples, const double *coefficients,
                         size_t count) {
  double sum = 0, share = 0;
  for (size_t s = 0; s < rule->count; s++)
    if (!isnan(samples[s])) {
      const double difference = dot(rule->basis + s * count, coefficients, count) - samples[s];
      sum += rule->weights[s] * difference * difference;
      share += rule->weights[s];
    }
  return share > 0 ? sqrt(sum / share) : 0;
}

// The corners that have a number_shared in the node, in ascending order, and those shares: 32 bits
// a corner and 8 a share. The exponents (2, 0, 1, 0) on the corners (9, 4, 7, 5) give the words {7
// | 9 << 32, 0, 1 | 2 << 8}.
static cr_key node_key(const uint32_t corners[4], const int exponents[4]) {
  cr_key key = {0};
  for (int v = 0; v < 4; v++) {
    int place = 0;
    for (int other = 0; other < 4; other++)
      place += exponents[other] && corners[other] < corners[v];
    if (exponents[v]) {
      key.words[place / 2] |= (uint64_t)corners[v] << 32 * (place % 2);
      key.words[2] += (uint64_t)exponents[v] << 8 * place;
    }
  }
  return key;
}

static cr_status number_shared(const cr_mesh *mesh, const cr_basis *basis, cr_numbering *places,
                               cr_numbering *keys, uint32_t *numbers, cr_report *report) {
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double points[4][3];
    uint32_t corners[4];
    cr_mesh_corners(mesh, cell, 4, points);
    for (int v = 0; v < 4; v++)
      CR_TRY(cr_numbering_add(places, cr_key_of_point(points[v]), &corners[v], report));
    for (int i = 0; i < basis->count; i++)
      CR_TRY(cr_numbering_add(keys, node_key(corners, basis->exponents[i]), numbers++, report));
  }
  return CR_OK;
}

cr_status cr_nodes_number(const cr_mesh *mesh, const cr_basis *basis, bool shared,
                          cr_node_numbers *nodes, cr_report *report) {
  *nodes = (cr_node_numbers){.count = mesh->cell_count * (size_t)basis->count};
  if (nodes->count > INT32_MAX)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu coefficients are past the limit of %d.", nodes->count,
                   INT32_MAX);
  CR_TRY(CR_ALLOCATE(nodes->numbers, nodes->count, report));
  if (!shared) {
    for (size_t i = 0; i < nodes->count; i++)
      nodes->numbers[i] = (uint32_t)i;
    return CR_OK;
  }
  cr_numbering places = {0}, keys = {0};
  const cr_status status = number_shared(mesh, basis, &places, &keys, nodes->numbers, report);
  nodes->count = keys.count;
  cr_numbering_release(&places);
  cr_numbering_release(&keys);
  return status;
}

// Constraints are met by consensus ADMM: S. Boyd et al., "Distributed optimization and statistical
// learning via the alternating direction method of multipliers", 2011, section 7.2. Each cell has a
// copy that stays near its free fit, each node a value that obeys the constraints, and the two are
// drawn together. The node values are returned, so the constraints hold after any iteration.

#define RELAXATION 1.8   // the top of the range in their section 3.4.3
#define CONVERGENCE 1e-4 // the last step, over the distance from the free fit

typedef struct {
  size_t cells, n; // n: coefficients a cell
  const double *free_fit, *range;
  cr_node_numbers nodes;
  double *volumes;               // by cell; this owns the other arrays
  double *iterates;              // by coefficient: the node's value plus the scaled multiplier
  double *values, *node_volumes; // by node
} solver;

static cr_status weigh_cells(solver *self, const cr_mesh *mesh, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->volumes, self->cells * (1 + self->n) + 2 * self->nodes.count, report));
  self->iterates = self->volumes + self->cells;
  self->values = self->iterates + self->cells * self->n;
  self->node_volumes = self->values + self->nodes.count;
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
    self->iterates[i] = self->free_fit[i];
  }
  return CR_OK;
}

static void update_nodes(solver *self) {
  memset(self->values, 0, self->nodes.count * sizeof *self->values);
  for (size_t cell = 0, i = 0; cell < self->cells; cell++)
    for (size_t k = 0; k < self->n; k++, i++)
      self->values[self->nodes.numbers[i]] += self->volumes[cell] * self->iterates[i];
  for (size_t node = 0; node < self->nodes.count; node++)
    self->values[node] =
        cr_clamp(self->values[node] / self->node_volumes[node], self->range[0], self->range[1]);
}

// `matrix` is penalty x (Gram + penalty)^-1. True when the cell has converged.
static bool update_cell(solver *self, size_t cell, const double *matrix, double noise) {
  const size_t n = self->n;
  const double *free_fit = self->free_fit + cell * n;
  double *iterates = self->iterates + cell * n, values[CR_MAX_FIT_COUNT], pull[CR_MAX_FIT_COUNT];
  for (size_t k = 0; k < n; k++) {
    values[k] = self->values[self->nodes.numbers[cell * n + k]];
    pull[k] = 2 * values[k] - iterates[k] - free_fit[k];
  }
  double largest_step = 0, largest_change = 0;
  for (size_t k = 0; k < n; k++) {
    const double step = free_fit[k] + dot(matrix + k * n, pull, n) - values[k];
    iterates[k] += RELAXATION * step;
    largest_step = cr_max(largest_step, fabs(step));
    largest_change = cr_max(largest_change, fabs(values[k] - free_fit[k]));
  }
  return largest_step <= CONVERGENCE * largest_change + noise;
}

static cr_status solve(solver *self, const cr_mesh *mesh, const cr_cell_fitter *fitter,
                       cr_loop *progress) {
  CR_TRY(weigh_cells(self, mesh, progress->report));
  // The Gram matrix has the eigenvalues 1/n down to 1/n over (2d + 3 choose d). The best penalty
  // is their geometric mean, and the root of their ratio sets the number of iterations.
  const int degree = fitter->basis.degree;
  double condition = 1, noise = 0;
  for (int k = 1; k <= degree; k++)
    condition *= (degree + 3.0 + k) / k;
  const double penalty = 1 / ((double)self->n * sqrt(condition));
  cr_fit_matrix matrix;
  CR_TRY(invert_gram(fitter, penalty, matrix, progress->report));
  for (size_t i = 0; i < self->n * self->n; i++)
    matrix[i] *= penalty;
  for (size_t i = 0; i < self->cells * self->n; i++)
    noise = cr_max(noise, 1e-9 * fabs(self->free_fit[i]));

  update_nodes(self);
  progress->total = 20 + (size_t)(6 * sqrt(condition));
  bool converged = false;
  for (size_t iteration = 0; iteration < progress->total && !converged; iteration++) {
    if (!cr_loop_continues(progress, iteration))
      return CR_CANCELLED;
    converged = true;
#pragma omp parallel for reduction(&& : converged) if (self->cells > 100)
    for (size_t cell = 0; cell < self->cells; cell++)
      converged = update_cell(self, cell, matrix, noise) && converged;
    update_nodes(self);
  }
  return CR_OK;
}

cr_status cr_constraints_apply(const cr_mesh *mesh, const cr_cell_fitter *fitter, bool continuous,
                               const double range[2], double *coefficients, cr_loop progress) {
  solver self = {mesh->cell_count, (size_t)fitter->basis.count, coefficients, range};
  cr_status status =
      cr_nodes_number(mesh, &fitter->basis, continuous, &self.nodes, progress.report);
  CR_THEN(status, solve(&self, mesh, fitter, &progress));
  for (size_t i = 0; i < self.cells * self.n && status == CR_OK; i++)
    coefficients[i] = self.values[self.nodes.numbers[i]];
  CR_FREE(self.nodes.numbers, self.volumes);
  return status;
}
