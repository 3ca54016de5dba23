#include "Fitting/BezierVolume/kernel_stencil.h"

#include "Common/bernstein.h"
#include "Common/gauss.h"
#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/Bernstein/quadrature.h"

#include <math.h>
#include <string.h>

static const double MIN_DEVIATION = 0.25, MAX_DEVIATION = 3;

static bool has_own_radius(const cr_profile *profile) {
  return profile->shape == CR_GAUSSIAN || profile->shape == CR_WINDOWED_SINC;
}

static cr_status check_profile(const cr_profile *profile, cr_report *report) {
  if ((unsigned)profile->shape > CR_WINDOWED_SINC)
    return CR_FAIL(report, CR_BAD_INPUT, "There is no Kernel number %d.", (int)profile->shape);
  if (profile->shape == CR_MITCHELL_NETRAVALI &&
      !(profile->b >= 0 && profile->b <= 1 && profile->c >= 0 && profile->c <= 1))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "MitchellB and MitchellC must be from 0 to 1; they are %g and %g.", profile->b,
                   profile->c);
  if (profile->shape == CR_GAUSSIAN &&
      !(profile->deviation >= MIN_DEVIATION && profile->deviation <= MAX_DEVIATION))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "StandardDeviation must be from %g to %g samples; it is %g.", MIN_DEVIATION,
                   MAX_DEVIATION, profile->deviation);
  if (has_own_radius(profile) && (profile->radius < 1 || profile->radius > CR_MAX_KERNEL_RADIUS))
    return CR_FAIL(report, CR_BAD_INPUT, "KernelRadius must be from 1 to %d samples; it is %d.",
                   CR_MAX_KERNEL_RADIUS, profile->radius);
  return CR_OK;
}

// D. P. Mitchell and A. N. Netravali, "Reconstruction filters in computer graphics", 1988, as the
// cubic through its values and slopes at 0, 1 and 2.
static double cubic(double b, double c, double distance) {
  const double values[3] = {1 - b / 3, b / 6, 0}, slopes[3] = {0, -b / 2 - c, 0};
  const int knot = distance >= 1;
  const double t = distance - knot, s = 1 - t;
  return s * s * ((1 + 2 * t) * values[knot] + t * slopes[knot]) +
         t * t * ((1 + 2 * s) * values[knot + 1] - s * slopes[knot + 1]);
}

static double sinc(double x) {
  return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

// For x within the radius. The integral need not be one.
static double profile_value(const cr_profile *profile, double x) {
  switch (profile->shape) {
  case CR_B_SPLINE: return cubic(1, 0, fabs(x));
  case CR_CATMULL_ROM: return cubic(0, 0.5, fabs(x));
  case CR_MITCHELL_NETRAVALI: return cubic(profile->b, profile->c, fabs(x));
  case CR_GAUSSIAN: return exp(-x * x / (2 * profile->deviation * profile->deviation));
  case CR_WINDOWED_SINC: return sinc(x) * sinc(x / profile->radius);
  }
  return 0;
}

void cr_voxel_split_init(cr_voxel_split *split, bool right_handed) {
  *split = (cr_voxel_split){0};
  cr_basis basis;
  cr_basis_init(&basis, CR_SPLIT_DEGREE);
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++) {
    // The corners lie on a path along the three axes, in an even or an odd order.
    const bool odd = cell >= 3;
    const int first = cell % 3, second = (first + 1 + odd) % 3, swap = odd == right_handed;
    int(*corners)[3] = split->corners[cell];
    corners[1 + swap][first] = corners[2 - swap][first] = corners[2 - swap][second] = 1;
    corners[3][0] = corners[3][1] = corners[3][2] = 1;
    for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++)
      for (int v = 0; v < 4; v++)
        for (int axis = 0; axis < 3; axis++)
          split->nodes[cell][i][axis] += basis.exponents[i][v] * corners[v][axis];
  }
}

// The fit is by conjugate gradients, projected onto the constraints. Each of those binds the
// weights of one phase only, so the projection has a closed form.

enum { COUNT = CR_SPLIT_COEFFICIENTS, MAX_WIDTH = 2 * CR_MAX_KERNEL_RADIUS };
enum { MAX_SIDE = CR_SPLIT_DEGREE * MAX_WIDTH + 1, NODES = MAX_SIDE * MAX_SIDE * MAX_SIDE };
// The rule is exact for a cubic times a tricubic. The Gram matrix's condition is below 1000.
enum { RULE_ORDER = 8, MAX_STEPS = 500 };

// The nodes of one phase that lie inside the kernel's border, and their offsets from its centre.
typedef struct {
  int count, ids[CR_MAX_TAPS];
  double offsets[CR_MAX_TAPS][3];
} phase_nodes;

// Vectors hold a number for each node of the widest kernel; a narrower one uses its low corner.
typedef struct {
  const cr_profile *profile;
  int radius, width;
  cr_voxel_split split;
  cr_rule rule;
  phase_nodes phases[CR_PHASES];
  double gram[COUNT * COUNT];
  double energy, moments[NODES]; // the kernel's products with itself, and with each basis function
  double kernel[NODES], residual[NODES], direction[NODES], product[NODES];
} fitter;

