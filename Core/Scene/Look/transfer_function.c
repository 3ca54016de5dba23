#include "Scene/Look/transfer_function.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

static cr_status fill(cr_palette *self, const cr_scene *scene, const cr_map *colour,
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
      cr_sieve_add(&self->sieve, values[i], values[i + 1]);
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

cr_status cr_palette_create(cr_palette **palette, const cr_scene *scene, const cr_map *colour,
                            const cr_map *opacity, double unit_distance, cr_report *report) {
  *palette = NULL;
  if (!(unit_distance > 0 && unit_distance < INFINITY))
    return CR_FAIL(report, CR_BAD_INPUT, "ScalarOpacityUnitDistance must be positive, not %g.",
                   unit_distance);
  CR_TRY(CR_ALLOCATE(*palette, 1, report));
  (*palette)->separate = scene->summary.emits;
  (*palette)->straight = scene->degrees[1] <= 1;
  (*palette)->unit_distance = unit_distance;
  const cr_status status = fill(*palette, scene, colour, opacity, report);
  if (status != CR_OK) {
    cr_palette_destroy(*palette);
    *palette = NULL;
  }
  return status;
}

void cr_palette_destroy(cr_palette *palette) {
  for (int field = 0; palette && field < CR_FIELDS; field++)
    free(palette->ramps[field].rows[0]);
  free(palette);
}

bool cr_palette_shows(const cr_palette *palette, const cr_scene *scene) {
  if (scene->shared)
    return cr_sieve_passes(&palette->sieve, (float)scene->stored_range[0],
                           (float)scene->stored_range[1]);
  for (size_t i = 0; i < scene->packer.count; i++) {
    const float *range = scene->packer.pieces[i].range;
    if (cr_sieve_passes(&palette->sieve, range[0], range[1]))
      return true;
  }
  return false;
}
