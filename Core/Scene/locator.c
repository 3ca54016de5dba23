#include "Scene/locator.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

enum { MAX_DEPTH = 64 };

cr_status cr_locator_init(cr_locator *locator, const cr_scene *scene, cr_report *report) {
  *locator = (cr_locator){.scene = scene, .leaves = 1};
  if (!scene->summary.drawn_cells)
    return CR_FAIL(report, CR_BAD_INPUT,
                   scene->summary.solid_cells
                       ? "Every 3D cell of the data is hidden, NaN or without volume."
                       : "The data has no 3D cells.");
  const cr_packer *packer = &scene->packer;
  while (locator->leaves < packer->count)
    locator->leaves *= 2;
  CR_TRY(CR_ALLOCATE(locator->bounds, 2 * locator->leaves, report));
  double volume = 0;
  for (size_t node = 2 * locator->leaves - 1; node > 0; node--) {
    double *bounds = locator->bounds[node];
    cr_bounds_clear(bounds);
    if (node < locator->leaves) {
      cr_bounds_merge(bounds, locator->bounds[2 * node]);
      cr_bounds_merge(bounds, locator->bounds[2 * node + 1]);
    } else if (node - locator->leaves < packer->count) {
      cr_bounds_merge(bounds, packer->pieces[node - locator->leaves].bounds);
      volume += (bounds[1] - bounds[0]) * (bounds[3] - bounds[2]) * (bounds[5] - bounds[4]);
    }
  }
  locator->spacing = packer->cells ? cbrt(volume / (double)packer->cells) : 1;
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
  cr_site *hint;
} search;

// True when the point lies in the cell.
static bool try_cell(search *self, const cr_piece *piece, int cell) {
  double bounds[6], place[3];
  cr_site_bounds(piece, cell, bounds);
  if (squared_distance(bounds, self->point) > self->reach)
    return false;
  cr_site site;
  cr_site_init(&site, piece, cell);
  memcpy(place, self->point, sizeof place);
  if (self->attracts)
    cr_site_attract(&site, place);
  const double distance = cr_distance(place, self->point);
  const double value = distance * distance <= self->reach ? cr_site_sample(&site, place) : NAN;
  if (isnan(value))
    return false;
  self->value = value;
  *self->hint = site;
  self->reach = distance * distance;
  return distance == 0;
}

static double descend(const cr_locator *locator, search self) {
  size_t stack[MAX_DEPTH] = {1};
  for (int top = 1; top > 0;) {
    const size_t node = stack[--top];
    if (squared_distance(locator->bounds[node], self.point) > self.reach)
      continue;
    if (node < locator->leaves) {
      const bool second_is_nearer =
          self.attracts && squared_distance(locator->bounds[2 * node + 1], self.point) <
                               squared_distance(locator->bounds[2 * node], self.point);
      stack[top++] = 2 * node + !second_is_nearer;
      stack[top++] = 2 * node + second_is_nearer;
      continue;
    }
    const cr_piece *piece = &locator->scene->packer.pieces[node - locator->leaves];
    for (int cell = 0; cell < piece->count && !piece->negative; cell++)
      if (try_cell(&self, piece, cell))
        return self.value;
  }
  return self.value;
}

double cr_locator_sample(const cr_locator *locator, const double point[3], cr_site *hint) {
  double value = hint->piece ? cr_site_sample(hint, point) : NAN;
  if (isnan(value)) {
    const double slack = 1e-9 * locator->spacing;
    value = descend(locator, (search){point, false, slack * slack, NAN, hint});
  }
  return value * locator->scene->units[CR_ATTENUATION];
}

double cr_locator_sample_nearest(const cr_locator *locator, const double point[3], cr_site *hint) {
  double value = cr_locator_sample(locator, point, hint);
  if (isnan(value))
    value = descend(locator, (search){point, true, 1e300, NAN, hint}) *
            locator->scene->units[CR_ATTENUATION];
  return isnan(value) ? locator->scene->ranges[CR_ATTENUATION][0] : value;
}

void cr_locator_visit(const cr_locator *locator, cr_visitor *visit, void *context) {
  const cr_packer *packer = &locator->scene->packer;
  for (size_t i = 0; i < packer->count; i++)
    for (int cell = 0; cell < packer->pieces[i].count; cell++) {
      cr_site site;
      cr_site_init(&site, &packer->pieces[i], cell);
      cr_site_visit(&site, locator->scene->units[CR_ATTENUATION], visit, context);
    }
}
