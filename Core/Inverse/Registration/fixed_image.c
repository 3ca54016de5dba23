// From the caller's pictures to targets.
#include "Inverse/Registration/fixed_image.h"
#include "Common/arrays.h"
#include "Common/memory.h"
#include "Common/report.h"
#include "Common/vector.h"
#include "Inverse/Registration/registration.h"

#include <math.h>

static cr_status check_slice(const cr_slice *slice, size_t pixels, cr_report *report) {
  const cr_array *stack = &slice->stack;
  if (stack->components < 1 || stack->components > 4)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "A picture has %d components; it must be grey or RGB, with or without alpha.",
                   stack->components);
  if (!stack->data || stack->tuples < (slice->number + 1) * pixels)
    return CR_FAIL(report, CR_BAD_INPUT, "A picture's array has fewer values than it has pixels.");
  return CR_OK;
}

static double grey(const cr_slice *slice, size_t pixels, size_t pixel) {
  const cr_array *stack = &slice->stack;
  const size_t first = (slice->number * pixels + pixel) * (size_t)stack->components;
  const size_t colours = stack->components < 3 ? 1 : 3;
  double sum = 0;
  for (size_t k = 0; k < colours; k++)
    sum += cr_array_get(stack, first + k);
  return sum / (double)colours;
}

cr_status cr_target_read(cr_slice image, const cr_slice *mask, const int size[2],
                         const bool flip[2], float *pixels, cr_report *report) {
  const size_t width = (size_t)size[0], height = (size_t)size[1], count = width * height;
  CR_TRY(check_slice(&image, count, report));
  if (mask)
    CR_TRY(check_slice(mask, count, report));
  for (size_t y = 0; y < height; y++)
    for (size_t x = 0; x < width; x++) {
      const size_t from = (flip[1] ? height - 1 - y : y) * width + (flip[0] ? width - 1 - x : x);
      const double value = grey(&image, count, from);
      const bool counts = fabs(value) < 1e36 && (!mask || fabs(grey(mask, count, from)) > 0);
      pixels[y * width + x] = counts ? (float)value : NAN;
    }
  return CR_OK;
}

#define DEEPEST 4.0 // past this line integral an intensity is mostly noise

// Of the pixels that count for the fixed image.
static cr_image_statistics spread_within(const cr_fixed_image *fixed_image, const float *image,
                                         float *work) {
  const size_t width = (size_t)fixed_image->target->view.size[0];
  size_t count = 0;
  for (int y = fixed_image->region.y0; y <= fixed_image->region.y1; y++)
    for (int x = fixed_image->region.x0; x <= fixed_image->region.x1; x++) {
      const size_t pixel = (size_t)y * width + (size_t)x;
      if (!isnan(fixed_image->target->pixels[pixel]))
        work[count++] = image[pixel];
    }
  return cr_image_statistics_of(work, count);
}

// Undoes the intensity map's saturation, so that raw intensities show bone and do not burn out.
static uint8_t shade(double value, cr_image_statistics window, double sign, double depth) {
  const double share = cr_clamp((value - window.low) / (window.high - window.low), 0, 1);
  const double dense = sign < 0 ? 1 - share : share;
  return (uint8_t)lround(255 * (depth > 0 ? -log1p(dense * expm1(-depth)) / depth : dense));
}

static void paint(const cr_fixed_image *fixed_image, float *model, float *work,
                  cr_contrast *contrast, size_t width, uint8_t *rgb) {
  const cr_target *target = fixed_image->target;
  const cr_intensity_map intensity_map = fixed_image->intensity_map;
  const cr_image_statistics window = spread_within(fixed_image, target->pixels, work);
  if (contrast->gain == 0)
    contrast->depth =
        cr_min(intensity_map.saturation * spread_within(fixed_image, model, work).high, DEEPEST);
  cr_intensity_map_apply(intensity_map, model,
                         (size_t)target->view.size[0] * (size_t)target->view.size[1], model);
  if (contrast->gain == 0) {
    const cr_image_statistics own = spread_within(fixed_image, model, work);
    contrast->gain = own.deviation > 0 ? window.deviation / own.deviation : 1;
    contrast->offset = window.mean - contrast->gain * own.mean;
  }
  const size_t columns = (size_t)target->view.size[0], rows = (size_t)target->view.size[1];
  for (size_t y = 0; y < rows; y++)
    for (size_t x = 0; x < columns; x++) {
      const size_t pixel = y * columns + x;
      uint8_t *colour = rgb + 3 * (y * width + x);
      if (isnan(target->pixels[pixel]))
        continue;
      colour[0] = shade(contrast->gain * model[pixel] + contrast->offset, window,
                        intensity_map.sign, contrast->depth);
      colour[1] = colour[2] =
          shade(target->pixels[pixel], window, intensity_map.sign, contrast->depth);
    }
}

cr_status cr_overlay_paint(const cr_moving_model *moving_model, const cr_fixed_image *fixed_image,
                           cr_contrast *contrast, int width, uint8_t *rgb, cr_report *report) {
  const cr_view view = cr_pose_view(&moving_model->pose, &fixed_image->target->view);
  const size_t pixels = (size_t)view.size[0] * (size_t)view.size[1];
  float *model = NULL;
  CR_TRY(CR_ALLOCATE(model, 2 * pixels, report));
  const cr_status status = cr_radiograph_take(moving_model->scene, &view, moving_model->exposure,
                                              &(cr_radiograph){model}, report);
  if (status == CR_OK)
    paint(fixed_image, model, model + pixels, contrast, (size_t)width, rgb);
  free(model);
  return status;
}
