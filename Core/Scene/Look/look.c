#include "Scene/Look/look.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

// A cell whose bounds come this close may touch an isovalue, as far as floats tell.
#define MARGIN 4e-6F

// The range lies after all earlier ones. When there is no room, the narrowest gap closes.
static void add_range(cr_active_ranges *active, float low, float high) {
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

static double to_stored(const cr_scene *scene, double value) {
  return (value - scene->offsets[CR_PRIMARY]) / scene->units[CR_PRIMARY];
}

static bool is_reached(const cr_active_ranges *active, const cr_scene *scene) {
  return cr_ranges_overlap(active, (float)scene->stored_range[0], (float)scene->stored_range[1]);
}

static cr_status check_map(const cr_map *map, const char *name, cr_report *report) {
  return map->evaluate && (map->nodes || !map->node_count)
             ? CR_OK
             : CR_FAIL(report, CR_BAD_INPUT, "The %s map has no function, or no nodes.", name);
}

static cr_status make_transfer_function(cr_look *look, const cr_scene *scene,
                                        const cr_look_options *options, cr_report *report) {
  cr_transfer_function *self = &look->transfer;
  CR_TRY(check_map(&options->opacity, "opacity", report));
  if (!(options->unit_distance > 0 && options->unit_distance < INFINITY))
    return CR_FAIL(report, CR_BAD_INPUT, "ScalarOpacityUnitDistance must be positive, not %g.",
                   options->unit_distance);
  self->separate = scene->has_secondary;
  self->straight = scene->highest_degree <= 1;
  self->unit_distance = options->unit_distance;
  const double distances = cr_bounds_diagonal(scene->summary.bounds) / self->unit_distance;
  const cr_ramp_source sources[CR_FIELDS] = {
      {self->separate ? NULL : &options->colour, &options->opacity, scene->units[0],
       scene->offsets[0], 1e-3 / cr_max(distances, 1)},
      {&options->colour, NULL, scene->units[1], scene->offsets[1]}};
  for (int field = 0; field <= self->separate; field++)
    CR_TRY(cr_ramp_init(&self->ramps[field], &sources[field], report));
  const cr_ramp *ramp = &self->ramps[CR_PRIMARY];
  const float *values = ramp->rows[CR_KNOT_VALUE], *opacities = ramp->rows[CR_KNOT_OPACITY];
  for (int i = 0; i + 1 < ramp->count; i++) {
    if (opacities[i] > 0 || opacities[i + 1] > 0)
      add_range(&look->active, values[i], values[i + 1]);
    self->highest_opacity = fmaxf(self->highest_opacity, opacities[i]);
  }
  cr_patch_table_init(&self->patch_table, ramp, (float)to_stored(scene, scene->ranges[0][0]),
                      (float)to_stored(scene, scene->ranges[0][1]));

  // The cells of other ranks are known only by the range of all.
  bool shows = scene->shared && is_reached(&look->active, scene);
  for (size_t i = 0; i < scene->leaves.count && !shows; i++)
    shows = cr_ranges_overlap(&look->active, scene->leaves.at[i].range[0],
                              scene->leaves.at[i].range[1]);
  look->hint = shows ? CR_MAY_SHOW : CR_TRANSPARENT;
  return CR_OK;
}

static int by_value(const void *a, const void *b) {
  return (((const float *)a)[3] > ((const float *)b)[3]) -
         (((const float *)a)[3] < ((const float *)b)[3]);
}

static void add_level(cr_isovalues *self, const cr_scene *scene, double value, const cr_map *map) {
  const double stored = to_stored(scene, value);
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

static cr_status make_isovalues(cr_look *look, const cr_scene *scene,
                                const cr_look_options *options, cr_report *report) {
  cr_isovalues *self = &look->isovalues;
  const size_t count = options->isovalue_count;
  if (count > CR_MAX_ISOVALUES)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu isovalues are more than the limit of %d.", count,
                   CR_MAX_ISOVALUES);
  if ((count && !options->isovalues) || !cr_all_finite(options->isovalues, (int)count) ||
      isnan(options->surface_opacity))
    return CR_FAIL(report, CR_BAD_INPUT, "Isovalues and their opacity must be finite.");
  if (scene->has_secondary)
    return CR_FAIL(report, CR_BAD_INPUT, "Isosurfaces take a scene without opacity_scalars.");
  self->opacity = (float)cr_clamp(options->surface_opacity, 0, 1);
  for (size_t i = 0; i < count; i++)
    add_level(self, scene, options->isovalues[i], &options->colour);
  if (!count)
    add_level(self, scene, scene->ranges[0][0] / 2 + scene->ranges[0][1] / 2, &options->colour);
  qsort(self->levels, (size_t)self->count, sizeof *self->levels, by_value);
  for (int i = 0; i < self->count && self->opacity > 0; i++) {
    const float value = self->levels[i][3], margin = MARGIN * fmaxf(fabsf(value), 1);
    add_range(&look->active, value - margin, value + margin);
  }
  look->hint = scene->highest_degree == 0                               ? CR_CONSTANT_CELLS
               : is_reached(&look->active, scene) || self->opacity == 0 ? CR_MAY_SHOW
                                                                        : CR_NO_VALUE_IN_RANGE;
  return CR_OK;
}

static cr_status fill(cr_look *look, const cr_scene *scene, const cr_look_options *given,
                      cr_report *report) {
  cr_look_options options;
  CR_TRY(CR_READ_SIZED(options, given, cr_look_options, report));
  if (!scene->for_looks)
    return CR_FAIL(report, CR_BAD_INPUT, "The scene is for radiographs. Update it with for_looks.");
  if ((unsigned)options.mode > CR_ISOSURFACE)
    return CR_FAIL(report, CR_BAD_INPUT, "There is no mode %d.", (int)options.mode);
  CR_TRY(check_map(&options.colour, "colour", report));
  look->mode = options.mode;
  memcpy(look->units, scene->units, sizeof look->units);
  memcpy(look->offsets, scene->offsets, sizeof look->offsets);
  CR_TRY(cr_look_set_lighting(look, &(cr_lighting){sizeof(cr_lighting), .ambient = 1}, report));
  return (look->mode == CR_ISOSURFACE ? make_isovalues : make_transfer_function)(look, scene,
                                                                                 &options, report);
}

cr_status cr_look_create(cr_look **look, const cr_scene *scene, const cr_look_options *options,
                         cr_report *report) {
  *look = NULL;
  CR_TRY(CR_ALLOCATE(*look, 1, report));
  const cr_status status = fill(*look, scene, options, report);
  if (status != CR_OK) {
    cr_look_destroy(*look);
    *look = NULL;
  }
  return status;
}

void cr_look_destroy(cr_look *look) {
  for (int field = 0; look && field < CR_FIELDS; field++)
    free(look->transfer.ramps[field].rows[0]);
  free(look);
}

cr_visibility_hint cr_look_judge(const cr_look *look) {
  return look->hint;
}

cr_status cr_look_check(const cr_look *look, const cr_scene *scene, cr_report *report) {
  bool fits = scene->for_looks && look->transfer.separate == scene->has_secondary &&
              (!look->transfer.straight || scene->highest_degree <= 1);
  for (int field = 0; field < CR_FIELDS; field++)
    fits &=
        look->units[field] == scene->units[field] && look->offsets[field] == scene->offsets[field];
  return fits ? CR_OK
              : CR_FAIL(report, CR_BAD_INPUT, "The look was made for other fields. Make it again.");
}

cr_status cr_look_set_lighting(cr_look *look, const cr_lighting *lighting, cr_report *report) {
  cr_lighting given;
  CR_TRY(CR_READ_SIZED(given, lighting, cr_lighting, report));
  if (given.light_count > CR_MAX_LIGHTS)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu lights are more than the limit of %d.",
                   given.light_count, CR_MAX_LIGHTS);
  if ((unsigned)given.shading > CR_PHONG || (given.light_count && !given.lights))
    return CR_FAIL(report, CR_BAD_INPUT, "The shading is unknown, or the lights are missing.");
  const bool solid = look->mode == CR_ISOSURFACE;
  cr_lights *self = &look->lighting;
  *self = (cr_lights){solid ? CR_PHONG : given.shading,
                      solid,
                      (float)given.ambient,
                      (float)given.diffuse,
                      (float)given.specular,
                      (float)given.specular_power};
  for (size_t i = 0; i < given.light_count; i++) {
    cr_light light = given.lights[i];
    if (!(cr_normalize(light.direction) > 0))
      continue;
    for (int k = 0; k < 3; k++) {
      self->directions[self->count][k] = (float)light.direction[k];
      self->colours[self->count][k] = (float)light.colour[k];
    }
    self->count++;
  }
  self->ambient += self->count ? 0 : self->diffuse;
  return CR_OK;
}
