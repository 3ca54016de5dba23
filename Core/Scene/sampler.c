#include "Scene/sampler.h"

#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Images/lattice.h"
#include "Scene/leaf.h"

#include <string.h>

// A point on a face belongs to the cell, whichever way it was rounded.
#define SLACK 1e-9

static void get_corner(const cr_leaf *group, int cell, int corner, double point[3]) {
  const cr_group_row(*rows)[3] = group->geometry;
  for (int k = 0; k < 3; k++)
    point[k] = rows[corner][k][cell];
}

void cr_sampler_bounds(const cr_leaf *leaf, int cell, double bounds[6]) {
  if (leaf->shape == CR_VOXELS) {
    memcpy(bounds, leaf->bounds, sizeof leaf->bounds);
    return;
  }
  cr_bounds_clear(bounds);
  for (int v = 0; v < cr_leaf_corner_count(leaf); v++) {
    double corner[3];
    get_corner(leaf, cell, v, corner);
    cr_bounds_add(bounds, corner);
  }
}

static void to_local(const cr_sampler *sampler, const double point[3], double local[3]) {
  double offset[3];
  cr_subtract(point, sampler->origin, offset);
  for (int k = 0; k < 3; k++)
    local[k] = cr_dot(sampler->dual[k], offset);
}

// A scene holds nothing without volume, so every frame has a dual.
void cr_sampler_init(cr_sampler *sampler, const cr_leaf *leaf, int cell) {
  sampler->leaf = leaf;
  sampler->cell = cell;
  const cr_hexahedron_frame frame = cr_leaf_frame(leaf, cell);
  memcpy(sampler->origin, frame.centre, sizeof sampler->origin);
  memcpy(sampler->axes, frame.axes, sizeof sampler->axes);
  (void)cr_dual_basis(sampler->axes, sampler->dual);
  if (leaf->shape != CR_HEXAHEDRA)
    return;
  double corner[3], local[8][3];
  for (int v = 0; v < 8; v++) {
    get_corner(leaf, cell, v, corner);
    to_local(sampler, corner, local[v]);
    cr_add_scaled(local[v], SLACK, local[v], local[v]);
  }
  sampler->folds = (unsigned)((const cr_hexahedra *)leaf->geometry)->folds[cell];
  cr_hexahedron_find_planes(local, false, sampler->folds, sampler->planes);
}

static void from_local(const cr_sampler *sampler, const double local[3], double point[3]) {
  memcpy(point, sampler->origin, sizeof sampler->origin);
  for (int k = 0; k < 3; k++)
    cr_add_scaled(point, local[k], sampler->axes[k], point);
}

static double sample_voxels(const cr_leaf *leaf, const double local[3]) {
  const cr_voxels *voxels = leaf->geometry;
  const int *size = voxels->grid.size;
  const size_t strides[3] = {1, (size_t)size[0], (size_t)size[0] * (size_t)size[1]};
  size_t first = 0;
  double u[3];
  for (int k = 0; k < 3; k++) {
    if (!(local[k] >= -1e3 * SLACK && local[k] <= size[k] - 1 + 1e3 * SLACK))
      return NAN;
    const int voxel = (int)cr_min(local[k], size[k] - 2);
    first += (size_t)voxel * strides[k];
    u[k] = local[k] - voxel;
  }
  if (voxels->is_lattice)
    return cr_lattice_sample(leaf, local);
  const float *values = leaf->terms[CR_ATTENUATION] + first;
  if (voxels->presence && voxels->presence[first] == 0)
    return NAN;
  if (leaf->degrees[CR_ATTENUATION] == 0)
    return *values;
  double edges[4];
  for (size_t edge = 0; edge < 4; edge++) {
    const float *ends = values + (edge & 1) * strides[1] + (edge >> 1) * strides[2];
    edges[edge] = ends[0] + u[0] * ((double)ends[1] - ends[0]);
  }
  const double bottom = edges[0] + u[1] * (edges[1] - edges[0]);
  return bottom + u[2] * (edges[2] + u[1] * (edges[3] - edges[2]) - bottom);
}

