// The sets of cylinders in a scene, and their matter.
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

// The set has checked that the field is uniform and finite.
static cr_status read_field(cr_scene *scene, cr_prepared_cylinders *added, int field,
                            const cr_field *values, double range[2], cr_report *report) {
  if (field == CR_EMISSION && !values->values.data)
    return CR_OK;
  const int channels = added->channels[field] = cr_field_bands(values);
  const int bands = scene->summary.bands;
  if (channels > 1 && bands > 1 && channels != bands)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "The cylinders have %d bands and other data has %d, so they do not match.",
                   channels, bands);
  scene->summary.bands = channels > bands ? channels : bands;
  scene->has_secondary |= field == CR_EMISSION;
  CR_TRY(CR_ALLOCATE(added->values[field], (size_t)channels, report));
  for (int band = 0; band < channels; band++) {
    const double value = added->values[field][band] = cr_field_get(values, 0, band);
    range[0] = cr_min(range[0], value);
    range[1] = cr_max(range[1], value);
  }
  return CR_OK;
}

static void release(cr_prepared_cylinders *cylinders) {
  cr_cylinder_set_release(&cylinders->set);
  for (int field = 0; field < CR_FIELDS; field++)
    free(cylinders->values[field]);
  *cylinders = (cr_prepared_cylinders){0};
}

cr_status cr_scene_prepare_cylinders(cr_scene *scene, const cr_scene_input *input,
                                     double ranges[CR_FIELDS][2], cr_loop progress) {
  cr_scene_release_cylinders(scene);
  if (!input->cylinder_count)
    return CR_OK;
  if (input->for_looks)
    return CR_FAIL(progress.report, CR_BAD_INPUT, "Only radiographs show cylinders.");
  CR_TRY(CR_ALLOCATE(scene->cylinders, input->cylinder_count, progress.report));
  for (size_t i = 0; i < input->cylinder_count; i++) {
    cr_cylinders given;
    CR_TRY(CR_READ_SIZED(given, CR_SIZED_AT(input->cylinders, i), cr_cylinders, progress.report));
    cr_prepared_cylinders *added = &scene->cylinders[scene->cylinder_count++];
    cr_loop part = cr_loop_part(progress, i, input->cylinder_count);
    cr_report own = {cr_loop_pass_on, &part};
    const cr_status status = cr_cylinder_set_build(&added->set, &given, &own);
    if (status != CR_OK)
      return CR_FAIL(progress.report, status, "%s", own.message);
    if (added->set.count && cr_bounds_diagonal(added->set.bounds) < 1 / CR_MAX_COORDINATE)
      return CR_FAIL(progress.report, CR_BAD_INPUT,
                     "The cylinders are smaller than the limit of %g.", 1 / CR_MAX_COORDINATE);
    for (int field = 0; field < CR_FIELDS; field++)
      CR_TRY(read_field(scene, added, field,
                        field == CR_EMISSION ? &given.emission : &given.attenuation, ranges[field],
                        progress.report));
    added->has_own_units = given.has_own_units;
    scene->summary.solid_cells += given.sections->count;
    scene->summary.drawn_cells += added->set.count;
    scene->summary.bytes += added->set.bytes;
    if (!added->set.count)
      release(&scene->cylinders[--scene->cylinder_count]);
  }
  return CR_OK;
}

void cr_scene_release_cylinders(cr_scene *scene) {
  for (size_t i = 0; i < scene->cylinder_count; i++)
    release(&scene->cylinders[i]);
  free(scene->cylinders);
  scene->cylinders = NULL;
  scene->cylinder_count = 0;
}
