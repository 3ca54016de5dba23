#include "Common/camera.h"

#include "Common/matrix.h"
#include "Common/vector.h"

#include <float.h>
#include <string.h>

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

// Completes a view whose lengths are those of the data's own space.
static cr_status set_metric(cr_view *view, cr_report *report) {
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

// Views from the distances and directions of an X-ray set-up.

void cr_beam_complete(cr_beam *beam, const double bounds[6]) {
  double centre[3];
  cr_bounds_centre(bounds, centre);
  for (int k = 0; k < 3; k++)
    if (beam->isocenter[k] == CR_AUTOMATIC)
      beam->isocenter[k] = centre[k];
  const double radius = cr_bounds_diagonal(bounds) / 2 + cr_distance(centre, beam->isocenter);
  if (beam->source_to_isocenter == 0)
    beam->source_to_isocenter =
        beam->source_to_detector > 0 ? beam->source_to_detector / 1.5 : 6 * radius;
  if (beam->source_to_detector == 0)
    beam->source_to_detector = 1.5 * beam->source_to_isocenter;

  double shadow = 2 * radius;
  if (beam->projection != CR_PARALLEL) {
    const double sine = cr_min(radius / beam->source_to_isocenter, 0.9);
    shadow = 2 * beam->source_to_detector * sine / sqrt(1 - sine * sine);
  }
  double pixel = shadow / cr_min(beam->resolution[0], beam->resolution[1]);
  for (int axis = 0; axis < 2; axis++)
    if (beam->detector_size[axis] > 0)
      pixel = beam->detector_size[axis] / beam->resolution[axis];
  for (int axis = 0; axis < 2; axis++)
    if (beam->detector_size[axis] == 0)
      beam->detector_size[axis] = pixel * beam->resolution[axis];
}

static cr_status check_positive(double value, const char *name, cr_report *report) {
  if (value > 0 && isfinite(value))
    return CR_OK;
  return CR_FAIL(report, CR_BAD_INPUT, "%s must be positive and finite, not %g.", name, value);
}

static cr_status check_beam(const cr_beam *beam, cr_report *report) {
  CR_TRY(cr_resolution_check(beam->resolution, report));
  if (beam->projection < CR_CONE || beam->projection > CR_PINHOLE)
    return CR_FAIL(report, CR_BAD_INPUT, "Projection %d is unknown.", (int)beam->projection);
  if (!cr_all_finite(beam->isocenter, 3))
    return CR_FAIL(report, CR_BAD_INPUT, "Isocenter must be finite.");
  if (!isfinite(beam->orbit_degrees))
    return CR_FAIL(report, CR_BAD_INPUT, "AngleStep must be finite.");
  if (beam->projection != CR_PARALLEL) {
    CR_TRY(check_positive(beam->source_to_isocenter, "SourceToIsocenter", report));
    CR_TRY(check_positive(beam->source_to_detector, "SourceToDetector", report));
  }
  CR_TRY(check_positive(beam->detector_size[0], "DetectorSize", report));
  return check_positive(beam->detector_size[1], "DetectorSize", report);
}

// Quarter turns are exact, so that an orbit's axis-aligned views are just that.
static void turn(double vector[3], const double axis[3], double degrees) {
  const double radians = fmod(degrees, 360) * M_PI / 180;
  const bool quarter = fmod(degrees, 90) == 0;
  const double sine = quarter ? round(sin(radians)) : sin(radians);
  const double cosine = quarter ? round(cos(radians)) : cos(radians);
  const double along = cr_dot(axis, vector) * (1 - cosine);
  double across[3];
  cr_cross(axis, vector, across);
  for (int k = 0; k < 3; k++)
    vector[k] = vector[k] * cosine + across[k] * sine + axis[k] * along;
}

// Rows: right, up, direction.
static cr_status find_frame(const cr_beam *beam, double frame[3][3], cr_report *report) {
  double up[3];
  memcpy(up, beam->up, sizeof up);
  memcpy(frame[2], beam->direction, sizeof frame[2]);
  CR_TRY(check_positive(cr_normalize(frame[2]), "The length of Direction", report));
  CR_TRY(check_positive(cr_normalize(up), "The length of ViewUp", report));
  turn(frame[2], up, beam->orbit_degrees);
  cr_cross(frame[2], up, frame[0]);
  if (cr_normalize(frame[0]) < 1e-9)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "Direction is parallel to ViewUp, so the detector has no orientation. Choose a "
                   "ViewUp across the beam.");
  cr_cross(frame[0], frame[2], frame[1]);
  return CR_OK;
}

