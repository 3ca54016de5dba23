#include "Registration/overlay.h"

#include "Base/memory.h"
#include "Base/vector.h"

// Of the pixels that count for the station.
static cr_spread spread_within(const cr_station *station, const float *image, float *work) {
  const size_t width = (size_t)station->target->view.size[0];
  size_t count = 0;
  for (int y = station->region.y0; y <= station->region.y1; y++)
    for (int x = station->region.x0; x <= station->region.x1; x++) {
      const size_t pixel = (size_t)y * width + (size_t)x;
      if (!isnan(station->target->pixels[pixel]))
        work[count++] = image[pixel];
    }
  return cr_spread_of(work, count);
}

static uint8_t shade(double value, cr_spread window, double sign) {
  const double share = cr_clamp((value - window.low) / (window.high - window.low), 0, 1);
  return (uint8_t)lround(255 * (sign < 0 ? 1 - share : share));
}

static void paint(const cr_station *station, const float *model, float *work, double levels[2],
                  size_t width, uint8_t *rgb) {
  const cr_target *target = station->target;
  const cr_spread window = spread_within(station, target->pixels, work);
  if (levels[0] == 0) {
    const cr_spread own = spread_within(station, model, work);
    levels[0] = own.deviation > 0 ? window.deviation / own.deviation : 1;
    levels[1] = window.mean - levels[0] * own.mean;
  }
  const size_t columns = (size_t)target->view.size[0], rows = (size_t)target->view.size[1];
  for (size_t y = 0; y < rows; y++)
    for (size_t x = 0; x < columns; x++) {
      const size_t pixel = y * columns + x;
      uint8_t *colour = rgb + 3 * (y * width + x);
      if (isnan(target->pixels[pixel]))
        continue;
      colour[0] = shade(levels[0] * model[pixel] + levels[1], window, station->tone.sign);
      colour[1] = colour[2] = shade(target->pixels[pixel], window, station->tone.sign);
    }
}

cr_status cr_overlay_paint(const cr_figure *figure, const cr_station *station, double levels[2],
                           int width, uint8_t *rgb, cr_report *report) {
  const cr_view view = cr_pose_view(&figure->pose, &station->target->view);
  const size_t pixels = (size_t)view.size[0] * (size_t)view.size[1];
  float *model = NULL;
  CR_TRY(CR_ALLOCATE(model, 2 * pixels, report));
  const cr_status status =
      cr_radiograph_take(figure->scene, &view, figure->exposure, &(cr_radiograph){model}, report);
  if (status == CR_OK) {
    cr_tone_apply(station->tone, model, pixels, model);
    paint(station, model, model + pixels, levels, (size_t)width, rgb);
  }
  free(model);
  return status;
}
