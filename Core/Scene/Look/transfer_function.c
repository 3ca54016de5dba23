#include "Scene/Look/transfer_function.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Look/active_ranges.h"
#include "Scene/Look/look.h"
#include "Scene/prepared.h"

#include <stdlib.h>
#include <string.h>

static cr_status fill(cr_transfer_function *self, const cr_scene *scene, const cr_map *colour,
                      const cr_map *opacity, cr_report *report) {
  const double cells = cr_bounds_diagonal(scene->summary.bounds) / self->unit_distance;
  const double faint = 1e-3 / cr_max(cells, 1);
  CR_TRY(cr_ramp_init(&self->ramps[0],
                      &(cr_ramp_source){self->separate ? NULL : colour, opacity, scene->units[0],
                                        scene->offsets[0], faint},
                      report));
  const cr_ramp *ramp = &self->ramps[0];
  const float *values = ramp->rows[CR_KNOT_VALUE], *opacities = ramp->rows[CR_KNOT_OPACITY];
  for (int i = 0; i + 1 < ramp->count; i++) {
    if (opacities[i] > 0 || opacities[i + 1] > 0)
      cr_ranges_add(&self->active, values[i], values[i + 1]);
    self->highest_opacity = fmaxf(self->highest_opacity, opacities[i]);
  }
  cr_patchwork_init(&self->patchwork, ramp,
                    (float)((scene->ranges[0][0] - scene->offsets[0]) / scene->units[0]),
                    (float)((scene->ranges[0][1] - scene->offsets[0]) / scene->units[0]));
  return self->separate
             ? cr_ramp_init(&self->ramps[1],
                            &(cr_ramp_source){colour, NULL, scene->units[1], scene->offsets[1]},
                            report)
             : CR_OK;
}

cr_status cr_transfer_function_create(cr_transfer_function **transfer, const cr_scene *scene,
                                      const cr_map *colour, const cr_map *opacity,
                                      double unit_distance, cr_report *report) {
  *transfer = NULL;
  if (!(unit_distance > 0 && unit_distance < INFINITY))
    return CR_FAIL(report, CR_BAD_INPUT, "ScalarOpacityUnitDistance must be positive, not %g.",
                   unit_distance);
  CR_TRY(CR_ALLOCATE(*transfer, 1, report));
  (*transfer)->separate = scene->has_secondary;
  (*transfer)->straight = scene->highest_degree <= 1;
  (*transfer)->unit_distance = unit_distance;
  const cr_status status = fill(*transfer, scene, colour, opacity, report);
  if (status != CR_OK) {
    cr_transfer_function_destroy(*transfer);
    *transfer = NULL;
  }
  return status;
}

void cr_transfer_function_destroy(cr_transfer_function *transfer) {
  for (int field = 0; transfer && field < CR_FIELDS; field++)
    free(transfer->ramps[field].rows[0]);
  free(transfer);
}

bool cr_transfer_shows(const cr_transfer_function *transfer, const cr_scene *scene) {
  if (scene->shared)
    return cr_ranges_overlap(&transfer->active, (float)scene->stored_range[0],
                             (float)scene->stored_range[1]);
  for (size_t i = 0; i < scene->leaves.count; i++) {
    const float *range = scene->leaves.at[i].range;
    if (cr_ranges_overlap(&transfer->active, range[0], range[1]))
      return true;
  }
  return false;
}

void cr_ranges_add(cr_active_ranges *active, float low, float high) {
  float ranges[CR_MAX_ACTIVE_RANGES + 1][2];
  const int last = active->count;
  memcpy(ranges, active->ranges, sizeof active->ranges);
  ranges[last][0] = low;
  ranges[last][1] = high;
  int closing = last;
  for (int i = 1; i < last; i++)
    if (ranges[i][0] - ranges[i - 1][1] < ranges[closing][0] - ranges[closing - 1][1])
      closing = i;
  if (last == CR_MAX_ACTIVE_RANGES || (last > 0 && low <= ranges[last - 1][1])) {
    ranges[closing - 1][1] = ranges[closing][1];
    memmove(ranges + closing, ranges + closing + 1, (size_t)(last - closing) * sizeof *ranges);
  } else {
    active->count++;
  }
  memcpy(active->ranges, ranges, sizeof active->ranges);
}

// In stored units. A cell whose bounds come this close may touch the value, as far as floats tell.
#define MARGIN 4e-6F

static int by_value(const void *a, const void *b) {
  return (((const float *)a)[3] > ((const float *)b)[3]) -
         (((const float *)a)[3] < ((const float *)b)[3]);
}

static void add_level(cr_surfaces *self, const cr_scene *scene, double value, const cr_map *map) {
  const double stored = (value - scene->offsets[0]) / scene->units[0];
  if (fabs(stored) > CR_STORED_NAN / 2)
    return;
  for (int i = 0; i < self->count; i++)
    if (self->levels[i][3] == (float)stored)
      return;
  double colour[3];
  map->evaluate(map->context, value, colour);
  for (int k = 0; k < 4; k++)
    self->levels[self->count][k] = (float)(k < 3 ? cr_clamp(colour[k], 0, 1) : stored);
  self->count++;
}

cr_status cr_surfaces_init(cr_surfaces *surfaces, const cr_scene *scene, const double *values,
                           size_t count, const cr_map *colour, double opacity, cr_report *report) {
  *surfaces = (cr_surfaces){.opacity = (float)cr_clamp(opacity, 0, 1)};
  if (count > CR_MAX_ISOVALUES)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu isovalues are more than the limit of %d.", count,
                   CR_MAX_ISOVALUES);
  if (!cr_all_finite(values, (int)count) || isnan(opacity))
    return CR_FAIL(report, CR_BAD_INPUT, "Isovalues and their opacity must be finite.");
  for (size_t i = 0; i < count; i++)
    add_level(surfaces, scene, values[i], colour);
  if (!count)
    add_level(surfaces, scene, scene->ranges[0][0] / 2 + scene->ranges[0][1] / 2, colour);
  qsort(surfaces->levels, (size_t)surfaces->count, sizeof *surfaces->levels, by_value);
  for (int i = 0; i < surfaces->count && opacity > 0; i++) {
    const float value = surfaces->levels[i][3], margin = MARGIN * fmaxf(fabsf(value), 1);
    cr_ranges_add(&surfaces->active, value - margin, value + margin);
  }
  return CR_OK;
}

cr_surfaces_outlook cr_surfaces_judge(const cr_surfaces *surfaces, const cr_scene *scene) {
  if (scene->highest_degree == 0)
    return CR_CONSTANT_CELLS;
  const bool reached = cr_ranges_overlap(&surfaces->active, (float)scene->stored_range[0],
                                         (float)scene->stored_range[1]);
  return reached || surfaces->opacity == 0 ? CR_SURFACES_MAY_SHOW : CR_NO_VALUE_IN_RANGE;
}