static double evaluate(const cr_sampler *sampler, const double local[3]) {
  const cr_leaf *leaf = sampler->leaf;
  if (leaf->shape == CR_VOXELS)
    return sample_voxels(leaf, local);
  const float *terms = cr_leaf_terms(leaf, CR_ATTENUATION, sampler->cell);
  if (leaf->shape == CR_TETRAHEDRA || leaf->degrees[CR_ATTENUATION] == 0)
    return cr_horner_evaluate(leaf->degrees[CR_ATTENUATION], terms, local);
  double sum = 0;
  for (int t = 0; t < 8; t++)
    sum += terms[t] * (t & 1 ? local[0] : 1) * (t & 2 ? local[1] : 1) * (t & 4 ? local[2] : 1);
  return sum;
}

double cr_sampler_sample(const cr_sampler *sampler, const double point[3]) {
  double local[3];
  to_local(sampler, point, local);
  if (sampler->leaf->shape == CR_TETRAHEDRA &&
      !(cr_min(cr_min(local[0], local[1]), cr_min(local[2], 1 - local[0] - local[1] - local[2])) >=
        -SLACK))
    return NAN;
  if (sampler->leaf->shape == CR_HEXAHEDRA &&
      !cr_hexahedron_holds(sampler->planes, sampler->folds, local))
    return NAN;
  return evaluate(sampler, local);
}

void cr_sampler_attract(const cr_sampler *sampler, double point[3]) {
  double local[3];
  to_local(sampler, point, local);
  if (sampler->leaf->shape == CR_VOXELS) {
    const cr_voxels *voxels = sampler->leaf->geometry;
    for (int k = 0; k < 3; k++)
      local[k] = cr_clamp(local[k], 0, voxels->grid.size[k] - 1);
  } else if (sampler->leaf->shape == CR_HEXAHEDRA) {
    for (int k = 0; k < 3; k++)
      local[k] = cr_clamp(local[k], -1, 1);
    for (int step = 0; step < 1000 && !cr_hexahedron_holds(sampler->planes, sampler->folds, local);
         step++)
      cr_add_scaled(local, -0.01, local, local);
  } else {
    // A little way in, so that rounding cannot leave the point outside.
    const double least = 1e-6;
    double sum = cr_max(1 - local[0] - local[1] - local[2], least);
    for (int k = 0; k < 3; k++)
      sum += local[k] = cr_max(local[k], least);
    for (int k = 0; k < 3; k++)
      local[k] /= sum;
  }
  from_local(sampler, local, point);
}

static void visit_local(const cr_sampler *sampler, const double local[3], double unit,
                        cr_visitor *visit, void *context) {
  double point[3];
  from_local(sampler, local, point);
  const double value = evaluate(sampler, local) * unit;
  if (!isnan(value))
    visit(context, point, value);
}

void cr_sampler_visit(const cr_sampler *sampler, double unit, cr_visitor *visit, void *context) {
  if (sampler->leaf->shape == CR_HEXAHEDRA) {
    for (int v = 0; v < 8; v++) {
      double corner[3], local[3];
      get_corner(sampler->leaf, sampler->cell, v, corner);
      to_local(sampler, corner, local);
      visit_local(sampler, local, unit, visit, context);
    }
    return;
  }
  if (sampler->leaf->shape == CR_TETRAHEDRA) {
    static const double places[5][3] = {{0.25, 0.25, 0.25}, {0}, {1}, {0, 1}, {0, 0, 1}};
    for (int p = 0; p < 5; p++)
      visit_local(sampler, places[p], unit, visit, context);
    return;
  }
  const cr_voxels *voxels = sampler->leaf->geometry;
  const int *size = voxels->grid.size, constant = sampler->leaf->degrees[CR_ATTENUATION] == 0;
  for (int centred = constant; centred <= (constant || voxels->is_lattice); centred++) {
    const double shift = centred / 2.0;
    for (int k = 0; k < size[2] - centred; k++)
      for (int j = 0; j < size[1] - centred; j++)
        for (int i = 0; i < size[0] - centred; i++)
          visit_local(sampler, (const double[3]){i + shift, j + shift, k + shift}, unit, visit,
                      context);
  }
}

enum { MAX_DEPTH = 64 };

