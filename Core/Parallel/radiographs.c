// A series of radiographs, of one process's scene or of a shared one. The ranks' line integrals
// simply add up. Emitted light needs an order along each ray, so it is followed region by region.
#include "Common/vector.h"
#include "RayCast/pictures.h"

#include <string.h>

static size_t count_pixels(const cr_view *view) {
  return (size_t)view->size[0] * (size_t)view->size[1];
}

// Adds up the ranks' images. `emitted` is optional: the light of each band that reaches the ray's
// end from this rank.
static void add_up(const cr_scene *scene, const cr_radiograph *images, float *emitted,
                   size_t pixels, const cr_exposure *exposure) {
  const size_t bands = (size_t)scene->summary.bands;
  cr_comm_combine_floats(scene->comm, images->line_integral, pixels * bands, CR_SUM);
  cr_comm_combine_floats(scene->comm, images->path_length, images->path_length ? pixels : 0,
                         CR_SUM);
  cr_comm_combine_floats(scene->comm, emitted, emitted ? pixels * bands : 0, CR_SUM);
  for (size_t i = 0; i < pixels * bands; i++)
    cr_radiograph_write(images, exposure, i / bands, i % bands, bands, images->line_integral[i],
                        emitted ? emitted[i] : 0);
}

// Each region in turn dims the light of those that come before it on a ray. `middles` are the
// depths of the rays' stretches in this one. `other` has room for a region's line integrals and
// middles.
static void dim(float *emitted, const float *integrals, const float *middles, float *other,
                const cr_view *view, size_t bands, const cr_communicator *comm) {
  const size_t pixels = count_pixels(view), values = pixels * bands;
  for (int rank = 0; rank < comm->rank_count; rank++) {
    memcpy(other, integrals, values * sizeof *other);
    memcpy(other + values, middles, pixels * sizeof *other);
    comm->broadcast(comm->context, other, (values + pixels) * sizeof *other, rank);
    for (size_t i = 0; i < values && rank != comm->rank; i++)
      if ((other[values + i / bands] > middles[i / bands]) != view->inward)
        emitted[i] *= expf(fminf(-other[i], 87));
  }
}

static cr_status take_region(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                             const cr_radiograph *images, cr_report *report) {
  const size_t pixels = count_pixels(view), bands = (size_t)scene->summary.bands;
  float *emitted = NULL;
  cr_status status = CR_ALLOCATE(emitted, (2 * bands + 3) * pixels, report);
  float *depths = emitted ? emitted + bands * pixels : NULL;
  if (depths) {
    cr_view clipped = *view;
    cr_view_clip(&clipped, scene->regional->planes, (size_t)scene->regional->plane_count, depths);
    status = cr_radiograph_take(
        scene->regional, &clipped, (cr_exposure){exposure.scale, exposure.baseline},
        &(cr_radiograph){images->line_integral, NULL, images->path_length, emitted}, report);
  }
  status = cr_comm_agree(scene->comm, status, report);
  if (depths && status == CR_OK) {
    for (size_t pixel = 0; pixel < pixels; pixel++)
      depths[pixel] = depths[pixel] / 2 + depths[pixels + pixel] / 2;
    dim(emitted, images->line_integral, depths, depths + 2 * pixels, view, bands, scene->comm);
    add_up(scene, images, emitted, pixels, &exposure);
  }
  free(emitted);
  return status;
}

static cr_status make_regional(cr_scene *scene, cr_report *report) {
  double cylinders = (double)scene->cylinder_count, (*regions)[6] = NULL;
  cr_comm_combine(scene->comm, &cylinders, 1, CR_LARGEST);
  if (cylinders > 0)
    return CR_FAIL(report, CR_BAD_INPUT, "Cylinders with an Emission cannot be drawn under MPI.");
  cr_status status = cr_comm_agree(
      scene->comm, CR_ALLOCATE(regions, (size_t)scene->comm->rank_count, report), report);
  CR_THEN(status, cr_scene_divide(scene, regions, report));
  CR_THEN(status, cr_scene_distribute(&scene->regional, scene, regions, NULL, false, report));
  free(regions);
  return status;
}

static cr_status take_each(const cr_scene *scene, const cr_series *series, bool by_regions,
                           cr_report *report) {
  cr_radiograph images = series->images;
  for (size_t number = 0; number < series->view_count; number++) {
    const cr_view *view = &series->views[number];
    cr_loop part = cr_loop_part((cr_loop){report, 0, 1}, number, series->view_count);
    cr_report own = {cr_loop_pass_on, &part};
    const cr_status status = by_regions ? take_region(scene, view, series->exposure, &images, &own)
                                        : series->take(series->context, number, &images, &own);
    if (status != CR_OK)
      return CR_FAIL(report, status, "%s", own.message);
    images = cr_radiograph_next(images, view, scene->summary.bands, &series->exposure);
  }
  return CR_OK;
}

static cr_status check(const cr_scene *scene, const cr_series *series, cr_report *report) {
  if (!series->views || !series->view_count)
    return CR_FAIL(report, CR_BAD_INPUT, "A series needs at least one view.");
  for (size_t number = 1; number < series->view_count; number++)
    if (memcmp(series->views[number].size, series->views->size, sizeof series->views->size) != 0)
      return CR_FAIL(report, CR_BAD_INPUT, "View %zu has another size than the first.", number);
  if (scene->comm && !series->images.line_integral)
    return CR_FAIL(report, CR_BAD_INPUT, "The radiographs of a shared scene need line_integral.");
  return cr_exposure_check(&series->exposure, scene, report);
}

cr_status cr_radiographs_take(cr_scene *scene, const cr_series *series, cr_report *report) {
  cr_series given;
  CR_TRY(CR_READ_SIZED(given, series, cr_series, report));
  CR_TRY(check(scene, &given, report));
  if (scene->comm && scene->summary.emits && given.images.intensity) {
    CR_TRY(scene->regional ? CR_OK : make_regional(scene, report));
    return take_each(scene, &given, true, report);
  }
  const double own_scale = given.cylinder_scale ? given.cylinder_scale : given.exposure.scale;
  const cr_detector detector = {given.exposure, given.images, .own_scale = own_scale};
  const cr_status status =
      given.take && !scene->cylinder_count
          ? take_each(scene, &given, false, report)
          : cr_detector_trace_series(scene, given.views, given.view_count, detector, report);
  CR_TRY(cr_comm_agree(scene->comm, status, report));
  if (scene->comm)
    add_up(scene, &given.images, NULL, given.view_count * count_pixels(given.views),
           &given.exposure);
  return CR_OK;
}
