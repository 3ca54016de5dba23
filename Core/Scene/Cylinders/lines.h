// Reading and checking a cr_lines, and the geometry of its bends. For what cuts and draws sections.
#pragma once

#include "Common/report.h"
#include "Common/vector.h"
#include "cellray/cylinders.h"

static inline size_t cr_line_start(const cr_lines *lines, size_t line) {
  return (size_t)lines->offsets[line];
}

static inline size_t cr_line_end(const cr_lines *lines, size_t line) {
  return (size_t)lines->offsets[line + 1];
}

static inline const double *cr_lines_point(const cr_lines *lines, size_t point) {
  return lines->points + 3 * point;
}

// From a point to the next. Returns the length; if that is zero, so is the direction.
static inline double cr_lines_direction(const cr_lines *lines, size_t point, double direction[3]) {
  cr_subtract(cr_lines_point(lines, point + 1), cr_lines_point(lines, point), direction);
  return cr_normalize(direction);
}

static inline double cr_between(double start, double end, double share) {
  return start + share * (end - start);
}

// Of every array that the lines have.
cr_status cr_lines_check(const cr_lines *lines, cr_report *report);

// Numbers the points at which lines start or end, equal ones alike, all below twice the count of
// lines. Line l starts at junctions[l][0] and ends at [l][1]. free() them, also after a failure.
cr_status cr_lines_find_junctions(const cr_lines *lines, uint32_t (**junctions)[2],
                                  cr_report *report);

// Binormal, outward and middle are a right-handed frame. The line comes along
// cosine middle + sine outward, and leaves along cosine middle - sine outward.
typedef struct {
  double binormal[3], outward[3], middle[3];
  double cosine, sine; // of half the angle
} cr_bend;

// All directions from here on are unit vectors.
cr_bend cr_bend_between(const double coming[3], const double leaving[3]);

// The direction at `share` of the way round, from 0 to 1.
void cr_bend_direction(const cr_bend *bend, double share, double direction[3]);

// The direction across `direction` that is nearest to `wish`, which may be any vector, or zero.
void cr_perpendicular(const double direction[3], const double wish[3], double across[3]);

// Right-handed about the direction, between two directions across it.
double cr_angle_about(const double direction[3], const double from[3], const double to[3]);
void cr_rotate_about(const double direction[3], const double from[3], double radians, double to[3]);
