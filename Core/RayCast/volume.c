// Volume rendering: a look's mode chooses the optics, which draws the leaves tile by tile.
#include "Common/vector.h"
#include "RayCast/pictures.h"

// A tile keeps the segments that wait for their turn, and they had best stay in the cache.
enum { COMPOSITE_TILE = 32 };

cr_status cr_framebuffer_trace(const cr_scene *scene, const cr_view *view,
                               const cr_framebuffer *framebuffer, const cr_mask *only,
                               cr_report *report) {
  const cr_look *look = framebuffer->look;
  const cr_kernels *kernels;
  CR_TRY(cr_look_check(look, scene, report));
  CR_TRY(cr_kernels_choose(&kernels, report));
  const cr_active_ranges *active = cr_look_active_ranges(look);
  const cr_optics optics[] = {
      [CR_COMPOSITE] = {kernels->composite, COMPOSITE_TILE, true, only, active},
      [CR_MAXIMUM] = {kernels->maximize, CR_MAX_TILE, false, only, active},
      [CR_ISOSURFACE] = {kernels->isosurface, CR_MAX_TILE, true, only, active},
  };
  return cr_tiles_draw(scene, view, optics[look->mode], framebuffer, report);
}

static double show(const cr_ramp *ramp, int number, float largest) {
  const float value = largest > CR_ONLY_NAN ? largest : CR_STORED_NAN;
  const int knot = cr_ramp_find(ramp, value);
  const float *values = ramp->rows[CR_KNOT_VALUE] + knot, *numbers = ramp->rows[number] + knot;
  return numbers[0] +
         cr_clamp((value - values[0]) / (values[1] - values[0]), 0, 1) * (numbers[1] - numbers[0]);
}

// The largest of the ranks' maxima.
static cr_status paint_shared(const cr_scene *scene, const cr_view *view, const cr_look *look,
                              uint8_t *rgba, cr_report *report) {
  if (look->mode != CR_MAXIMUM)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "This mode needs an order along each ray. Paint the regions of a shared scene, "
                   "from cr_scene_distribute.");
  const size_t pixels = (size_t)view->size[0] * (size_t)view->size[1];
  const cr_ramp *ramps = look->transfer.ramps;
  const size_t colours = look->transfer.separate; // the field that the colour map reads
  float *maxima = NULL;
  cr_status status = CR_ALLOCATE(maxima, CR_FIELDS * pixels, report);
  CR_THEN(status, cr_framebuffer_trace(scene, view, &(cr_framebuffer){look, rgba, NULL, maxima},
                                       NULL, report));
  status = cr_comm_agree(scene->comm, status, report);
  if (status == CR_OK)
    cr_comm_combine_floats(scene->comm, maxima, (1 + colours) * pixels, CR_LARGEST);
  for (size_t pixel = 0; pixel < pixels && maxima && status == CR_OK; pixel++) {
    double colour[3];
    for (int k = 0; k < 3; k++)
      colour[k] = show(&ramps[colours], CR_KNOT_COLOUR + k, maxima[colours * pixels + pixel]);
    cr_pixel_write(colour,
                   maxima[pixel] > CR_NO_MAXIMUM ? show(ramps, CR_KNOT_OPACITY, maxima[pixel]) : 0,
                   rgba + 4 * pixel);
  }
  free(maxima);
  return status;
}

cr_status cr_volume_paint(const cr_scene *scene, const cr_view *view, const cr_look *look,
                          const cr_picture *picture, cr_report *report) {
  cr_picture given;
  CR_TRY(CR_READ_SIZED(given, picture, cr_picture, report));
  if (!given.rgba)
    return CR_FAIL(report, CR_BAD_INPUT, "The picture has no array for its colours.");
  return scene->comm
             ? paint_shared(scene, view, look, given.rgba, report)
             : cr_framebuffer_trace(scene, view, &(cr_framebuffer){look, given.rgba, given.depths},
                                    NULL, report);
}
