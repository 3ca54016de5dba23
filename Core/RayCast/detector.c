#include "RayCast/detector.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "RayCast/film.h"
#include "RayCast/series.h"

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

cr_status cr_exposure_check(const cr_exposure *exposure, int bands, cr_report *report) {
  if (!isfinite(exposure->scale) || !isfinite(exposure->baseline))
    return CR_FAIL(report, CR_BAD_INPUT, "The attenuation's scale must be finite.");
  if (!isfinite(exposure->backlight) ||
      (exposure->spectrum && !cr_all_finite(exposure->spectrum, bands)))
    return CR_FAIL(report, CR_BAD_INPUT, "Backlight and Spectrum must be finite.");
  return CR_OK;
}

cr_status cr_film_expose(const cr_scene *scene, const cr_view *view, const cr_film *film,
                         const cr_mask *only, cr_report *report) {
  const int bands = scene->summary.bands;
  CR_TRY(cr_exposure_check(&film->exposure, bands, report));
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  // Emission keeps every segment of a tile until the end, and they had best stay in the cache.
  const int emission_tile = bands <= 4 ? 24 : bands <= 32 ? 16 : 8;
  const cr_optics optics = scene->summary.emits && film->images.intensity
                               ? (cr_optics){kernels->emit, emission_tile, true, only}
                               : (cr_optics){kernels->integrate, CR_MAX_TILE, false, only};
  return cr_tiles_draw(scene, view, optics, film, report);
}

cr_status cr_radiograph_retake(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                               const cr_radiograph *images, const cr_mask *only,
                               cr_report *report) {
  return cr_film_expose(scene, view, &(cr_film){.exposure = exposure, .images = *images}, only,
                        report);
}

cr_status cr_radiograph_take(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                             const cr_radiograph *images, cr_report *report) {
  return cr_radiographs_take(scene, view, 1, exposure, exposure.scale, images, report);
}

cr_status cr_radiograph_paint(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                              const double colour[3], uint8_t *rgba, cr_report *report) {
  cr_film film = {.exposure = exposure, .own_scale = exposure.scale};
  film.rgba = rgba;
  for (int k = 0; k < 3; k++)
    film.colour[k] = cr_clamp(colour[k], 0, 1);
  return cr_films_expose(scene, view, 1, film, report);
}
