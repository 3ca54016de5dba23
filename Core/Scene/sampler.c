#include "Scene/sampler.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

// A scene holds nothing without volume, so every frame has a dual.
static void start_sampler(cr_sampler *sampler, const cr_leaf *leaf, int cell) {
  const cr_geometry *geometry = cr_geometries[leaf->kind];
  sampler->leaf = leaf;
  sampler->cell = cell;
  sampler->frame = geometry->frame(leaf, cell);
  memset(sampler->dual, 0, sizeof sampler->dual);
  (void)cr_dual_basis(sampler->frame.axes, sampler->dual);
  if (geometry->start_sampler)
    geometry->start_sampler(sampler);
}

static void from_local(const cr_sampler *sampler, const double local[3], double point[3]) {
  memcpy(point, sampler->frame.origin, sizeof sampler->frame.origin);
  for (int k = 0; k < 3; k++)
    cr_add_scaled(point, local[k], sampler->frame.axes[k], point);
}

// The stored value. NaN where the point is outside, or in an empty voxel.
static double sample(const cr_sampler *sampler, const double point[3]) {
  const cr_geometry *geometry = cr_geometries[sampler->leaf->kind];
  double local[3];
  cr_coordinates(sampler->dual, sampler->frame.origin, point, local);
  return geometry->holds(sampler, local) ? geometry->evaluate(sampler, local) : NAN;
}

enum { MAX_DEPTH = 64 };

cr_status cr_locator_init(cr_locator *locator, const cr_scene *scene, cr_report *report) {
  *locator = (cr_locator){.scene = scene, .width = 1};
  if (scene->for_looks)
    return CR_FAIL(report, CR_BAD_INPUT, "A scene for volume rendering cannot be sampled.");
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
  size_t cells = 0;
  for (size_t node = 2 * locator->width - 1; node > 0; node--) {
    double *bounds = locator->bounds[node];
    cr_bounds_clear(bounds);
    if (node < locator->width) {
      cr_bounds_merge(bounds, locator->bounds[2 * node]);
      cr_bounds_merge(bounds, locator->bounds[2 * node + 1]);
    } else if (node - locator->width < leaves->count && leaves->at[node - locator->width].present) {
      cells += leaves->at[node - locator->width].present_count;
      cr_bounds_merge(bounds, leaves->at[node - locator->width].bounds);
      volume += (bounds[1] - bounds[0]) * (bounds[3] - bounds[2]) * (bounds[5] - bounds[4]);
    }
  }
  locator->spacing = cells ? cbrt(volume / (double)cells) : 1;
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
  bool clamps;  // the point into each cell, to find the nearest
  double reach; // the squared distance within which cells are still tried
  double value;
  cr_sampler *hint;
} search;

// True when the point lies in the cell.
static bool try_cell(search *self, const cr_leaf *leaf, int cell) {
  const cr_geometry *geometry = cr_geometries[leaf->kind];
  double corners[8][3], bounds[6], place[3], local[3];
  geometry->corners(leaf, cell, corners);
  cr_bounds_of(corners, geometry->corner_count, bounds);
  if (squared_distance(bounds, self->point) > self->reach)
    return false;
  cr_sampler sampler;
  start_sampler(&sampler, leaf, cell);
  memcpy(place, self->point, sizeof place);
  if (self->clamps) {
    cr_coordinates(sampler.dual, sampler.frame.origin, place, local);
    geometry->clamp(&sampler, local);
    from_local(&sampler, local, place);
  }
  const double distance = cr_distance(place, self->point);
  const double value = distance * distance <= self->reach ? sample(&sampler, place) : NAN;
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
          self.clamps && squared_distance(locator->bounds[2 * node + 1], self.point) <
                             squared_distance(locator->bounds[2 * node], self.point);
      stack[top++] = 2 * node + !second_is_nearer;
      stack[top++] = 2 * node + second_is_nearer;
      continue;
    }
    const cr_leaf *leaf = &locator->scene->leaves.at[node - locator->width];
    for (unsigned rest = leaf->negative ? 0 : leaf->present; rest; rest &= rest - 1)
      if (try_cell(&self, leaf, __builtin_ctz(rest)))
        return self.value;
  }
  return self.value;
}

double cr_locator_sample(const cr_locator *locator, const double point[3], cr_sampler *hint) {
  double value = hint->leaf ? sample(hint, point) : NAN;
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
    for (unsigned rest = leaves->at[i].present; rest; rest &= rest - 1) {
      const cr_leaf *leaf = &leaves->at[i];
      const cr_geometry *geometry = cr_geometries[leaf->kind];
      cr_sampler sampler;
      start_sampler(&sampler, leaf, __builtin_ctz(rest));
      double local[3], point[3];
      for (uint32_t node = 0; geometry->find_node(&sampler, node, local); node++) {
        from_local(&sampler, local, point);
        const double value = geometry->evaluate(&sampler, local);
        if (!isnan(value))
          visit(context, point, value * locator->scene->units[CR_ATTENUATION]);
      }
    }
}
