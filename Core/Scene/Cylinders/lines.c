#include "Scene/Cylinders/lines.h"

#include "Common/memory.h"
#include "Common/numbering.h"

void cr_lines_release(cr_lines *lines) {
  if (!lines)
    return;
  CR_FREE(lines->offsets, lines->points, lines->radii, lines->tangents, lines->axes, lines->twists,
          lines->blends);
  *lines = (cr_lines){0};
}

static cr_status check_array(const cr_lines *lines, const double *values, size_t width, double low,
                             double high, const char *name, cr_report *report) {
  for (size_t line = 0; values && line < lines->count; line++)
    for (size_t i = width * cr_line_start(lines, line); i < width * cr_line_end(lines, line); i++)
      if (!(values[i] >= low && values[i] <= high))
        return CR_FAIL(report, CR_BAD_INPUT,
                       "Point %zu of line %zu has the %s %g, which must lie between %g and %g.",
                       i / width - cr_line_start(lines, line), line, name, values[i], low, high);
  return CR_OK;
}

cr_status cr_lines_check(const cr_lines *lines, cr_report *report) {
  const double most = CR_MAX_COORDINATE;
  if (!lines || !lines->offsets || lines->offsets[0] != 0)
    return CR_FAIL(report, CR_BAD_INPUT, "Give lines, with offsets that start at 0.");
  if (lines->count > CR_MAX_SECTIONS ||
      lines->offsets[lines->count] > CR_MAX_SECTIONS + (int64_t)lines->count)
    return CR_FAIL(report, CR_TOO_LARGE, "The lines are past the limit of %d sections.",
                   CR_MAX_SECTIONS);
  for (size_t line = 0; line < lines->count; line++)
    if (lines->offsets[line + 1] < lines->offsets[line] ||
        (!lines->points && lines->offsets[line + 1]))
      return CR_FAIL(report, CR_BAD_INPUT, "Line %zu lacks its points, or its offsets descend.",
                     line);
  CR_TRY(check_array(lines, lines->points, 3, -most, most, "coordinate", report));
  CR_TRY(check_array(lines, lines->radii, 1, 0, most, "radius", report));
  CR_TRY(check_array(lines, lines->tangents, 3, -most, most, "tangent", report));
  CR_TRY(check_array(lines, lines->axes, 3, -most, most, "contour axis", report));
  CR_TRY(check_array(lines, lines->twists, 1, -most, most, "twist", report));
  return check_array(lines, lines->blends, 1, 0, 1, "contour blend", report);
}

cr_status cr_lines_find_junctions(const cr_lines *lines, uint32_t (**junctions)[2],
                                  cr_report *report) {
  cr_numbering points = {0};
  cr_status status = CR_ALLOCATE(*junctions, lines->count, report);
  for (size_t line = 0; line < lines->count; line++) {
    const size_t ends[2] = {cr_line_start(lines, line), cr_line_end(lines, line) - 1};
    for (int end = 0; end < 2 && status == CR_OK && ends[1] + 1 > ends[0]; end++)
      status = cr_numbering_add(&points, cr_key_of_point(cr_lines_point(lines, ends[end])),
                                &(*junctions)[line][end], report);
  }
  cr_numbering_release(&points);
  return status;
}

void cr_perpendicular(const double direction[3], const double wish[3], double across[3]) {
  double unit[3] = {wish[0], wish[1], wish[2]};
  cr_normalize(unit);
  cr_add_scaled(unit, -cr_dot(unit, direction), direction, across);
  if (cr_normalize(across) > 1e-3)
    return;
  const int axis = fabs(direction[0]) > 0.9;
  for (int k = 0; k < 3; k++)
    across[k] = (k == axis) - direction[axis] * direction[k];
  cr_normalize(across);
}

cr_bend cr_bend_between(const double coming[3], const double leaving[3]) {
  double sum[3], difference[3];
  cr_add_scaled(coming, 1, leaving, sum);
  cr_subtract(coming, leaving, difference);
  cr_bend bend = {.cosine = cr_norm(sum) / 2, .sine = cr_norm(difference) / 2};
  // The shorter of the two may be all rounding.
  const bool gentle = bend.cosine > bend.sine;
  double *sure = gentle ? bend.middle : bend.outward;
  for (int k = 0; k < 3; k++)
    sure[k] = gentle ? sum[k] / (2 * bend.cosine) : difference[k] / (2 * bend.sine);
  cr_perpendicular(sure, gentle ? difference : sum, gentle ? bend.outward : bend.middle);
  cr_cross(bend.outward, bend.middle, bend.binormal);
  return bend;
}

void cr_bend_direction(const cr_bend *bend, double share, double direction[3]) {
  const double angle = (1 - 2 * share) * atan2(bend->sine, bend->cosine);
  for (int k = 0; k < 3; k++)
    direction[k] = cos(angle) * bend->middle[k] + sin(angle) * bend->outward[k];
}

double cr_angle_about(const double direction[3], const double from[3], const double to[3]) {
  double side[3];
  cr_cross(direction, from, side);
  return atan2(cr_dot(to, side), cr_dot(to, from));
}

void cr_rotate_about(const double direction[3], const double from[3], double radians,
                     double to[3]) {
  double side[3];
  cr_cross(direction, from, side);
  for (int k = 0; k < 3; k++)
    to[k] = cos(radians) * from[k] + sin(radians) * side[k];
}