static int node_at(const int node[3]) {
  return node[0] + MAX_SIDE * (node[1] + MAX_SIDE * node[2]);
}

static void unravel(int number, int side, int index[3]) {
  for (int axis = 0; axis < 3; axis++, number /= side)
    index[axis] = number % side;
}

static int cube(int side) {
  return side * side * side;
}

static double dot(const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < NODES; i++)
    sum += a[i] * b[i];
  return sum;
}

static double profile_integral(const fitter *self) {
  double nodes[RULE_ORDER], weights[RULE_ORDER], sum = 0;
  cr_gauss_rule(RULE_ORDER, nodes, weights);
  for (int start = -self->radius; start < self->radius; start++)
    for (int i = 0; i < RULE_ORDER; i++)
      sum += weights[i] * profile_value(self->profile, start + nodes[i]);
  return sum;
}

// The kernel at one place of every voxel, with x the fastest.
static void sample_voxels(const fitter *self, const double place[3], double scale, double *values) {
  double factors[3][MAX_WIDTH];
  for (int axis = 0; axis < 3; axis++)
    for (int voxel = 0; voxel < self->width; voxel++)
      factors[axis][voxel] =
          scale * profile_value(self->profile, place[axis] + voxel - self->radius);
  for (int z = 0; z < self->width; z++)
    for (int y = 0; y < self->width; y++)
      for (int x = 0; x < self->width; x++)
        *values++ = factors[0][x] * factors[1][y] * factors[2][z];
}

static void list_cell(const fitter *self, int voxel_number, int cell, int ids[COUNT]) {
  int voxel[3];
  unravel(voxel_number, self->width, voxel);
  for (int i = 0; i < COUNT; i++)
    ids[i] = CR_SPLIT_DEGREE * node_at(voxel) + node_at(self->split.nodes[cell][i]);
}

// Integrates over one of the six tetrahedra of every voxel.
static void add_moments(fitter *self, int cell, double scale) {
  double moments[CR_MAX_TAPS][COUNT] = {0};
  for (size_t point = 0; point < self->rule.count; point++) {
    double place[3] = {0}, values[CR_MAX_TAPS];
    for (int axis = 0; axis < 3; axis++)
      for (int v = 0; v < 4; v++)
        place[axis] += self->rule.places[point][v] * self->split.corners[cell][v][axis];
    sample_voxels(self, place, scale, values);
    for (int voxel = 0; voxel < cube(self->width); voxel++) {
      const double share = self->rule.weights[point] * values[voxel];
      self->energy += share * values[voxel];
#pragma omp simd
      for (int i = 0; i < COUNT; i++)
        moments[voxel][i] += share * self->rule.basis[point * COUNT + i];
    }
  }
  for (int voxel = 0; voxel < cube(self->width); voxel++) {
    int ids[COUNT];
    list_cell(self, voxel, cell, ids);
    for (int i = 0; i < COUNT; i++)
      self->moments[ids[i]] += moments[voxel][i];
  }
}

static void multiply_by_gram(const fitter *self, const double *vector, double *product) {
  memset(product, 0, NODES * sizeof *product);
  for (int number = 0; number < CR_SPLIT_CELLS * cube(self->width); number++) {
    int ids[COUNT];
    double given[COUNT], made[COUNT];
    list_cell(self, number / CR_SPLIT_CELLS, number % CR_SPLIT_CELLS, ids);
    for (int i = 0; i < COUNT; i++)
      given[i] = vector[ids[i]];
    cr_matrix_multiply(given, self->gram, 1, COUNT, COUNT, made);
    for (int i = 0; i < COUNT; i++)
      product[ids[i]] += made[i];
  }
}

static void list_phase(const fitter *self, int phase, phase_nodes *list) {
  int shifts[3];
  unravel(phase, CR_SPLIT_DEGREE, shifts);
  for (int number = 0; number < cube(self->width); number++) {
    int node[3];
    unravel(number, self->width, node);
    for (int axis = 0; axis < 3; axis++) {
      node[axis] = CR_SPLIT_DEGREE * node[axis] + shifts[axis];
      list->offsets[list->count][axis] = (double)node[axis] / CR_SPLIT_DEGREE - self->radius;
    }
    if (node[0] && node[1] && node[2])
      list->ids[list->count++] = node_at(node);
  }
}

