// Radiographs: first the thickness images of a scene's cylinders, and then its leaves, tile by
// tile.
#include "RayCast/pictures.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "RayCast/Cylinders/thickness.h"
#include "Scene/prepared.h"

cr_status cr_radiograph_check_size(const int resolution[2], size_t views, int bands,
                                   cr_report *report) {
  CR_TRY(cr_resolution_check(resolution, report));
  if (views < 1 || views > CR_MAX_VIEWS)
    return CR_FAIL(report, views ? CR_TOO_LARGE : CR_BAD_INPUT,
                   "NumberOfViews must lie between 1 and %d.", CR_MAX_VIEWS);
  const double values = (double)resolution[0] * resolution[1] * (double)views * (3.0 * bands + 1);
  return cr_memory_check(values * sizeof(float), "The radiographs",
                         "Lower Resolution or NumberOfViews.", report);
}

cr_status cr_exposure_check(const cr_exposure *exposure, const cr_scene *scene, cr_report *report) {
  if (scene->for_looks)
    return CR_FAIL(report, CR_BAD_INPUT, "The scene is for looks. Update it without for_looks.");
  if (!isfinite(exposure->scale) || !isfinite(exposure->baseline))
    return CR_FAIL(report, CR_BAD_INPUT, "The attenuation's scale must be finite.");
  if (!isfinite(exposure->backlight) ||
      (exposure->spectrum && !cr_all_finite(exposure->spectrum, scene->summary.bands)))
    return CR_FAIL(report, CR_BAD_INPUT, "Backlight and Spectrum must be finite.");
  return CR_OK;
}

cr_status cr_detector_trace(const cr_scene *scene, const cr_view *view, const cr_detector *detector,
                            const cr_mask *only, cr_report *report) {
  const int bands = scene->summary.bands;
  CR_TRY(cr_exposure_check(&detector->exposure, scene, report));
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  // Emission keeps every segment of a tile until the end, and they had best stay in the cache.
  const int emission_tile = bands <= 4 ? 24 : bands <= 32 ? 16 : 8;
  const cr_optics optics = scene->summary.emits && detector->images.intensity
                               ? (cr_optics){kernels->emit, emission_tile, true, only}
                               : (cr_optics){kernels->integrate, CR_MAX_TILE, false, only};
  return cr_tiles_draw(scene, view, optics, detector, report);
}

// The views of one pass of droplets have at most this many pixels, over all cylinder sets.
#define PASS_PIXELS 33554432.0

typedef struct {
  const cr_scene *scene;
  cr_detector detector; // at the next view
  bool emits;
  const cr_kernels *kernels;
  cr_thickness_image *thicknesses; // by set, and then by view of the pass
  cr_report *report;
} series;

cr_radiograph cr_radiograph_next(cr_radiograph images, const cr_view *view, int bands,
                                 const cr_exposure *exposure) {
  const size_t pixels = (size_t)view->size[0] * (size_t)view->size[1];
  const size_t values = pixels * (size_t)bands, intensities = exposure->spectrum ? pixels : values;
  return (cr_radiograph){images.line_integral ? images.line_integral + values : NULL,
                         images.transmission ? images.transmission + values : NULL,
                         images.path_length ? images.path_length + pixels : NULL,
                         images.intensity ? images.intensity + intensities : NULL};
}

static cr_status take_view(series *self, const cr_view *view, size_t number, cr_loop progress) {
  const cr_scene *scene = self->scene;
  cr_detector *detector = &self->detector;
  detector->thicknesses = self->thicknesses + number;
  for (size_t i = 0; i < scene->cylinder_count; i++)
    if (scene->cylinders[i].set.method == CR_EXACT)
      CR_TRY(cr_thickness_trace(&scene->cylinders[i].set, view, self->kernels->trace_quadric,
                                self->emits,
                                &self->thicknesses[i * detector->thickness_stride + number],
                                cr_loop_part(progress, i, scene->cylinder_count + 1)));
  progress = cr_loop_part(progress, scene->cylinder_count, scene->cylinder_count + 1);
  cr_report own = {cr_loop_pass_on, &progress};
  const cr_status status = cr_detector_trace(scene, view, detector, NULL, &own);
  if (status != CR_OK)
    return CR_FAIL(self->report, status, "%s", own.message);
  detector->images =
      cr_radiograph_next(detector->images, view, scene->summary.bands, &detector->exposure);
  for (size_t i = 0; i < scene->cylinder_count; i++)
    cr_thickness_release(&self->thicknesses[i * detector->thickness_stride + number]);
  return CR_OK;
}

