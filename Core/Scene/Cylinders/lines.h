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

// How a contour is held along a line. Frenet's frame is undefined where a line is straight, and
// flips where it inflects; this one turns only about the binormal of each bend.

// Binormal, outward and middle are a right-handed frame. The line comes along
// cos(half) middle + sin(half) outward, and leaves along the mirror image.
typedef struct {
  double binormal[3], outward[3], middle[3];
  double cosine, sine; // of half the angle
} cr_bend;

cr_bend cr_bend_between(const double coming[3], const double leaving[3]);

// The direction at `share` of the way round, from 0 to 1.
void cr_bend_direction(const cr_bend *bend, double share, double direction[3]);

// The unit vector across a unit direction that is nearest to `wish`, which may be zero.
void cr_perpendicular(const double direction[3], const double wish[3], double across[3]);

// Right-handed about the direction, between two unit vectors across it.
double cr_angle_about(const double direction[3], const double from[3], const double to[3]);
void cr_rotate_about(const double direction[3], const double from[3], double radians, double to[3]);

// Fills `axes`. A line that starts where an earlier one ends goes on from that one's contour.
cr_status cr_frames_carry(cr_lines *sections, cr_report *report);

#endif
