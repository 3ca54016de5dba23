#include "Scene/Cells/approximation.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

// Past this degree, smaller cells are cheaper than higher degrees.
enum { HIGHEST_APPROXIMATION = 6, MAX_DEPTH = 48, MAX_SPLITS = 2000, CHECKS = 11 };

// Near the edges, where interpolation is worst, near the faces, and inside; a node of no degree.
static const double check_places[CHECKS][4] = {
    {0.87, 0.11, 0.01, 0.01}, {0.01, 0.77, 0.21, 0.01}, {0.11, 0.01, 0.87, 0.01},
    {0.21, 0.01, 0.01, 0.77}, {0.01, 0.87, 0.01, 0.11}, {0.01, 0.01, 0.41, 0.57},
    {0.02, 0.29, 0.41, 0.28}, {0.29, 0.02, 0.28, 0.41}, {0.41, 0.28, 0.02, 0.29},
    {0.28, 0.41, 0.29, 0.02}, {0.13, 0.29, 0.27, 0.31}};
// The error is only sampled.
#define SAFETY 0.5
#define JUMP_FOR_ERROR 4
#define LONGEST_STEP 0.3

static void even_place(const cr_basis *basis, int node, double shares[4]) {
  for (int v = 0; v < 4; v++)
    shares[v] = (double)basis->exponents[node][v] / basis->degree;
}

static cr_status prepare(cr_approximator *self, int degree) {
  const cr_basis *basis = &self->cell->source->bases[degree];
  const size_t count = (size_t)basis->count;
  cr_report *report = self->cell->report;
  CR_TRY(CR_RESERVE(self->samples, self->capacity, (2 * count + 2) * self->cell->source->width,
                    report));
  if (self->matrices[degree])
    return CR_OK;
  double *matrix = NULL, shares[4];
  CR_TRY(CR_ALLOCATE(matrix, (count + CHECKS) * count, report));
  for (int node = 0; node < basis->count; node++) {
    even_place(basis, node, shares);
    cr_basis_evaluate(basis, shares, matrix + (size_t)node * count);
  }
  for (size_t check = 0; check < CHECKS; check++)
    cr_basis_evaluate(basis, check_places[check], matrix + (count + check) * count);
  const cr_status status = cr_matrix_invert(matrix, basis->count, report);
  if (status == CR_OK)
    self->matrices[degree] = matrix;
  else
    free(matrix);
  return status;
}

static cr_vertex combine(const cr_vertex corners[4], const double shares[4]) {
  cr_vertex vertex = {0};
  for (int v = 0; v < 4; v++) {
    cr_add_scaled(vertex.place, shares[v], corners[v].place, vertex.place);
    cr_add_scaled(vertex.point, shares[v], corners[v].point, vertex.point);
  }
  return vertex;
}

// By differences, at the tetrahedron's middle. Zero where the map is singular.
static cr_status find_gradients(cr_approximator *self, const cr_vertex corners[4]) {
  cr_cell *cell = self->cell;
  const size_t width = cell->source->width;
  const double step = 1e-4;
  CR_TRY(CR_RESERVE(cell->gradients, cell->gradient_capacity, 7 * width, cell->report));
  double *nodes = cell->gradients + 3 * width, axes[3][3], dual[3][3];
  for (size_t i = 0; i < 4; i++) {
    cr_vertex vertex = combine(corners, (const double[4]){0.25, 0.25, 0.25, 0.25});
    vertex.place[i % 3] += i < 3 ? step : 0;
    cr_element_evaluate(self->element, vertex.place, nodes + i * width);
  }
  for (size_t k = 0; k < 3; k++)
    cr_subtract(nodes + k * width, nodes + 3 * width, axes[k]);
  memset(cell->gradients, 0, 3 * width * sizeof *cell->gradients);
  const bool regular = cr_dual_basis(axes, dual);
  for (size_t column = 0; column < width && regular; column++)
    for (size_t k = 0; k < 3; k++) {
      const double rise =
          column < 3 ? step * (k == column) : nodes[k * width + column] - nodes[3 * width + column];
      cr_add_scaled(cell->gradients + 3 * column, rise, dual[k], cell->gradients + 3 * column);
    }
  return CR_OK;
}

