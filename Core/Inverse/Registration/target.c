// From the caller's pictures to targets.
#include "Inverse/Registration/registration.h"

#include "Common/arrays.h"
#include "Common/report.h"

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
