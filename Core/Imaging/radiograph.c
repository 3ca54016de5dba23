#include "cellray/radiograph.h"

#include "Base/memory.h"
#include "Base/vector.h"
#include "Imaging/tiles.h"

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

static cr_status expose(const cr_scene *scene, const cr_view *view, const cr_film *film,
                        cr_report *report) {
  if (!isfinite(film->exposure.scale) || !isfinite(film->exposure.baseline))
    return CR_FAIL(report, CR_BAD_INPUT, "The attenuation's scale must be finite.");
  if (!isfinite(film->exposure.backlight) ||
      (film->exposure.spectrum && !cr_all_finite(film->exposure.spectrum, scene->summary.bands)))
    return CR_FAIL(report, CR_BAD_INPUT, "Backlight and Spectrum must be finite.");
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  // Emission keeps every segment of a tile until the end, and they had best stay in the cache.
  const int bands = scene->summary.bands;
  const cr_optics optics = scene->summary.emits && film->images.intensity
                               ? (cr_optics){kernels->emit,
                                             bands <= 4    ? 24
                                             : bands <= 32 ? 16
                                                           : 8,
                                             true}
                               : (cr_optics){kernels->integrate, CR_MAX_TILE, false};
  return cr_tiles_draw(scene, view, optics, film, report);
}

cr_status cr_radiograph_take(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                             const cr_radiograph *images, cr_report *report) {
  return expose(scene, view, &(cr_film){.exposure = exposure, .images = *images}, report);
}

cr_status cr_radiograph_paint(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                              const double colour[3], uint8_t *rgba, cr_report *report) {
  cr_film film = {.exposure = exposure};
  film.rgba = rgba;
  for (int k = 0; k < 3; k++)
    film.colour[k] = cr_clamp(colour[k], 0, 1);
  return expose(scene, view, &film, report);
}