cr_status cr_locator_init(cr_locator *locator, const cr_scene *scene, cr_report *report) {
  *locator = (cr_locator){.scene = scene, .width = 1};
  if (!scene->summary.drawn_cells)
    return CR_FAIL(report, CR_BAD_INPUT,
                   scene->summary.solid_cells
                       ? "Every 3D cell of the data is hidden, NaN or without volume."
                       : "The data has no 3D cells.");
  const cr_leaves *leaves = &scene->leaves;
  while (locator->width < leaves->count)
    locator->width *= 2;
  CR_TRY(CR_ALLOCATE(locator->bounds, 2 * locator->width, report));
  double volume = 0;
  for (size_t node = 2 * locator->width - 1; node > 0; node--) {
    double *bounds = locator->bounds[node];
    cr_bounds_clear(bounds);
    if (node < locator->width) {
      cr_bounds_merge(bounds, locator->bounds[2 * node]);
      cr_bounds_merge(bounds, locator->bounds[2 * node + 1]);
    } else if (node - locator->width < leaves->count) {
      cr_bounds_merge(bounds, leaves->at[node - locator->width].bounds);
      volume += (bounds[1] - bounds[0]) * (bounds[3] - bounds[2]) * (bounds[5] - bounds[4]);
    }
  }
  locator->spacing = leaves->cells ? cbrt(volume / (double)leaves->cells) : 1;
  return CR_OK;
}

void cr_locator_release(cr_locator *locator) {
  free(locator->bounds);
  locator->bounds = NULL;
}

static double squared_distance(const double bounds[6], const double point[3]) {
  double sum = 0;
  for (int k = 0; k < 3; k++) {
    const double gap = cr_max(cr_max(bounds[2 * k] - point[k], point[k] - bounds[2 * k + 1]), 0);
    sum += gap * gap;
  }
  return sum;
}

typedef struct {
  const double *point;
  bool attracts;
  double reach; // the squared distance within which cells are still tried
  double value;
  cr_sampler *hint;
} search;

// True when the point lies in the cell.
static bool try_cell(search *self, const cr_leaf *leaf, int cell) {
  double bounds[6], place[3];
  cr_sampler_bounds(leaf, cell, bounds);
  if (squared_distance(bounds, self->point) > self->reach)
    return false;
  cr_sampler sampler;
  cr_sampler_init(&sampler, leaf, cell);
  memcpy(place, self->point, sizeof place);
  if (self->attracts)
    cr_sampler_attract(&sampler, place);
  const double distance = cr_distance(place, self->point);
  const double value =
      distance * distance <= self->reach ? cr_sampler_sample(&sampler, place) : NAN;
  if (isnan(value))
    return false;
  self->value = value;
  *self->hint = sampler;
  self->reach = distance * distance;
  return distance == 0;
}

static double descend(const cr_locator *locator, search self) {
  size_t stack[MAX_DEPTH] = {1};
  for (int top = 1; top > 0;) {
    const size_t node = stack[--top];
    if (squared_distance(locator->bounds[node], self.point) > self.reach)
      continue;
    if (node < locator->width) {
      const bool second_is_nearer =
          self.attracts && squared_distance(locator->bounds[2 * node + 1], self.point) <
                               squared_distance(locator->bounds[2 * node], self.point);
      stack[top++] = 2 * node + !second_is_nearer;
      stack[top++] = 2 * node + second_is_nearer;
      continue;
    }
    const cr_leaf *leaf = &locator->scene->leaves.at[node - locator->width];
    for (int cell = 0; cell < leaf->count && !leaf->negative; cell++)
      if (try_cell(&self, leaf, cell))
        return self.value;
  }
  return self.value;
}

double cr_locator_sample(const cr_locator *locator, const double point[3], cr_sampler *hint) {
  double value = hint->leaf ? cr_sampler_sample(hint, point) : NAN;
  if (isnan(value)) {
    const double slack = 1e-9 * locator->spacing;
    value = descend(locator, (search){point, false, slack * slack, NAN, hint});
  }
  return value * locator->scene->units[CR_ATTENUATION];
}

double cr_locator_sample_nearest(const cr_locator *locator, const double point[3],
                                 cr_sampler *hint) {
  double value = cr_locator_sample(locator, point, hint);
  if (isnan(value))
    value = descend(locator, (search){point, true, 1e300, NAN, hint}) *
            locator->scene->units[CR_ATTENUATION];
  return isnan(value) ? locator->scene->ranges[CR_ATTENUATION][0] : value;
}

void cr_locator_visit(const cr_locator *locator, cr_visitor *visit, void *context) {
  const cr_leaves *leaves = &locator->scene->leaves;
  for (size_t i = 0; i < leaves->count; i++)
    for (int cell = 0; cell < leaves->at[i].count; cell++) {
      cr_sampler sampler;
      cr_sampler_init(&sampler, &leaves->at[i], cell);
      cr_sampler_visit(&sampler, locator->scene->units[CR_ATTENUATION], visit, context);
    }
}
