#include "Imaging/volume.h"

#include "Imaging/tiles.h"

// A tile keeps the segments that wait for their turn, and they had best stay in the cache.
enum { COMPOSITE_TILE = 32 };

cr_status cr_volume_paint(const cr_scene *scene, const cr_view *view, const cr_look *look,
                          const cr_mask *only, uint8_t *rgba, cr_report *report) {
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  cr_canvas canvas = {look};
  canvas.rgba = rgba;
  // A transparent maximum hides every lower value, so its cells count.
  const cr_optics optics =
      look->mode == CR_MAXIMUM
          ? (cr_optics){kernels->maximize, CR_MAX_TILE, false, only}
          : (cr_optics){kernels->composite, COMPOSITE_TILE, true, only, &look->palette->sieve};
  return cr_tiles_draw(scene, view, optics, &canvas, report);
}
