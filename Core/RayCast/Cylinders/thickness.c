#include "RayCast/Cylinders/thickness.h"

#include <stdlib.h>

void cr_thickness_release(cr_thickness_image *shadow) {
  for (size_t i = 0; i < shadow->strip_count; i++)
    free(shadow->strips[i]);
  free(shadow->strips);
  free(shadow->ends);
  free(shadow->spans);
  *shadow = (cr_thickness_image){0};
}

const cr_interval *cr_thickness_intervals(const cr_thickness_image *shadow, size_t width, size_t x,
                                          size_t y, size_t *count) {
  const size_t pixel = y * width + x;
  const size_t first = x == 0 && y % CR_STRIP_ROWS == 0 ? 0 : shadow->ends[pixel - 1];
  *count = shadow->ends[pixel] - first;
  return *count ? shadow->strips[y / CR_STRIP_ROWS] + first : NULL;
}

cr_status cr_view_find_steps(const cr_view *view, double steps[3][3], cr_report *report) {
  return cr_dual_basis(view->rows, steps)
             ? CR_OK
             : CR_FAIL(report, CR_BAD_INPUT, "The projection is singular: it defines no rays.");
}