// Writes the nearest weights that have the sum `total` and no first moment. On a box of nodes,
// the constant and the three centred coordinates are orthogonal, so each is corrected alone.
static void constrain_phase(const phase_nodes *list, double total, const double *vector,
                            double *nearest) {
  const int count = list->count, *ids = list->ids;
  const double(*offsets)[3] = list->offsets;
  double excess = -total;
  for (int i = 0; i < count; i++)
    excess += vector[ids[i]];
  for (int i = 0; i < count; i++)
    nearest[ids[i]] = vector[ids[i]] - excess / count;
  for (int axis = 0; axis < 3; axis++) {
    double centre = 0, moment = 0, spread = 0;
    for (int i = 0; i < count; i++)
      centre += offsets[i][axis] / count;
    for (int i = 0; i < count; i++) {
      moment += nearest[ids[i]] * offsets[i][axis];
      spread += (offsets[i][axis] - centre) * (offsets[i][axis] - centre);
    }
    // A single layer of nodes lies at offset zero, and has no moment.
    for (int i = 0; i < count && spread > 0; i++)
      nearest[ids[i]] -= moment / spread * (offsets[i][axis] - centre);
  }
}

// A `total` of 1 gives the nearest kernel that is allowed, and 0 the nearest such change to one.
static void constrain(const fitter *self, double total, const double *vector, double *nearest) {
  memset(nearest, 0, NODES * sizeof *nearest);
  // Such a profile is zero at every sample but its own.
  const cr_profile_shape shape = self->profile->shape;
  const bool interpolates = shape == CR_CATMULL_ROM || shape == CR_WINDOWED_SINC ||
                            (shape == CR_MITCHELL_NETRAVALI && self->profile->b == 0);
  if (interpolates)
    nearest[CR_SPLIT_DEGREE * self->radius * node_at((int[3]){1, 1, 1})] = total;
  for (int phase = interpolates; phase < CR_PHASES; phase++)
    constrain_phase(self->phases + phase, total, vector, nearest);
}

static void solve(fitter *self) {
  constrain(self, 1, self->moments, self->kernel);
  multiply_by_gram(self, self->kernel, self->product);
  for (int i = 0; i < NODES; i++)
    self->product[i] = self->moments[i] - self->product[i];
  constrain(self, 0, self->product, self->residual);
  const double goal = 1e-18 * dot(self->moments, self->moments);
  double size = dot(self->residual, self->residual), before = size;
  for (int step = 0; step < MAX_STEPS && size > goal; step++) {
    for (int i = 0; i < NODES; i++)
      self->direction[i] = self->residual[i] + size / before * self->direction[i];
    multiply_by_gram(self, self->direction, self->product);
    const double length = size / dot(self->direction, self->product);
    for (int i = 0; i < NODES; i++) {
      self->kernel[i] += length * self->direction[i];
      self->product[i] = self->residual[i] - length * self->product[i];
    }
    constrain(self, 0, self->product, self->residual);
    before = size;
    size = dot(self->residual, self->residual);
  }
}

static double relative_error(fitter *self) {
  multiply_by_gram(self, self->kernel, self->product);
  const double square =
      self->energy - 2 * dot(self->kernel, self->moments) + dot(self->kernel, self->product);
  return sqrt(cr_max(square, 0) / self->energy);
}

static void lay_out(const fitter *self, cr_stencil *stencil) {
  for (int phase = 0; phase < CR_PHASES; phase++) {
    double negative = 0;
    for (int tap = 0; tap < cube(self->width); tap++) {
      int shifts[3], node[3];
      unravel(phase, CR_SPLIT_DEGREE, shifts);
      unravel(tap, self->width, node);
      // The kernel is centred on the tap, so later taps meet earlier nodes.
      for (int axis = 0; axis < 3; axis++)
        node[axis] = CR_SPLIT_DEGREE * (self->width - 1 - node[axis]) + shifts[axis];
      stencil->weights[tap][phase] = (float)self->kernel[node_at(node)];
      negative += cr_max(-self->kernel[node_at(node)], 0);
    }
    stencil->overshoot = cr_max(stencil->overshoot, negative);
  }
  stencil->overshoot += 1e-4; // the rounding of a sum in floats
}

static cr_status fit(fitter *self, cr_stencil *stencil, cr_report *report) {
  cr_basis basis;
  cr_basis_init(&basis, CR_SPLIT_DEGREE);
  cr_basis_gram(&basis, self->gram);
  cr_voxel_split_init(&self->split, true);
  CR_TRY(cr_rule_init(&self->rule, RULE_ORDER, &basis, report));
  const double scale = 1 / profile_integral(self);
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++)
    add_moments(self, cell, scale);
  for (int phase = 0; phase < CR_PHASES; phase++)
    list_phase(self, phase, self->phases + phase);
  solve(self);
  *stencil = (cr_stencil){.radius = self->radius, .error = relative_error(self)};
  lay_out(self, stencil);
  return CR_OK;
}

cr_status cr_stencil_fit(cr_stencil *stencil, const cr_profile *profile, cr_report *report) {
  CR_TRY(check_profile(profile, report));
  fitter *self;
  CR_TRY(CR_ALLOCATE(self, 1, report));
  self->profile = profile;
  self->radius = has_own_radius(profile) ? profile->radius : 2;
  self->width = 2 * self->radius;
  const cr_status status = fit(self, stencil, report);
  cr_rule_release(&self->rule);
  free(self);
  return status;
}
