#include "Scene/Cells/element.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Scene/Cells/node_order.h"

enum { STEPS = CR_MAX_CELL_DEGREE + 1 };

static size_t node_count(cr_form form, const int d[3]) {
  if (form == CR_UNIT_TETRAHEDRON)
    return (size_t)cr_bernstein_count(d[0]);
  const int layer = form == CR_UNIT_WEDGE ? (d[0] + 1) * (d[0] + 2) / 2 : (d[0] + 1) * (d[1] + 1);
  return (size_t)layer * ((size_t)d[2] + 1);
}

static cr_status find_degrees(const cr_cell *cell, cr_form form, int degrees[3]) {
  const cr_array *given = &cell->source->mesh->degrees;
  const bool is_given = given->data && form != CR_UNIT_TETRAHEDRON;
  for (int uniform = 1; uniform <= CR_MAX_CELL_DEGREE; uniform++) {
    bool valid = true;
    for (size_t k = 0; k < 3; k++) {
      const double degree = is_given ? cr_array_get(given, 3 * cell->id + k) : uniform;
      valid &= degree >= 1 && degree <= CR_MAX_CELL_DEGREE;
      degrees[k] = valid ? (int)degree : 1;
    }
    if (valid && node_count(form, degrees) == cell->size &&
        (form != CR_UNIT_WEDGE || degrees[0] == degrees[1]))
      return CR_OK;
  }
  return CR_FAIL(cell->report, CR_BAD_INPUT, "Cell %zu has %zu points, which fits %s from 1 to %d.",
                 cell->id, cell->size, is_given ? "no HigherOrderDegrees" : "no degree",
                 CR_MAX_CELL_DEGREE);
}

static cr_status list_nodes(cr_element *self, int type) {
  switch (type) {
  case CR_QUADRATIC_TETRA:
  case CR_LAGRANGE_TETRAHEDRON:
  case CR_BEZIER_TETRAHEDRON: self->form = CR_UNIT_TETRAHEDRON; break;
  case CR_LAGRANGE_WEDGE:
  case CR_BEZIER_WEDGE: self->form = CR_UNIT_WEDGE; break;
  case CR_LAGRANGE_HEXAHEDRON:
  case CR_BEZIER_HEXAHEDRON: self->form = CR_UNIT_CUBE; break;
  default:
    return CR_FAIL(self->cell->report, CR_BAD_INPUT,
                   "Cell %zu is of type %d, which VTK gives no shape.", self->cell->id, type);
  }
  int *d = self->degrees;
  CR_TRY(find_degrees(self->cell, self->form, d));
  CR_TRY(CR_RESERVE(self->steps, self->step_capacity, self->cell->size, self->cell->report));
  if (self->form == CR_UNIT_TETRAHEDRON)
    cr_tetrahedron_nodes(d[0], self->steps);
  else if (self->form == CR_UNIT_WEDGE)
    cr_wedge_nodes(d, self->steps);
  else
    cr_hexahedron_nodes(d, self->steps);
  self->degree = d[0] + (self->form == CR_UNIT_CUBE ? d[1] : 0) +
                 (self->form == CR_UNIT_TETRAHEDRON ? 0 : d[2]);
  return CR_OK;
}

static cr_status load_weights(cr_element *self) {
  const cr_cell *cell = self->cell;
  const cr_mesh *mesh = cell->source->mesh;
  for (size_t v = 0; v < cell->size; v++) {
    const size_t id = cell->point_ids[v];
    self->weights[v] = cr_array_get(&mesh->weights, id);
    if (!(self->weights[v] > 0 && isfinite(self->weights[v])))
      return CR_FAIL(cell->report, CR_BAD_INPUT,
                     "RationalWeights is %g at point %zu; it must be positive.", self->weights[v],
                     id);
    self->rational |= self->weights[v] != self->weights[0];
  }
  self->degree = self->rational ? 0 : self->degree;
  return CR_OK;
}

