// Reading and checking lines.
#ifndef CR_LINES_H
#define CR_LINES_H

#include "Common/report.h"
#include "Common/vector.h"
#include "Scene/Cylinders/cylinders.h"

static inline size_t cr_line_start(const cr_lines *lines, size_t line) {
  return (size_t)lines->offsets[line];
}

static inline size_t cr_line_end(const cr_lines *lines, size_t line) {
  return (size_t)lines->offsets[line + 1];
}

static inline size_t cr_lines_point_count(const cr_lines *lines) {
  return cr_line_start(lines, lines->count);
}

static inline const double *cr_lines_point(const cr_lines *lines, size_t point) {
  return lines->points + 3 * point;
}

// From a point to the next. Returns the length; if that is zero, so is the direction.
static inline double cr_lines_direction(const cr_lines *lines, size_t point, double direction[3]) {
  cr_subtract(cr_lines_point(lines, point + 1), cr_lines_point(lines, point), direction);
  return cr_normalize(direction);
}

// Of every array that the lines have.
cr_status cr_lines_check(const cr_lines *lines, cr_report *report);

#endif
