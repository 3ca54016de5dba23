// Views from the distances and directions of an X-ray set-up.
#include "Common/camera.h"

#include "Common/vector.h"

#include <string.h>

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
  return cr_view_set_metric(view, report);
}
