// Samples a volume in each tetrahedron for the fits of least_squares.h, and writes Bezier cells.
#include "cellray/fit.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/Bernstein/least_squares.h"
#include "Scene/Cells/element.h"
#include "Scene/sampler.h"

#include <omp.h>

typedef struct {
  const cr_mesh *mesh;
  cr_locator locator;
  cr_cell_fitter cell_fitter;
  cr_rule rules[CR_MAX_RULE_ORDER + 1]; // by order; only those in use
  double *samples;                      // room for the largest rule, for each thread
  size_t largest_rule;
} fitter;

// A BCC cell has the volume longest^3 / 12, so the factor 0.9 gives about 9 samples a voxel. There
// are more where a high degree leaves a fine residual, and never so few that a polynomial is not
// reproduced. High orders are rounded up, so that few rules are needed.
static int choose_order(const fitter *self, const double corners[4][3]) {
  double longest = 0;
  for (int a = 0; a < 4; a++)
    for (int b = 0; b < a; b++)
      longest = cr_max(longest, cr_distance(corners[a], corners[b]));
  const int degree = self->cell_fitter.basis.degree;
  const double wanted =
      ceil((0.9 + 0.15 * cr_max(degree - 3, 0)) * longest / self->locator.spacing);
  const int order = (int)cr_clamp(wanted, degree + 3, CR_MAX_RULE_ORDER);
  return order <= 12 ? order : (order + 3) / 4 * 4;
}

static cr_status prepare_rules(fitter *self, cr_report *report) {
  for (size_t cell = 0; cell < self->mesh->cell_count; cell++) {
    double corners[4][3];
    cr_mesh_corners(self->mesh, cell, 4, corners);
    const int order = choose_order(self, corners);
    if (!self->rules[order].count)
      CR_TRY(cr_rule_init(&self->rules[order], order, &self->cell_fitter.basis, report));
    if (self->rules[order].count > self->largest_rule)
      self->largest_rule = self->rules[order].count;
  }
  return CR_ALLOCATE(self->samples, self->largest_rule * (size_t)omp_get_max_threads(), report);
}

static void combine(const double corners[4][3], const double u[4], double point[3]) {
  for (int k = 0; k < 3; k++)
    point[k] =
        u[0] * corners[0][k] + u[1] * corners[1][k] + u[2] * corners[2][k] + u[3] * corners[3][k];
}

// Fits the cell unless `only_measure`. True if it lies outside the volume.
static bool visit_cell(const fitter *self, size_t cell, bool only_measure, cr_fit *fit) {
  double corners[4][3], point[3], *coefficients = fit->coefficients + cell * (size_t)fit->count;
  double *samples = self->samples + self->largest_rule * (size_t)omp_get_thread_num();
  cr_mesh_corners(self->mesh, cell, 4, corners);
  const cr_rule *rule = &self->rules[choose_order(self, corners)];
  cr_sampler hint = {0};
  for (size_t s = 0; s < rule->count; s++) {
    combine(corners, rule->places[s], point);
    samples[s] = cr_locator_sample(&self->locator, point, &hint);
  }
  const bool outside =
      !only_measure && !cr_cell_fit(&self->cell_fitter, rule, samples, coefficients);
  if (outside) {
    combine(corners, (const double[4]){0.25, 0.25, 0.25, 0.25}, point);
    const double nearest = cr_locator_sample_nearest(&self->locator, point, &hint);
    for (int i = 0; i < fit->count; i++)
      coefficients[i] = nearest;
  }
  fit->errors[cell] = cr_cell_fit_error(rule, samples, coefficients, (size_t)fit->count);
  double sum = 0;
  for (int i = 0; i < fit->count; i++)
    sum += coefficients[i];
  fit->means[cell] = sum / fit->count;
  return outside;
}

static cr_status visit_cells(const fitter *self, bool only_measure, cr_fit *fit, cr_loop loop) {
  size_t outside = 0;
  loop.total = self->mesh->cell_count;
#pragma omp parallel for schedule(dynamic, 16) reduction(+ : outside)
  for (size_t cell = 0; cell < loop.total; cell++)
    if (cr_loop_continues(&loop, cell))
      outside += visit_cell(self, cell, only_measure, fit);
  fit->outside_cells += outside;
  return cr_loop_status(&loop);
}

static cr_status allocate(const cr_fit_options *options, size_t cells, cr_fit *fit,
                          cr_report *report) {
  if (options->degree < 0 || options->degree > CR_MAX_FIT_DEGREE)
    return CR_FAIL(report, CR_BAD_INPUT, "Degree must lie between 0 and %d, not %d.",
                   CR_MAX_FIT_DEGREE, options->degree);
  if (options->degree == 0 && options->continuous)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "A Continuous fit needs a Degree of 1 or more: of degree 0 it would be one "
                   "constant for the whole mesh.");
  fit->count = cr_bernstein_count(options->degree);
  const double bytes_each = options->continuous || options->bounded ? 48 : 8;
  CR_TRY(cr_memory_check((double)cells * fit->count * bytes_each, "The fit",
                         "Use fewer cells or a lower Degree.", report));
  CR_TRY(CR_ALLOCATE(fit->coefficients, cells * (size_t)fit->count, report));
  CR_TRY(CR_ALLOCATE(fit->means, cells, report));
  return CR_ALLOCATE(fit->errors, cells, report);
}

