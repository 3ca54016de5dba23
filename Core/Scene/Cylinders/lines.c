#include "Scene/Cylinders/lines.h"

#include "Common/memory.h"
#include "Common/numbering.h"
#include "cellray/data.h"

#include <stdlib.h>
#include <string.h>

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

// All zero before it has met a section.
typedef struct {
  double direction[3], axis[3];
} frame;

static void advance(frame *self, const double direction[3]) {
  if (cr_norm(self->direction) == 0) {
    cr_perpendicular(direction, self->axis, self->axis);
  } else {
    const cr_bend bend = cr_bend_between(self->direction, direction);
    cr_rotate_about(direction, bend.binormal,
                    cr_angle_about(self->direction, bend.binormal, self->axis), self->axis);
  }
  memcpy(self->direction, direction, sizeof self->direction);
}

static cr_status carry_line(cr_lines *sections, size_t line, cr_numbering *places, frame *ends,
                            cr_report *report) {
  const size_t first = cr_line_start(sections, line), last = cr_line_end(sections, line) - 1;
  uint32_t place;
  CR_TRY(
      cr_numbering_add(places, cr_key_of_point(cr_lines_point(sections, first)), &place, report));
  frame current = ends[place];
  for (size_t point = first; point <= last; point++) {
    double direction[3];
    if (point < last && cr_lines_direction(sections, point, direction) > 0)
      advance(&current, direction);
    memcpy(sections->axes + 3 * point, current.axis, sizeof current.axis);
  }
  CR_TRY(cr_numbering_add(places, cr_key_of_point(cr_lines_point(sections, last)), &place, report));
  ends[place] = current;
  cr_rotate_about(current.direction, current.axis,
                  (sections->twists[last] - sections->twists[first]) * M_PI / 180,
                  ends[place].axis);
  return CR_OK;
}

cr_status cr_frames_carry(cr_lines *sections, cr_report *report) {
  frame *ends = NULL;
  cr_numbering places = {0};
  cr_status status = CR_ALLOCATE(ends, 2 * sections->count, report);
  for (size_t line = 0; line < sections->count && status == CR_OK; line++)
    if (cr_line_end(sections, line) > cr_line_start(sections, line))
      status = carry_line(sections, line, &places, ends, report);
  cr_numbering_release(&places);
  free(ends);
  return status;
}
