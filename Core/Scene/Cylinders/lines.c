#include "Scene/Cylinders/lines.h"

#include "cellray/data.h"

#include <stdlib.h>

void cr_lines_release(cr_lines *lines) {
  free(lines->offsets);
  free(lines->points);
  free(lines->radii);
  free(lines->tangents);
  free(lines->axes);
  free(lines->twists);
  free(lines->blends);
  *lines = (cr_lines){0};
}

size_t cr_lines_count_without_length(const cr_lines *lines) {
  size_t count = 0;
  for (size_t line = 0; line < lines->count; line++) {
    double direction[3];
    size_t point = cr_line_start(lines, line);
    while (point + 1 < cr_line_end(lines, line) && cr_lines_direction(lines, point, direction) == 0)
      point++;
    count += point + 1 >= cr_line_end(lines, line);
  }
  return count;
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
  if (cr_lines_point_count(lines) > CR_MAX_SECTIONS + lines->count)
    return CR_FAIL(report, CR_TOO_LARGE, "The lines are past the limit of %d sections.",
                   CR_MAX_SECTIONS);
  CR_TRY(check_array(lines, lines->points, 3, -most, most, "coordinate", report));
  CR_TRY(check_array(lines, lines->radii, 1, 0, most, "radius", report));
  CR_TRY(check_array(lines, lines->tangents, 3, -most, most, "tangent", report));
  CR_TRY(check_array(lines, lines->axes, 3, -most, most, "contour axis", report));
  CR_TRY(check_array(lines, lines->twists, 1, -most, most, "twist", report));
  return check_array(lines, lines->blends, 1, 0, 1, "contour blend", report);
}
