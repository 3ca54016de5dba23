#include "Common/camera.h"

#include "Common/matrix.h"
#include "Common/vector.h"

cr_status cr_resolution_check(const int resolution[2], cr_report *report) {
  if (resolution[0] < 1 || resolution[1] < 1)
    return CR_FAIL(report, CR_BAD_INPUT, "Resolution must be at least 1 x 1, not %d x %d.",
                   resolution[0], resolution[1]);
  if (resolution[0] > CR_MAX_RESOLUTION || resolution[1] > CR_MAX_RESOLUTION)
    return CR_FAIL(report, CR_TOO_LARGE,
                   "Resolution %d x %d is past the limit of %d pixels a side, and too large for "
                   "memory.",
                   resolution[0], resolution[1], CR_MAX_RESOLUTION);
  return CR_OK;
}

cr_status cr_view_set_metric(cr_view *view, cr_report *report) {
  double dual[3][3];
  if (!cr_dual_basis(view->rows, dual) || !cr_all_finite(dual[0], 3) ||
      !cr_all_finite(dual[1], 3) || !cr_all_finite(dual[2], 3))
    return CR_FAIL(report, CR_BAD_INPUT, "The projection is singular: it defines no rays.");
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      view->metric[i][j] = dual[j][i];
  return CR_OK;
}

void cr_view_to_eye(const cr_view *view, double data_to_eye[3][3]) {
  cr_matrix_multiply(view->metric[0], view->rows[0], 3, 3, 3, data_to_eye[0]);
}

void cr_view_transform_bounds(const cr_view *view, const double bounds[6], double transformed[6]) {
  for (int i = 0; i < 3; i++) {
    double low = 0, high = 0;
    for (int k = 0; k < 3; k++) {
      const double a = view->rows[i][k] * (bounds[2 * k] - view->origin[k]);
      const double b = view->rows[i][k] * (bounds[2 * k + 1] - view->origin[k]);
      low += cr_min(a, b);
      high += cr_max(a, b);
    }
    transformed[2 * i] = low;
    transformed[2 * i + 1] = high;
  }
}

static void cover_axis(const cr_view *view, const double bounds[6], int axis, int *first,
                       int *last) {
  double low = bounds[2 * axis], high = bounds[2 * axis + 1];
  if (view->converges[axis]) {
    const double nearest = cr_max(cr_max(bounds[4], view->near), 1e-300);
    low /= low < 0 ? nearest : bounds[5];
    high /= high > 0 ? nearest : bounds[5];
  }
  const double rounding = 1e-6, centre = view->centre[axis], from = *first, to = *last;
  *first = (int)ceil(cr_clamp(low + centre - rounding, from, to + 1));
  *last = (int)floor(cr_clamp(high + centre + rounding, from - 1, to));
}

cr_rectangle cr_view_cover(const cr_view *view, const double bounds[6], cr_rectangle within) {
  if (!(bounds[5] > view->near))
    return (cr_rectangle){0, 0, -1, -1};
  cover_axis(view, bounds, 0, &within.x0, &within.x1);
  cover_axis(view, bounds, 1, &within.y0, &within.y1);
  return within;
}