static cr_status take_pass(series *self, const cr_view *views, size_t count, cr_loop progress) {
  const cr_scene *scene = self->scene;
  bool samples = false;
  for (size_t i = 0; i < scene->cylinder_count; i++) {
    if (scene->cylinders[i].set.method != CR_DROPLETS)
      continue;
    if (self->emits)
      return CR_FAIL(self->report, CR_BAD_INPUT,
                     "An Emission needs the order of matter along each ray, which 'Droplets' does "
                     "not keep. Set the cylinders' Method to 'Exact'.");
    CR_TRY(
        cr_thickness_splat(&scene->cylinders[i].set, views, count,
                           self->thicknesses + i * self->detector.thickness_stride,
                           cr_loop_part(cr_loop_part(progress, 0, 2), i, scene->cylinder_count)));
    samples = true;
  }
  progress = samples ? cr_loop_part(progress, 1, 2) : progress;
  for (size_t number = 0; number < count; number++)
    CR_TRY(take_view(self, &views[number], number, cr_loop_part(progress, number, count)));
  return CR_OK;
}

cr_status cr_detector_trace_series(const cr_scene *scene, const cr_view *views, size_t count,
                                   cr_detector detector, cr_report *report) {
  if (count == 1 && !scene->cylinder_count)
    return cr_detector_trace(scene, views, &detector, NULL, report);
  CR_TRY(cr_radiograph_check_size(views->size, count, 1, report));
  CR_TRY(cr_exposure_check(&detector.exposure, scene, report));
  const double pixels = (double)views->size[0] * views->size[1] * (double)scene->cylinder_count;
  const size_t pass = detector.thickness_stride =
      (size_t)cr_clamp(PASS_PIXELS / cr_max(pixels, 1), 1, (double)count);
  series self = {scene, detector, scene->summary.emits && detector.images.intensity,
                 .report = report};
  CR_TRY(cr_kernels_choose(&self.kernels, report));
  CR_TRY(CR_ALLOCATE(self.thicknesses, pass * scene->cylinder_count, report));
  cr_status status = CR_OK;
  for (size_t first = 0; first < count && status == CR_OK; first += pass) {
    const size_t end = first + pass < count ? first + pass : count;
    status =
        take_pass(&self, views + first, end - first,
                  (cr_loop){report, (double)first / (double)count, (double)end / (double)count});
  }
  for (size_t i = 0; i < pass * scene->cylinder_count; i++)
    cr_thickness_release(&self.thicknesses[i]);
  free(self.thicknesses);
  return status;
}

cr_status cr_radiograph_take(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                             const cr_radiograph *images, cr_report *report) {
  if (scene->comm)
    return CR_FAIL(report, CR_BAD_INPUT, "The scene is shared. Use cr_radiographs_take.");
  const cr_detector detector = {exposure, *images, .own_scale = exposure.scale};
  return cr_detector_trace_series(scene, view, 1, detector, report);
}

void cr_radiograph_write(const cr_radiograph *images, const cr_exposure *exposure, size_t pixel,
                         size_t band, size_t bands, double integral, double emitted) {
  const double transmission = integral != 0 ? exp(cr_min(-integral, 87)) : 1;
  const double intensity = exposure->backlight * transmission + emitted;
  if (images->line_integral)
    images->line_integral[pixel * bands + band] = cr_to_float(integral);
  if (images->transmission)
    images->transmission[pixel * bands + band] = (float)transmission;
  if (images->intensity && exposure->spectrum)
    images->intensity[pixel] =
        cr_to_float((band ? images->intensity[pixel] : 0) + exposure->spectrum[band] * intensity);
  else if (images->intensity)
    images->intensity[pixel * bands + band] = cr_to_float(intensity);
}

void cr_pixel_write(const double colour[3], double opacity, uint8_t rgba[4]) {
  for (int k = 0; k < 4; k++)
    rgba[k] =
        (uint8_t)(255 * cr_clamp(opacity, 0, 1) * (k < 3 ? cr_clamp(colour[k], 0, 1) : 1) + 0.5);
}

cr_status cr_radiograph_paint(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                              const double colour[3], uint8_t *rgba, cr_report *report) {
  cr_detector detector = {exposure, .own_scale = exposure.scale};
  if (!scene->comm) {
    detector.rgba = rgba;
    for (int k = 0; k < 3; k++)
      detector.colour[k] = cr_clamp(colour[k], 0, 1);
    return cr_detector_trace_series(scene, view, 1, detector, report);
  }
  // The ranks' line integrals add up.
  const size_t pixels = (size_t)view->size[0] * (size_t)view->size[1];
  const size_t bands = (size_t)scene->summary.bands;
  float *integrals = NULL;
  cr_status status = CR_ALLOCATE(integrals, pixels * bands, report);
  detector.images.line_integral = integrals;
  CR_THEN(status, cr_detector_trace_series(scene, view, 1, detector, report));
  status = cr_comm_agree(scene->comm, status, report);
  if (status == CR_OK)
    cr_comm_combine_floats(scene->comm, integrals, pixels * bands, CR_SUM);
  for (size_t pixel = 0; pixel < pixels && integrals && status == CR_OK; pixel++)
    cr_pixel_write(colour, 1 - expf(-integrals[pixel * bands]), rgba + 4 * pixel);
  free(integrals);
  return status;
}
