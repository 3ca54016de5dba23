// Views from an OpenGL camera and its depth buffer.
#include "Common/camera.h"

#include "Common/vector.h"

// The distance in front of the eye at a depth buffer's value.
static double eye_depth(const double clip[16], double buffer_value) {
  const double z = 2 * buffer_value - 1;
  return (clip[11] - z * clip[15]) / (clip[10] - z * clip[14]);
}

// The view of eye space itself. Off-axis and sheared frusta, as in tiled and stereo pictures, hold.
static cr_status view_eye_space(cr_view *view, const double clip[16], const int size[2],
                                cr_report *report) {
  const bool perspective = clip[14] != 0;
  *view = (cr_view){.size = {size[0], size[1]},
                    .converges = {perspective, perspective},
                    .rows = {{0}, {0}, {0, 0, -1}},
                    .near = eye_depth(clip, 0)};
  const double w = perspective ? -clip[14] : clip[15];
  for (int axis = 0; axis < 2; axis++) {
    const double half = size[axis] / 2.0, *row = &clip[4 * axis];
    for (int k = 0; k < 3; k++)
      view->rows[axis][k] = half * row[k] / w;
    view->centre[axis] = half - 0.5 + (perspective ? 0 : half * row[3] / w);
  }
  CR_TRY(cr_view_set_metric(view, report));
  if (perspective) {
    const double shift[3] = {size[0] / 2.0 * clip[3] / w, size[1] / 2.0 * clip[7] / w, 0};
    for (int k = 0; k < 3; k++)
      view->origin[k] = -cr_dot(view->metric[k], shift);
  }
  return CR_OK;
}

cr_status cr_view_from_camera(cr_view *view, const double model_to_eye[16],
                              const double eye_to_clip[16], const int size[2], float *depths,
                              cr_report *report) {
  CR_TRY(cr_resolution_check(size, report));
  if (!cr_all_finite(model_to_eye, 16) || !cr_all_finite(eye_to_clip, 16))
    return CR_FAIL(report, CR_BAD_INPUT, "The camera or the volume's transform is not finite.");
  cr_view eye;
  CR_TRY(view_eye_space(&eye, eye_to_clip, size, report));

  double columns[3][3], inverse[3][3], shift[3];
  for (int k = 0; k < 3; k++) {
    shift[k] = eye.origin[k] - model_to_eye[4 * k + 3];
    for (int i = 0; i < 3; i++)
      columns[k][i] = model_to_eye[4 * i + k];
  }
  if (!cr_dual_basis(columns, inverse))
    return CR_FAIL(report, CR_BAD_INPUT, "The volume's transform flattens it: is a Scale zero?");
  *view = eye;
  for (int i = 0; i < 3; i++) {
    view->origin[i] = cr_dot(inverse[i], shift);
    for (int k = 0; k < 3; k++)
      view->rows[i][k] = cr_dot(eye.rows[i], columns[k]);
  }

  // The far plane cuts nothing: the background lies infinitely far away.
  bool any_geometry = false;
  const size_t pixels = depths ? (size_t)size[0] * (size_t)size[1] : 0;
  for (size_t i = 0; i < pixels; i++) {
    any_geometry |= depths[i] < 1;
    depths[i] = depths[i] < 1 ? (float)eye_depth(eye_to_clip, depths[i]) : INFINITY;
  }
  view->far = any_geometry ? depths : NULL;
  return CR_OK;
}