static void sample(const cr_approximator *self, cr_vertex vertex, double *node) {
  const double *gradients = self->cell->gradients;
  double offset[3], step[3], damping = 1;
  cr_element_evaluate(self->element, vertex.place, node);
  cr_subtract(vertex.point, node, offset);
  for (size_t k = 0; k < 3; k++)
    step[k] = self->curved ? cr_dot(gradients + 3 * k, offset) : 0;
  if (cr_dot(step, step) > 1e-10) {
    // Newton's step, which is not trusted where it is long: the cell is folded or pinched there.
    const double excess = cr_dot(step, step) / (LONGEST_STEP * LONGEST_STEP);
    damping = 1 / (1 + excess * excess);
    cr_add_scaled(vertex.place, damping, step, vertex.place);
    cr_element_evaluate(self->element, vertex.place, node);
    cr_subtract(vertex.point, node, offset);
  }
  for (size_t column = 3; column < self->cell->source->width; column++)
    node[column] += damping * cr_dot(gradients + 3 * column, offset);
}

// Takes the samples at the even nodes to coefficients, which follow them in memory.
static double *interpolate(const cr_approximator *self, int degree) {
  const size_t count = (size_t)cr_bernstein_count(degree), width = self->cell->source->width;
  double *coefficients = self->samples + count * width;
  cr_matrix_multiply(self->matrices[degree], self->samples, count, count, width, coefficients);
  return coefficients;
}

static bool is_close(const cr_approximator *self, const cr_vertex corners[4], int degree,
                     double *coefficients) {
  const cr_source *source = self->cell->source;
  const cr_matter *matter = source->matter;
  const size_t count = (size_t)cr_bernstein_count(degree), width = source->width;
  double *truth = coefficients + count * width, *guess = truth + width;
  for (size_t check = 0; check < CHECKS; check++) {
    sample(self, combine(corners, check_places[check]), truth);
    cr_matrix_multiply(self->matrices[degree] + (count + check) * count, coefficients, 1, count,
                       width, guess);
    for (size_t column = 3; column < width; column++) {
      const int field = source->columns[CR_EMISSION] && column >= source->columns[CR_EMISSION];
      const double error = fabs(guess[column] - truth[column]);
      if (column == source->columns[CR_ATTENUATION])
        self->cell->jump = cr_max(self->cell->jump, JUMP_FOR_ERROR * error);
      if (error > SAFETY * matter->tolerance * matter->ranges[field] + 1e-7 * matter->units[field])
        return false;
    }
  }
  return true;
}

// Neighbours carry the field across the gap between a face and its triangles with gradients of
// their own. Those differ only as far as the field is not linear.
static double find_gap_jump(const cr_approximator *self, const cr_vertex corners[4]) {
  const cr_cell *cell = self->cell;
  const size_t column = cell->source->columns[CR_ATTENUATION];
  const double *gradient = cell->gradients + 3 * column;
  double bend = 0, size = 0, gap = 0, offset[3];
  for (size_t v = 1; v < cell->size && column; v++) {
    const double *node = cr_cell_node(cell, v);
    cr_subtract(node, cell->nodes, offset);
    bend = cr_max(bend, fabs(node[column] - cell->nodes[column] - cr_dot(gradient, offset)));
    size = cr_max(size, cr_norm(offset));
  }
  for (int edge = 0; edge < 6 && !self->curved && bend > 0; edge++) {
    double shares[4] = {0};
    shares[edge % 4] = shares[(edge % 4 + 1 + edge / 4) % 4] = 0.5;
    const cr_vertex middle = combine(corners, shares);
    cr_element_evaluate(self->element, middle.place, self->samples);
    gap = cr_max(gap, cr_distance(middle.point, self->samples));
  }
  gap = self->curved ? cell->source->matter->tolerance * size : gap;
  return cr_min(bend, gap * cr_norm(gradient));
}

