#include "Scene/Cells/approximation.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/tetrahedra.h"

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
#define JUMP_FOR_ERROR 4 // two neighbours, each twice as far off as any check
#define LONGEST_STEP 0.3

static void even_place(const cr_basis *basis, int node, double shares[4]) {
  for (int v = 0; v < 4; v++)
    shares[v] = (double)basis->exponents[node][v] / basis->degree;
}

static cr_status prepare(cr_cell *cell, int degree) {
  const cr_basis *basis = &cell->bases[degree];
  const size_t count = (size_t)basis->count;
  cr_report *report = cell->report;
  CR_TRY(CR_RESERVE(cell->approximator->samples, cell->approximator->capacity,
                    (2 * count + 2) * cell->width, report));
  if (cell->approximator->matrices[degree])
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
    cell->approximator->matrices[degree] = matrix;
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
static void find_gradients(cr_cell *cell, const cr_vertex corners[4]) {
  const size_t width = cell->width;
  const double step = 1e-4;
  double *nodes = cr_cell_node(cell, cell->size + 1), axes[3][3], dual[3][3];
  for (size_t i = 0; i < 4; i++) {
    cr_vertex vertex = combine(corners, (const double[4]){0.25, 0.25, 0.25, 0.25});
    vertex.place[i % 3] += i < 3 ? step : 0;
    cr_element_evaluate(cell->element, vertex.place, nodes + i * width);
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
}

static void sample(const cr_cell *cell, cr_vertex vertex, double *node) {
  const double *gradients = cell->gradients;
  double offset[3], step[3], damping = 1;
  cr_element_evaluate(cell->element, vertex.place, node);
  cr_subtract(vertex.point, node, offset);
  for (size_t k = 0; k < 3; k++)
    step[k] = cell->approximator->curved ? cr_dot(gradients + 3 * k, offset) : 0;
  if (cr_dot(step, step) > 1e-10) {
    // Newton's step, which is not trusted where it is long: the cell is folded or pinched there.
    const double excess = cr_dot(step, step) / (LONGEST_STEP * LONGEST_STEP);
    damping = 1 / (1 + excess * excess);
    cr_add_scaled(vertex.place, damping, step, vertex.place);
    cr_element_evaluate(cell->element, vertex.place, node);
    cr_subtract(vertex.point, node, offset);
  }
  for (size_t column = 3; column < cell->width; column++)
    node[column] += damping * cr_dot(gradients + 3 * column, offset);
}

// Takes the samples at the even nodes to coefficients, which follow them in memory.
static double *interpolate(const cr_cell *cell, int degree) {
  const size_t count = (size_t)cr_bernstein_count(degree), width = cell->width;
  double *coefficients = cell->approximator->samples + count * width;
  cr_matrix_multiply(cell->approximator->matrices[degree], cell->approximator->samples, count,
                     count, width, coefficients);
  return coefficients;
}

static bool is_close(const cr_cell *cell, const cr_vertex corners[4], int degree,
                     double *coefficients, double *jump) {
  const cr_source *source = cell->source;
  const size_t count = (size_t)cr_bernstein_count(degree), width = cell->width;
  double *truth = coefficients + count * width, *guess = truth + width;
  for (size_t check = 0; check < CHECKS; check++) {
    sample(cell, combine(corners, check_places[check]), truth);
    cr_matrix_multiply(cell->approximator->matrices[degree] + (count + check) * count, coefficients,
                       1, count, width, guess);
    for (size_t column = 3; column < width; column++) {
      const int field = cell->columns[CR_SECONDARY] && column >= cell->columns[CR_SECONDARY];
      const double error = fabs(guess[column] - truth[column]);
      if (column == cell->columns[CR_PRIMARY])
        *jump = cr_max(*jump, JUMP_FOR_ERROR * error);
      if (error > SAFETY * source->tolerance * source->spans[field] + 1e-7 * source->units[field])
        return false;
    }
  }
  return true;
}

// Neighbours carry the field across the gap between a face and its triangles with gradients of
// their own. Those differ only as far as the field is not linear.
static double find_gap_jump(const cr_cell *cell, const cr_vertex corners[4]) {
  const size_t column = cell->columns[CR_PRIMARY];
  const double *gradient = cell->gradients + 3 * column;
  double bend = 0, size = 0, gap = 0, offset[3];
  for (size_t v = 1; v < cell->size && column; v++) {
    const double *node = cr_cell_node(cell, v);
    cr_subtract(node, cell->nodes, offset);
    bend = cr_max(bend, fabs(node[column] - cell->nodes[column] - cr_dot(gradient, offset)));
    size = cr_max(size, cr_norm(offset));
  }
  for (int edge = 0; edge < 6 && !cell->approximator->curved && bend > 0; edge++) {
    double shares[4] = {0};
    shares[edge % 4] = shares[(edge % 4 + 1 + edge / 4) % 4] = 0.5;
    const cr_vertex middle = combine(corners, shares);
    cr_element_evaluate(cell->element, middle.place, cell->approximator->samples);
    gap = cr_max(gap, cr_distance(middle.point, cell->approximator->samples));
  }
  gap = cell->approximator->curved ? cell->source->tolerance * size : gap;
  return cr_min(bend, gap * cr_norm(gradient));
}

// Returns the coefficients. The degree has been prepared.
static double *fit(const cr_cell *cell, const cr_vertex corners[4], int degree) {
  const cr_basis *basis = &cell->bases[degree];
  for (int node = 0; node < basis->count; node++) {
    double shares[4];
    even_place(basis, node, shares);
    sample(cell, combine(corners, shares),
           cell->approximator->samples + (size_t)node * cell->width);
  }
  return interpolate(cell, degree);
}

static void store(const cr_cell *cell, const double *coefficients, double jump, cr_leaf *leaf,
                  int index) {
  const double *nodes[CR_MAX_COEFFICIENTS];
  for (int node = 0; node < cr_bernstein_count(leaf->point_degree); node++)
    nodes[node] = coefficients + (size_t)node * cell->width;
  cr_tetrahedron_store(leaf, index, cell, nodes);
  if (jump > 0 && cell->columns[CR_PRIMARY])
    cr_group_set_jump(leaf, index, cell, jump);
}

cr_status cr_approximator_map(cr_cell *cell, const cr_vertex corners[4], cr_leaf *leaf, int index) {
  cell->approximator->curved = false;
  CR_TRY(prepare(cell, leaf->point_degree));
  const double jump = find_gap_jump(cell, corners);
  store(cell, fit(cell, corners, leaf->point_degree), jump, leaf, index);
  return CR_OK;
}

cr_status cr_approximator_map_straight(cr_cell *cell, cr_leaf *leaf, int index) {
  const cr_element *element = cell->element;
  CR_TRY(prepare(cell, element->degree));
  double *samples = cell->approximator->samples;
  for (size_t v = 0; v < cell->size; v++)
    memcpy(samples + (size_t)cr_bernstein_index(element->steps[v]) * cell->width,
           cr_cell_node(cell, v), cell->width * sizeof(double));
  store(cell, element->bezier ? samples : interpolate(cell, element->degree), 0, leaf, index);
  return CR_OK;
}

// `coefficients` is NULL where no field lies at the points.
static cr_status emit(cr_cell *cell, const cr_vertex corners[4], int degree,
                      const double *coefficients, double jump) {
  const double *const points[4] = {corners[0].point, corners[1].point, corners[2].point,
                                   corners[3].point};
  const int nodes[4] = {CR_INNER_POINT, CR_INNER_POINT, CR_INNER_POINT, CR_INNER_POINT};
  cr_leaf *leaf;
  CR_TRY(cr_tetrahedron_add(cell, points, nodes, degree, cell->approximator->winding, &leaf));
  if (!leaf)
    return CR_OK;
  if (leaf->count == 1)
    CR_TRY(cr_group_start_fields(leaf, cell));
  cr_group_store_constants(leaf, leaf->count - 1, cell);
  if (coefficients)
    store(cell, coefficients, jump, leaf, leaf->count - 1);
  return CR_OK;
}

static cr_status approximate(cr_cell *cell, const cr_vertex corners[4], int depth);

// The new corner stays on the straight edge, so the halves fill the same space.
static cr_status split(cr_cell *cell, const cr_vertex corners[4], int depth) {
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
    CR_TRY(approximate(cell, half, depth + 1));
  }
  return CR_OK;
}

static cr_status approximate(cr_cell *cell, const cr_vertex corners[4], int depth) {
  cr_approximator *self = cell->approximator;
  if (cell->width == 3)
    return emit(cell, corners, 1, NULL, 0);
  if (self->curved)
    find_gradients(cell, corners);
  CR_TRY(prepare(cell, self->degree));
  const double gap_jump = find_gap_jump(cell, corners);
  for (;; self->degree++) {
    CR_TRY(prepare(cell, self->degree));
    double *coefficients = fit(cell, corners, self->degree), jump = gap_jump;
    if (!is_close(cell, corners, self->degree, coefficients, &jump)) {
      if (self->degree < HIGHEST_APPROXIMATION)
        continue;
      if (depth < MAX_DEPTH && self->splits++ < MAX_SPLITS)
        return split(cell, corners, depth);
      cell->rough = true;
    }
    return emit(cell, corners, self->degree, coefficients, jump);
  }
}

cr_status cr_approximator_add(cr_cell *cell, const cr_vertex corners[4]) {
  cell->approximator->splits = 0;
  return approximate(cell, corners, 0);
}

void cr_approximator_release(cr_approximator *approximator) {
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++)
    free(approximator->matrices[degree]);
  free(approximator->samples);
}
