#include "Fitting/BezierVolume/profile.h"

#include <math.h>

static const double MIN_DEVIATION = 0.25, MAX_DEVIATION = 3;

static bool has_own_radius(const cr_profile *profile) {
  return profile->shape == CR_GAUSSIAN || profile->shape == CR_WINDOWED_SINC;
}

cr_status cr_profile_check(const cr_profile *profile, cr_report *report) {
  if ((unsigned)profile->shape > CR_WINDOWED_SINC)
    return CR_FAIL(report, CR_BAD_INPUT, "There is no Kernel number %d.", (int)profile->shape);
  if (profile->shape == CR_MITCHELL_NETRAVALI &&
      !(profile->b >= 0 && profile->b <= 1 && profile->c >= 0 && profile->c <= 1))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "MitchellB and MitchellC must be from 0 to 1; they are %g and %g.", profile->b,
                   profile->c);
  if (profile->shape == CR_GAUSSIAN &&
      !(profile->deviation >= MIN_DEVIATION && profile->deviation <= MAX_DEVIATION))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "StandardDeviation must be from %g to %g samples; it is %g.", MIN_DEVIATION,
                   MAX_DEVIATION, profile->deviation);
  if (has_own_radius(profile) && (profile->radius < 1 || profile->radius > CR_MAX_KERNEL_RADIUS))
    return CR_FAIL(report, CR_BAD_INPUT, "KernelRadius must be from 1 to %d samples; it is %d.",
                   CR_MAX_KERNEL_RADIUS, profile->radius);
  return CR_OK;
}

int cr_profile_radius(const cr_profile *profile) {
  return has_own_radius(profile) ? profile->radius : 2;
}

// Mitchell and Netravali's family, as the cubic through its values and slopes at 0, 1 and 2.
static double cubic(double b, double c, double distance) {
  const double values[3] = {1 - b / 3, b / 6, 0}, slopes[3] = {0, -b / 2 - c, 0};
  const int knot = distance >= 1;
  const double t = distance - knot, s = 1 - t;
  return s * s * ((1 + 2 * t) * values[knot] + t * slopes[knot]) +
         t * t * ((1 + 2 * s) * values[knot + 1] - s * slopes[knot + 1]);
}

static double sinc(double x) {
  return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

double cr_profile_value(const cr_profile *profile, double x) {
  switch (profile->shape) {
  case CR_B_SPLINE: return cubic(1, 0, fabs(x));
  case CR_CATMULL_ROM: return cubic(0, 0.5, fabs(x));
  case CR_MITCHELL_NETRAVALI: return cubic(profile->b, profile->c, fabs(x));
  case CR_GAUSSIAN: return exp(-x * x / (2 * profile->deviation * profile->deviation));
  case CR_WINDOWED_SINC: return sinc(x) * sinc(x / profile->radius);
  }
  return 0;
}

bool cr_profile_interpolates(const cr_profile *profile) {
  return profile->shape == CR_CATMULL_ROM || profile->shape == CR_WINDOWED_SINC ||
         (profile->shape == CR_MITCHELL_NETRAVALI && profile->b == 0);
}