// The corners are put back exactly, since neighbours share them.
static cr_status emit(const cr_approximator *self, const double *const points[4], int degree,
                      double *coefficients, int winding) {
  const size_t width = self->cell->source->width;
  const double *nodes[CR_MAX_COEFFICIENTS];
  for (int node = 0; node < cr_bernstein_count(degree); node++)
    nodes[node] = coefficients + (size_t)node * width;
  for (int v = 0; v < 4; v++) {
    int exponents[4] = {0};
    exponents[v] = degree;
    memcpy(coefficients + (size_t)cr_bernstein_index(exponents) * width, points[v],
           3 * sizeof(double));
  }
  const cr_status status = cr_cell_add_tetrahedron(self->cell, degree, nodes, winding);
  self->cell->jump = 0;
  return status;
}

static cr_status approximate(cr_approximator *self, const cr_vertex corners[4], int depth);

// The new corner stays on the straight edge, so the halves fill the same space.
static cr_status split(cr_approximator *self, const cr_vertex corners[4], int depth) {
  int ends[2] = {0, 1};
  for (int a = 0; a < 4; a++)
    for (int b = a + 1; b < 4; b++)
      if (cr_distance(corners[a].place, corners[b].place) >
          cr_distance(corners[ends[0]].place, corners[ends[1]].place)) {
        ends[0] = a;
        ends[1] = b;
      }
  double shares[4] = {0};
  shares[ends[0]] = shares[ends[1]] = 0.5;
  for (int side = 0; side < 2; side++) {
    cr_vertex half[4];
    memcpy(half, corners, sizeof half);
    half[ends[side]] = combine(corners, shares);
    CR_TRY(approximate(self, half, depth + 1));
  }
  return CR_OK;
}

static cr_status approximate(cr_approximator *self, const cr_vertex corners[4], int depth) {
  const size_t width = self->cell->source->width;
  const double *const points[4] = {corners[0].point, corners[1].point, corners[2].point,
                                   corners[3].point};
  if (width == 3)
    return cr_cell_add_tetrahedron(self->cell, 1, points, self->winding);
  if (self->curved)
    CR_TRY(find_gradients(self, corners));
  CR_TRY(prepare(self, self->degree));
  const double gap_jump = find_gap_jump(self, corners);
  for (;; self->degree++) {
    const int degree = self->degree;
    const cr_basis *basis = &self->cell->source->bases[degree];
    CR_TRY(prepare(self, degree));
    for (int node = 0; node < basis->count; node++) {
      double shares[4];
      even_place(basis, node, shares);
      sample(self, combine(corners, shares), self->samples + (size_t)node * width);
    }
    double *coefficients = interpolate(self, degree);
    self->cell->jump = gap_jump;
    if ((!self->curved && degree == self->element->degree) ||
        is_close(self, corners, degree, coefficients))
      return emit(self, points, degree, coefficients, self->winding);
    if (degree < HIGHEST_APPROXIMATION)
      continue;
    if (depth < MAX_DEPTH && self->splits++ < MAX_SPLITS)
      return split(self, corners, depth);
    self->cell->rough = true;
    return emit(self, points, degree, coefficients, self->winding);
  }
}

cr_status cr_approximator_add(cr_approximator *approximator, const cr_vertex corners[4]) {
  approximator->splits = 0;
  return approximate(approximator, corners, 0);
}

cr_status cr_approximator_add_whole(cr_approximator *self) {
  const cr_cell *cell = self->cell;
  const int degree = self->element->degree;
  const size_t width = cell->source->width;
  CR_TRY(prepare(self, degree));
  for (size_t v = 0; v < cell->size; v++)
    memcpy(self->samples + (size_t)cr_bernstein_index(self->element->steps[v]) * width,
           cr_cell_node(cell, v), width * sizeof(double));
  const double *const points[4] = {cr_cell_node(cell, 0), cr_cell_node(cell, 1),
                                   cr_cell_node(cell, 2), cr_cell_node(cell, 3)};
  return emit(self, points, degree,
              self->element->bezier ? self->samples : interpolate(self, degree), 0);
}

void cr_approximator_release(cr_approximator *approximator) {
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++)
    free(approximator->matrices[degree]);
  free(approximator->samples);
}
