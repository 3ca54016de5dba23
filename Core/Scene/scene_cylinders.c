#include "Scene/scene_cylinders.h"

#include "Common/arrays.h"
#include "Common/memory.h"
#include "Scene/prepared.h"

static cr_status read_field(cr_scene *scene, cr_prepared_cylinders *added, int field,
                            const cr_field *values, cr_report *report) {
  if (field == CR_EMISSION && !values->values.data)
    return CR_OK;
  CR_TRY(cr_field_check(values, values->values.tuples, values->values.tuples, report));
  const int channels = added->channels[field] = cr_field_bands(values),
            bands = scene->summary.bands;
  if (channels > 1 && bands > 1 && channels != bands)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "The cylinders have %d bands and other data has %d, so they do not match.",
                   channels, bands);
  scene->summary.bands = channels > bands ? channels : bands;
  CR_TRY(CR_ALLOCATE(added->values[field], (size_t)channels, report));
  const bool first = field == CR_EMISSION ? !scene->summary.emits : !scene->summary.solid_cells;
  double *range = scene->ranges[field];
  for (int band = 0; band < channels; band++) {
    const double value = added->values[field][band] = cr_field_get(values, 0, band);
    if (!isfinite(value))
      return CR_FAIL(report, CR_BAD_INPUT, "The cylinders' %s must be finite, not %g.",
                     field == CR_EMISSION ? "emission" : "attenuation", value);
    range[0] = first && band == 0 ? value : cr_min(range[0], value);
    range[1] = first && band == 0 ? value : cr_max(range[1], value);
  }
  const double largest = cr_max(-range[0], range[1]);
  if (first && largest > 1e-300)
    scene->units[field] = ldexp(1, ilogb(largest));
  scene->summary.emits |= field == CR_EMISSION;
  return CR_OK;
}

static void release(cr_prepared_cylinders *body) {
  cr_cylinder_set_release(&body->set);
  for (int field = 0; field < CR_FIELDS; field++)
    free(body->values[field]);
}

static cr_status fill(cr_scene *scene, cr_prepared_cylinders *added, const cr_cylinders *cylinders,
                      cr_report *report) {
  CR_TRY(read_field(scene, added, CR_ATTENUATION, &cylinders->attenuation, report));
  CR_TRY(read_field(scene, added, CR_EMISSION, &cylinders->emission, report));
  CR_TRY(cr_cylinder_set_build(&added->set, cylinders, report));
  if (added->set.count && cr_bounds_diagonal(added->set.bounds) < 1 / CR_MAX_COORDINATE)
    return CR_FAIL(report, CR_BAD_INPUT, "The cylinders are smaller than the limit of %g.",
                   1 / CR_MAX_COORDINATE);
  return CR_RESERVE(scene->cylinders, scene->cylinder_capacity, scene->cylinder_count + 1, report);
}

cr_status cr_scene_add_cylinders(cr_scene *scene, const cr_cylinders *cylinders,
                                 cr_report *report) {
  cr_prepared_cylinders added = {.has_own_units = cylinders->has_own_units};
  const cr_status status = fill(scene, &added, cylinders, report);
  const size_t count = status == CR_OK ? added.set.count : 0;
  cr_scene_summary *summary = &scene->summary;
  summary->solid_cells += cylinders->sections->count;
  summary->drawn_cells += count;
  summary->bytes += count * sizeof(cr_frustum);
  summary->range[0] = scene->ranges[CR_ATTENUATION][0];
  summary->range[1] = scene->ranges[CR_ATTENUATION][1];
  scene->fingerprint.fields = 0;
  if (count) {
    cr_bounds_merge(summary->bounds, added.set.bounds);
    scene->cylinders[scene->cylinder_count++] = added;
  } else {
    release(&added);
  }
  return status;
}

void cr_scene_share_bodies(cr_scene *scene, const cr_communicator *comm) {
  cr_scene_summary *summary = &scene->summary;
  double largest[5] = {(double)summary->solid_cells, (double)summary->drawn_cells, summary->bands,
                       summary->emits, scene->cylinder_count ? scene->units[CR_ATTENUATION] : 0};
  cr_comm_combine(comm, largest, 5, CR_LARGEST);
  summary->solid_cells = (size_t)largest[0];
  summary->drawn_cells = (size_t)largest[1];
  summary->bands = (int)largest[2];
  summary->emits = largest[3] != 0;
  scene->units[CR_ATTENUATION] = largest[4] > 0 ? largest[4] : scene->units[CR_ATTENUATION];
  cr_comm_widen(comm, summary->bounds, 3);
  cr_comm_widen(comm, summary->range, 1);
  cr_comm_widen(comm, scene->ranges[CR_ATTENUATION], 1);
}

bool cr_scene_has_cylinders(const cr_scene *scene) {
  return scene->cylinder_count > 0;
}

bool cr_scene_may_vanish(const cr_scene *scene) {
  for (size_t i = 0; i < scene->cylinder_count; i++) {
    const cr_cylinder_set *body = &scene->cylinders[i].set;
    if (body->expression.count > 1 || (body->method == CR_DROPLETS && body->spacing > 0))
      return true;
  }
  return false;
}

void cr_scene_release_cylinders(cr_scene *scene) {
  for (size_t i = 0; i < scene->cylinder_count; i++)
    release(&scene->cylinders[i]);
  free(scene->cylinders);
  scene->cylinders = NULL;
  scene->cylinder_count = scene->cylinder_capacity = 0;
}