static cr_status compute(fitter *self, const cr_scene *volume, const cr_fit_options *options,
                         cr_fit *fit, cr_report *report) {
  CR_TRY(cr_mesh_check_tetrahedra(self->mesh, report));
  CR_TRY(allocate(options, self->mesh->cell_count, fit, report));
  CR_TRY(cr_locator_init(&self->locator, volume, report));
  CR_TRY(cr_cell_fitter_init(&self->cell_fitter, options->degree, report));
  CR_TRY(prepare_rules(self, report));
  const bool constrained = options->continuous || options->bounded;
  CR_TRY(visit_cells(self, false, fit, (cr_loop){report, 0, constrained ? 0.35 : 1}));
  if (fit->outside_cells == self->mesh->cell_count && !volume->shared)
    return CR_FAIL(report, CR_BAD_INPUT, "The mesh lies wholly outside the Volume.");
  if (!constrained)
    return CR_OK;
  const double unbounded[2] = {-INFINITY, INFINITY};
  CR_TRY(cr_constraints_apply(self->mesh, &self->cell_fitter, options->continuous,
                              options->bounded ? volume->ranges[CR_ATTENUATION] : unbounded,
                              fit->coefficients, (cr_loop){report, 0.35, 0.7}));
  return visit_cells(self, true, fit, (cr_loop){report, 0.7, 1});
}

cr_status cr_fit_compute(const cr_mesh *mesh, const cr_scene *volume, const cr_fit_options *options,
                         cr_fit *fit, cr_report *report) {
  *fit = (cr_fit){0};
  fitter *self = NULL;
  CR_TRY(CR_ALLOCATE(self, 1, report));
  self->mesh = mesh;
  const cr_status status = compute(self, volume, options, fit, report);
  if (status != CR_OK)
    cr_fit_release(fit);
  cr_locator_release(&self->locator);
  for (int order = 0; order <= CR_MAX_RULE_ORDER; order++)
    cr_rule_release(&self->rules[order]);
  CR_FREE(self->samples, self);
  return status;
}

void cr_fit_release(cr_fit *fit) {
  CR_FREE(fit->coefficients, fit->means, fit->errors);
  *fit = (cr_fit){0};
}

static void write_bezier_cells(const cr_mesh *mesh, const cr_array *coefficients,
                               const cr_basis *basis, const uint32_t *numbers, cr_cells *cells) {
  int order[CR_MAX_COEFFICIENTS][4];
  cr_tetrahedron_nodes(basis->degree, order);
  const size_t count = (size_t)basis->count, given = (size_t)coefficients->components;
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double corners[4][3];
    cr_mesh_corners(mesh, cell, 4, corners);
    for (size_t node = 0; node < count; node++) {
      const size_t i = (size_t)cr_bernstein_index(order[node]), id = numbers[cell * count + i];
      cells->connectivity[cell * count + node] = (int64_t)id;
      cells->values[id] = cr_array_get(coefficients, cell * given + i % given);
      double u[4];
      for (int v = 0; v < 4; v++)
        u[v] = (double)order[node][v] / basis->degree;
      combine(corners, u, cells->points + 3 * id);
    }
  }
}

cr_status cr_bezier_cells_build(const cr_mesh *mesh, const cr_array *coefficients, bool shared,
                                cr_cells *cells, cr_report *report) {
  *cells = (cr_cells){0};
  CR_TRY(cr_mesh_check_tetrahedra(mesh, report));
  if (!coefficients->data)
    return CR_FAIL(report, CR_BAD_INPUT, "The Bernstein coefficients are missing.");
  CR_TRY(cr_field_check(&(cr_field){*coefficients, CR_BERNSTEIN}, 0, mesh->cell_count, report));
  const int degree = cr_bernstein_degree(coefficients->components);
  cr_basis basis;
  cr_basis_init(&basis, degree ? degree : 1);
  cr_node_numbers nodes;
  cr_status status = cr_nodes_number(mesh, &basis, shared, &nodes, report);
  if (status == CR_OK) {
    *cells = (cr_cells){nodes.count, mesh->cell_count, basis.count};
    status = cr_cells_allocate(cells, report);
  }
  if (status == CR_OK)
    write_bezier_cells(mesh, coefficients, &basis, nodes.numbers, cells);
  free(nodes.numbers);
  return status;
}