cr_status cr_view_from_beam(cr_view *view, const cr_beam *beam, cr_report *report) {
  CR_TRY(check_beam(beam, report));
  const bool parallel = beam->projection == CR_PARALLEL;
  *view = (cr_view){.converges = {!parallel, !parallel && beam->projection != CR_PUSHBROOM},
                    .inward = beam->projection == CR_PINHOLE,
                    .near = parallel ? -INFINITY : 0};
  CR_TRY(find_frame(beam, view->rows, report));
  cr_add_scaled(beam->isocenter, parallel ? 0 : -beam->source_to_isocenter, view->rows[2],
                view->origin);
  for (int axis = 0; axis < 2; axis++) {
    view->size[axis] = beam->resolution[axis];
    view->centre[axis] = (beam->resolution[axis] - 1) / 2.0;
    const double pixels = beam->resolution[axis] / beam->detector_size[axis] *
                          (view->converges[axis] ? beam->source_to_detector : 1);
    for (int k = 0; k < 3; k++)
      view->rows[axis][k] *= pixels;
  }
  return set_metric(view, report);
}

// Views to and from 3 x 4 projection matrices.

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
  CR_TRY(set_metric(view, report));
  for (int k = 0; k < 3; k++)
    view->origin[k] = -cr_dot(view->metric[k], (const double[3]){p[0][3], p[1][3], p[2][3]});

  // Boxes are bounded most tightly about the middle of the picture.
  for (int axis = 0; axis < 2; axis++)
    if (view->converges[axis]) {
      view->centre[axis] = (resolution[axis] - 1) / 2.0;
      cr_add_scaled(view->rows[axis], -view->centre[axis], view->rows[2], view->rows[axis]);
    }
  return set_metric(view, report);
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

// Views from an OpenGL camera and its depth buffer.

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
  CR_TRY(set_metric(view, report));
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

// Clipping planes, as the depths between which each ray is kept.

// `plane` is in view coordinates.
static void clip_row(const cr_view *view, const double plane[4], int y, float *starts,
                     float *ends) {
  for (int x = 0; x < view->size[0]; x++) {
    double value = plane[3], rate = plane[2];
    *(view->converges[0] ? &rate : &value) += plane[0] * (x - cr_view_centre(view, 0));
    *(view->converges[1] ? &rate : &value) += plane[1] * (y - cr_view_centre(view, 1));
    const double crossing = rate == 0 ? copysign(FLT_MAX, value) : -value / rate;
    const float depth = (float)cr_clamp(crossing, -FLT_MAX, FLT_MAX);
    if (rate > 0)
      starts[x] = depth > starts[x] ? depth : starts[x];
    else
      ends[x] = depth < ends[x] ? depth : ends[x];
  }
}

void cr_view_clip(cr_view *view, const double (*planes)[4], size_t count, float *depths) {
  double dual[3][3];
  if (!count || !cr_dual_basis(view->rows, dual))
    return;
  const size_t width = (size_t)view->size[0];
  float *starts = depths + width * (size_t)view->size[1];
#pragma omp parallel for
  for (int y = 0; y < view->size[1]; y++) {
    const size_t first = (size_t)y * width;
    for (size_t pixel = first; pixel < first + width; pixel++) {
      depths[pixel] = view->far ? view->far[pixel] : FLT_MAX;
      starts[pixel] = -FLT_MAX;
    }
    for (size_t p = 0; p < count; p++) {
      const double seen[4] = {cr_dot(planes[p], dual[0]), cr_dot(planes[p], dual[1]),
                              cr_dot(planes[p], dual[2]), cr_plane_value(planes[p], view->origin)};
      clip_row(view, seen, y, starts + first, depths + first);
    }
  }
  view->far = depths;
  view->starts = starts;
}
