#include "Scene/Look/look.h"

#include "Common/vector.h"
#include "Scene/prepared.h"

#include <stdlib.h>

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
    cr_sieve_add(&surfaces->sieve, value - margin, value + margin);
  }
  return CR_OK;
}

cr_surfaces_outlook cr_surfaces_judge(const cr_surfaces *surfaces, const cr_scene *scene) {
  if (scene->degrees[1] == 0)
    return CR_CONSTANT_CELLS;
  const bool reached = cr_sieve_passes(&surfaces->sieve, (float)scene->stored_range[0],
                                       (float)scene->stored_range[1]);
  return reached || surfaces->opacity == 0 ? CR_SURFACES_MAY_SHOW : CR_NO_VALUE_IN_RANGE;
}