cr_status cr_element_load(cr_element *self, const cr_cell *cell, int type) {
  const size_t size = cell->size, width = cell->source->width;
  const int family = cr_family_find(type, size);
  self->cell = cell;
  self->family = family < 0 ? NULL : &self->families[family];
  self->bezier = type >= CR_BEZIER_TETRAHEDRON;
  self->rational = false;
  if (!self->family)
    CR_TRY(list_nodes(self, type));
  else if (!self->family->size)
    CR_TRY(cr_family_init(&self->families[family], family, cell->report));

  CR_TRY(CR_RESERVE(self->coefficients, self->capacity, 2 * size * (width + 1), cell->report));
  double *spare = self->coefficients + size * width,
         *offsets = self->family ? spare : self->coefficients;
  self->weights = spare + size * width;
  self->values = self->weights + size;
  self->row = spare;
  if (self->bezier && cell->source->mesh->weights.data)
    CR_TRY(load_weights(self));
  self->is_lattice = !self->family && !self->rational && self->form == CR_UNIT_CUBE;
  for (size_t v = 0; v < size; v++) {
    const int *s = self->is_lattice ? self->steps[v] : NULL, *d = self->degrees;
    const size_t place = s ? (size_t)(s[0] + (d[0] + 1) * (s[1] + (d[1] + 1) * s[2])) : v;
    for (size_t column = 0; column < width; column++)
      offsets[place * width + column] = cell->nodes[v * width + column] - cell->nodes[column];
  }
  if (self->family) {
    self->form = self->family->form;
    self->degree = self->family->degree;
    cr_matrix_multiply(self->family->inverse, offsets, size, size, width, self->coefficients);
  }
  return CR_OK;
}

void cr_element_release(cr_element *element) {
  free(element->steps);
  free(element->coefficients);
}

// On a simplex, a Lagrange or Bernstein function is a product of one such factor for each
// barycentric coordinate. Bernstein's is u^k / k!, and the first has the degree's factorial.
static void find_factors(bool bezier, int degree, double u, bool first, double factors[STEPS]) {
  static const double inverses[STEPS] = {1,        1 / 2.0,  1 / 3.0,  1 / 4.0,  1 / 5.0,  1 / 6.0,
                                         1 / 7.0,  1 / 8.0,  1 / 9.0,  1 / 10.0, 1 / 11.0, 1 / 12.0,
                                         1 / 13.0, 1 / 14.0, 1 / 15.0, 1 / 16.0};
  factors[0] = 1;
  for (int k = 2; k <= degree && bezier && first; k++)
    factors[0] *= k;
  for (int k = 0; k < degree; k++)
    factors[k + 1] = factors[k] * ((bezier ? u : degree * u - k) * inverses[k]);
}

// Sums a cube's coefficients, which are in the order of a lattice, one axis after another.
static void contract(const cr_element *self, const double factors[4][STEPS], double *node) {
  const size_t width = self->cell->source->width, across = (size_t)self->degrees[0] + 1;
  size_t rows = 0;
  for (int k = 0; k <= self->degrees[2]; k++)
    for (int j = 0; j <= self->degrees[1]; j++)
      self->values[rows++] = factors[1][j] * factors[2][k];
  cr_matrix_multiply(self->values, self->coefficients, 1, rows, across * width, self->row);
  cr_matrix_multiply(factors[0], self->row, 1, across, width, node);
}

static void evaluate_products(const cr_element *self, const double place[3], double *node) {
  const int *degrees = self->degrees;
  double factors[4][STEPS], rest[STEPS];
  factors[3][0] = 1;
  if (self->form == CR_UNIT_TETRAHEDRON) {
    find_factors(self->bezier, degrees[0], 1 - place[0] - place[1] - place[2], true, factors[0]);
    for (int k = 0; k < 3; k++)
      find_factors(self->bezier, degrees[0], place[k], false, factors[k + 1]);
  } else {
    for (int k = 0; k < 3; k++) {
      find_factors(self->bezier, degrees[k], place[k], false, factors[k]);
      if (self->form == CR_UNIT_WEDGE && k < 2)
        continue;
      find_factors(self->bezier, degrees[k], 1 - place[k], true, rest);
      for (int step = 0; step <= degrees[k]; step++)
        factors[k][step] *= rest[degrees[k] - step];
    }
    if (self->form == CR_UNIT_WEDGE)
      find_factors(self->bezier, degrees[0], 1 - place[0] - place[1], true, factors[3]);
  }
  if (self->is_lattice) {
    contract(self, factors, node);
    return;
  }
  for (size_t v = 0; v < self->cell->size; v++) {
    const int *s = self->steps[v];
    const double value =
        (factors[0][s[0]] * factors[1][s[1]]) * (factors[2][s[2]] * factors[3][s[3]]);
    self->values[v] = self->rational ? value * self->weights[v] : value;
  }
  double sum = 0;
  for (size_t v = 0; v < self->cell->size && self->rational; v++)
    sum += self->values[v];
  for (size_t v = 0; v < self->cell->size && self->rational; v++)
    self->values[v] /= sum;
}

void cr_element_evaluate(const cr_element *element, const double place[3], double *node) {
  const cr_cell *cell = element->cell;
  if (element->family)
    cr_family_evaluate(element->family, place, element->values);
  else
    evaluate_products(element, place, node);
  if (!element->is_lattice)
    cr_matrix_multiply(element->values, element->coefficients, 1, cell->size, cell->source->width,
                       node);
  for (size_t column = 0; column < cell->source->width; column++)
    node[column] += cell->nodes[column];
}
