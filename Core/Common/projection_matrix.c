// Views to and from 3 x 4 projection matrices.
#include "Common/camera.h"

#include "Common/vector.h"

static bool lies_behind(const double w[4], const double bounds[6]) {
  for (int corner = 0; corner < 8; corner++) {
    double point[3];
    cr_bounds_corner(bounds, corner, point);
    if (cr_dot(w, point) + w[3] > 0)
      return false;
  }
  return true;
}

// Scales the rows so that depth is a distance, and gives a parallel projection a depth.
static void normalize_rows(double p[3][4], bool parallel, bool pushbroom, const double bounds[6]) {
  const double divisor = parallel ? p[2][3] : cr_norm(p[2]) * (lies_behind(p[2], bounds) ? -1 : 1);
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 4 && !(pushbroom && i == 1); k++)
      p[i][k] /= divisor;
  if (parallel) {
    double centre[3];
    cr_bounds_centre(bounds, centre);
    cr_cross(p[1], p[0], p[2]);
    cr_normalize(p[2]);
    p[2][3] = -cr_dot(p[2], centre);
  }
}

cr_status cr_view_from_matrix(cr_view *view, const double matrix[12], cr_projection projection,
                              const int resolution[2], const double bounds[6], cr_report *report) {
  CR_TRY(cr_resolution_check(resolution, report));
  if (!cr_all_finite(matrix, 12))
    return CR_FAIL(report, CR_BAD_INPUT, "A projection matrix holds a NaN or an infinity.");
  const bool pushbroom = projection == CR_PUSHBROOM;
  double p[3][4];
  for (int k = 0; k < 12; k++)
    p[k / 4][k % 4] = matrix[k];
  const bool parallel = cr_norm(p[2]) == 0;
  normalize_rows(p, parallel, pushbroom && !parallel, bounds);

  *view = (cr_view){.size = {resolution[0], resolution[1]},
                    .converges = {!parallel, !parallel && !pushbroom},
                    .inward = projection == CR_PINHOLE,
                    .near = parallel ? -INFINITY : 0};
  for (int k = 0; k < 9; k++)
    view->rows[k / 3][k % 3] = p[k / 3][k % 3];
  CR_TRY(cr_view_set_metric(view, report));
  for (int k = 0; k < 3; k++)
    view->origin[k] = -cr_dot(view->metric[k], (const double[3]){p[0][3], p[1][3], p[2][3]});

  // Boxes are bounded most tightly about the middle of the picture.
  for (int axis = 0; axis < 2; axis++)
    if (view->converges[axis]) {
      view->centre[axis] = (resolution[axis] - 1) / 2.0;
      cr_add_scaled(view->rows[axis], -view->centre[axis], view->rows[2], view->rows[axis]);
    }
  return cr_view_set_metric(view, report);
}

void cr_view_to_matrix(const cr_view *view, double matrix[12]) {
  double p[3][4];
  for (int i = 0; i < 3; i++) {
    for (int k = 0; k < 3; k++)
      p[i][k] = view->rows[i][k];
    p[i][3] = -cr_dot(view->rows[i], view->origin);
  }
  const double one[4] = {0, 0, 0, 1};
  for (int k = 0; k < 4; k++) {
    for (int axis = 0; axis < 2; axis++)
      matrix[4 * axis + k] =
          p[axis][k] + view->centre[axis] * (view->converges[axis] ? p[2][k] : one[k]);
    matrix[8 + k] = view->converges[0] ? p[2][k] : one[k];
  }
}
