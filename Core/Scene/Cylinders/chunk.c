#include "Scene/Cylinders/chunk.h"

#include "Common/vector.h"

void cr_chunk_forms(const cr_chunk *chunk, bool round, cr_forms *forms) {
  const bool joint = chunk->length == 0, ball = joint && round;
  const double *radii = chunk->radii;
  const double slope = ball ? 1 : joint ? 0 : (radii[1] - radii[0]) / chunk->length;
  const double cosine = round ? 1 : cos(chunk->angles[0]), sine = round ? 0 : sin(chunk->angles[0]);
  // A joint's prism is narrowed, so that its two planes cut the contour itself from it.
  const double widening = round ? 1 : 1 / chunk->cosine;
  double side[3];
  cr_cross(chunk->axis, chunk->across, side);
  *forms = (cr_forms){.sign = ball ? 1 : -1, .constant = ball ? radii[0] * radii[0] : 0};
  for (int k = 0; k < 3; k++) {
    forms->rows[CR_FORM_X][k] = cosine * chunk->across[k] + sine * widening * side[k];
    forms->rows[CR_FORM_Y][k] = cosine * widening * side[k] - sine * chunk->across[k];
    forms->rows[CR_FORM_RADIUS][k] = slope * chunk->axis[k];
    forms->rows[CR_FORM_START][k] = chunk->sine * side[k] + chunk->cosine * chunk->axis[k];
    forms->rows[CR_FORM_END][k] = chunk->sine * side[k] - chunk->cosine * chunk->axis[k];
  }
  forms->rows[CR_FORM_RADIUS][3] = ball ? 0 : radii[0];
  forms->rows[CR_FORM_END][3] = chunk->length;
}

void cr_chunk_bounds(const cr_chunk *chunk, const double rows[3][3], const double origin[3],
                     double bounds[6]) {
  double side[3], offset[3];
  cr_cross(chunk->axis, chunk->across, side);
  cr_subtract(chunk->origin, origin, offset);
  for (int i = 0; i < 3; i++) {
    const double x = cr_dot(rows[i], chunk->across), y = cr_dot(rows[i], side),
                 z = cr_dot(rows[i], chunk->axis), start = cr_dot(rows[i], offset);
    const double disc = sqrt(x * x + y * y), *radii = chunk->radii;
    if (chunk->length > 0) {
      const double end = start + z * chunk->length;
      bounds[2 * i] = cr_min(start - radii[0] * disc, end - radii[1] * disc);
      bounds[2 * i + 1] = cr_max(start + radii[0] * disc, end + radii[1] * disc);
    } else { // half a disc, with a thickness
      const double thickness = chunk->sine * fabs(z);
      bounds[2 * i] = start - radii[0] * ((y < 0 ? disc : fabs(x)) + thickness);
      bounds[2 * i + 1] = start + radii[0] * ((y > 0 ? disc : fabs(x)) + thickness);
    }
  }
}
