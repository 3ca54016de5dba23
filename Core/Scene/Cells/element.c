#include "Scene/Cells/element.h"

#include "Common/datasets.h"
#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <float.h>

const cr_reference cr_references[4] = {
    [CR_UNIT_TETRAHEDRON] = {4,
                             4,
                             {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                             {{0, 2, 1, -1}, {0, 1, 3, -1}, {1, 2, 3, -1}, {0, 3, 2, -1}}},
    [CR_UNIT_PYRAMID] =
        {5,
         5,
         {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}},
         {{0, 3, 2, 1}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}}},
    [CR_UNIT_WEDGE] = {6,
                       5,
                       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                       {{0, 2, 1, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [CR_UNIT_CUBE] =
        {8,
         6,
         {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
         {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}}},
};

void cr_reference_centre(cr_form form, unsigned corners, double centre[3]) {
  centre[0] = centre[1] = centre[2] = 0;
  for (int v = 0; v < 8; v++)
    if (corners >> v & 1)
      cr_add_scaled(centre, 1.0 / __builtin_popcount(corners), cr_references[form].corners[v],
                    centre);
}

// A node is the mean of the corners that its word lists; '*' is a pyramid's centroid. A function is
// the product of its letters: x, y and z; w, the remaining barycentric coordinate; and for a
// pyramid q = 1 - z, r = x / q, s = y / q, R = 1 - r r and S = 1 - s s.
#define TETRAHEDRON_EDGES "0 1 2 3 01 12 20 03 13 23 "
#define PYRAMID_EDGES "0 1 2 3 4 01 12 23 30 04 14 24 34 "
#define WEDGE_RIMS "0 1 2 3 4 5 01 12 20 34 45 53 "
#define CUBE_EDGES "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
#define QUADRATIC "1 x y z xx yy zz xy xz yz "
#define WEDGE_12 "1 x y xx xy yy z xz yz xxz xyz yyz "
#define WEDGE_18 WEDGE_12 "zz xzz yzz xxzz xyzz yyzz "
#define CUBE_20 QUADRATIC "xyz xxy xxz xyy yyz xzz yzz xxyz xyyz xyzz "
#define CUBE_24 CUBE_20 "xxzz yyzz xxyzz xyyzz "

static const struct {
  int type, size;
  cr_form form;
  int degree;
  const char *nodes, *functions;
} families[CR_FAMILIES] = {
    {CR_LAGRANGE_TETRAHEDRON, 15, CR_UNIT_TETRAHEDRON, 4, TETRAHEDRON_EDGES "012 013 123 023 0123 ",
     QUADRATIC "xyz xyw xzw yzw xyzw "},
    {CR_PYRAMID, 5, CR_UNIT_PYRAMID, 0, PYRAMID_EDGES, "1 x y z xs "},
    // Bedrosian's functions, which hold every quadratic. VTK's own agree with them on the faces.
    {CR_QUADRATIC_PYRAMID, 13, CR_UNIT_PYRAMID, 0, PYRAMID_EDGES, QUADRATIC "xs xxs yyr "},
    {CR_TRIQUADRATIC_PYRAMID, 19, CR_UNIT_PYRAMID, 0, PYRAMID_EDGES "0123 014 124 234 304 * ",
     QUADRATIC "xs xxs yyr xyrs zqyR zyyR zqxS zxxS zqRS "},
    {CR_WEDGE, 6, CR_UNIT_WEDGE, 2, WEDGE_RIMS, "1 x y z xz yz "},
    {CR_QUADRATIC_LINEAR_WEDGE, 12, CR_UNIT_WEDGE, 3, WEDGE_RIMS, WEDGE_12},
    {CR_QUADRATIC_WEDGE, 15, CR_UNIT_WEDGE, 3, WEDGE_RIMS "03 14 25 ", WEDGE_18},
    {CR_BIQUADRATIC_QUADRATIC_WEDGE, 18, CR_UNIT_WEDGE, 4, WEDGE_RIMS "03 14 25 0134 1245 2053 ",
     WEDGE_18},
    {CR_LAGRANGE_WEDGE, 21, CR_UNIT_WEDGE, 5, WEDGE_RIMS "03 14 25 012 345 0134 1245 2053 012345 ",
     WEDGE_18 "xyw xywz xywzz "},
    {CR_HEXAHEDRON, 8, CR_UNIT_CUBE, 3, CUBE_EDGES, "1 x y z xy xz yz xyz "},
    {CR_QUADRATIC_HEXAHEDRON, 20, CR_UNIT_CUBE, 4, CUBE_EDGES, CUBE_20},
    {CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON, 24, CR_UNIT_CUBE, 5, CUBE_EDGES "0347 1256 0145 2367 ",
     CUBE_24},
    {CR_TRIQUADRATIC_HEXAHEDRON, 27, CR_UNIT_CUBE, 6,
     CUBE_EDGES "0347 1256 0145 2367 0123 4567 01234567 ", CUBE_24 "xxyy xxyyz xxyyzz "},
};

// -1 where there is none.
static int find_family(int type, size_t size) {
  for (int number = 0; number < CR_FAMILIES; number++)
    if (families[number].type == type && (size_t)families[number].size == size)
      return number;
  return -1;
}

static void evaluate_family(const cr_family *family, const double place[3], double *values) {
  double letters[128];
  letters['1'] = 1;
  letters['x'] = place[0];
  letters['y'] = place[1];
  letters['z'] = place[2];
  letters['w'] = 1 - place[0] - place[1] - (family->form == CR_UNIT_WEDGE ? 0 : place[2]);
  if (family->form == CR_UNIT_PYRAMID) {
    const double q = 1 - place[2], inverse = q > 1e-12 ? 1 / q : 0;
    letters['q'] = q;
    letters['r'] = cr_clamp(place[0] * inverse, -2, 2);
    letters['s'] = cr_clamp(place[1] * inverse, -2, 2);
    letters['R'] = 1 - letters['r'] * letters['r'];
    letters['S'] = 1 - letters['s'] * letters['s'];
  }
  const char *letter = family->functions;
  for (int i = 0; i < family->size; i++, letter++) {
    double product = 1;
    while (*letter != ' ')
      product *= letters[(int)*letter++];
    values[i] = product;
  }
}

static cr_status start_family(cr_family *family, int number, cr_report *report) {
  *family = (cr_family){families[number].form, families[number].size, families[number].degree,
                        families[number].functions};
  const char *digit = families[number].nodes;
  for (int node = 0; node < family->size; node++, digit++) {
    unsigned corners = 0;
    for (; *digit != ' '; digit++)
      corners |= *digit == '*' ? 0 : 1U << (*digit - '0');
    double place[3] = {0, 0, 0.25};
    if (corners)
      cr_reference_centre(family->form, corners, place);
    evaluate_family(family, place, family->inverse + node * family->size);
  }
  return cr_matrix_invert(family->inverse, family->size, report);
}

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

cr_status cr_element_load(cr_element *self, const cr_cell *cell) {
  const int type = cell->type;
  const size_t size = cell->size, width = cell->width;
  const int family = find_family(type, size);
  self->cell = cell;
  self->family = family < 0 ? NULL : &self->families[family];
  self->bezier = type >= CR_BEZIER_TETRAHEDRON;
  self->rational = false;
  if (!self->family)
    CR_TRY(list_nodes(self, type));
  else if (!self->family->size)
    CR_TRY(start_family(&self->families[family], family, cell->report));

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
  CR_FREE(element->steps, element->coefficients);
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
  const size_t width = self->cell->width, across = (size_t)self->degrees[0] + 1;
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
    evaluate_family(element->family, place, element->values);
  else
    evaluate_products(element, place, node);
  if (!element->is_lattice)
    cr_matrix_multiply(element->values, element->coefficients, 1, cell->size, cell->width, node);
  for (size_t column = 0; column < cell->width; column++)
    node[column] += cell->nodes[column];
}

double cr_element_rounding(const cr_element *element) {
  return element->cell->source->mesh->points.type == CR_FLOAT32 ? 4 * FLT_EPSILON : 1e-13;
}

bool cr_element_is_straight_tetrahedron(const cr_element *element) {
  const cr_cell *cell = element->cell;
  if (element->form != CR_UNIT_TETRAHEDRON || element->family || element->degree == 0 ||
      element->degree > CR_MAX_DEGREE)
    return false;
  double shortest = INFINITY;
  for (size_t a = 0; a < 4; a++)
    for (size_t b = 0; b < a; b++)
      shortest = cr_min(shortest, cr_distance(cr_cell_node(cell, a), cr_cell_node(cell, b)));
  // Well inside what a neighbour allows: between its nodes, a Lagrange cell strays further.
  const double allowed = 0.05 * cell->source->tolerance * shortest +
                         0.25 * cr_element_rounding(element) * cr_norm(cell->nodes);
  for (size_t node = 4; node < cell->size; node++) {
    double straight[3] = {0};
    for (size_t v = 0; v < 4; v++)
      cr_add_scaled(straight, (double)element->steps[node][v] / element->degree,
                    cr_cell_node(cell, v), straight);
    if (cr_distance(straight, cr_cell_node(cell, node)) > allowed)
      return false;
  }
  return true;
}
