#include "RayCast/paint.h"

#include "RayCast/tiles.h"

// A tile keeps the segments that wait for their turn, and they had best stay in the cache.
enum { COMPOSITE_TILE = 32 };

static cr_optics choose_optics(const cr_kernels *kernels, const cr_look *look,
                               const cr_mask *only) {
  if (look->mode == CR_COMPOSITE)
    return (cr_optics){kernels->composite, COMPOSITE_TILE, true, only, &look->transfer->active};
  if (look->mode == CR_ISOSURFACE)
    return (cr_optics){kernels->surface, CR_MAX_TILE, true, only, &look->surfaces->active};
  // A transparent maximum hides every lower value, so its cells count.
  return (cr_optics){kernels->maximize, CR_MAX_TILE, false, only};
}

cr_status cr_volume_paint(const cr_scene *scene, const cr_view *view, const cr_look *look,
                          const cr_mask *only, cr_picture picture, cr_report *report) {
  const cr_kernels *kernels;
  CR_TRY(cr_kernels_choose(&kernels, report));
  return cr_tiles_draw(scene, view, choose_optics(kernels, look, only),
                       &(cr_framebuffer){look, picture.rgba, picture.numbers}, report);
}
