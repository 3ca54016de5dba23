// Generalised cylinders: contours swept along lines, and combined as sets. After P. Hall, Implicit
// volume rendering of generalised cylinders, 1994. It is not installed, and may change with any
// release.
#ifndef CR_CYLINDERS_H
#define CR_CYLINDERS_H

#include "cellray/status.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_SECTIONS = 10000000, CR_MAX_CORNERS = 1024 };

// Line l runs through the points from offsets[l] up to offsets[l + 1]. The rest is by point.
typedef struct {
  size_t count;
  int64_t *offsets;
  double *points; // three each
  double *radii;
  // Of centre lines, and optional: three each, the derivative by a span's parameter from 0 to 1.
  double *tangents;
  // Of sections that are not round: the contour's x axis in the section that starts here, the
  // degrees by which it is turned from there, and its share of the way to its last shape.
  double *axes, *twists, *blends;
} cr_lines;

// For lines that the core has made.
void cr_lines_release(cr_lines *lines);

// These numbers are stored with users' data.
typedef enum { CR_CIRCLE, CR_ELLIPSE, CR_POLYGON } cr_contour_kind;
typedef enum { CR_EXACT, CR_DROPLETS } cr_cylinder_method;

// In units of the radius. Each pair is for the start of a line, and for its end.
typedef struct {
  cr_contour_kind kind;
  double ratios[2];         // of the ellipse's y axis to its x axis
  const double *corners[2]; // of the polygon: x and y in turn
  size_t corner_count;
} cr_contour;

cr_status cr_contour_check(const cr_contour *contour, cr_report *report);

// No point of the contour lies farther from its axis.
double cr_contour_find_radius(const cr_contour *contour);

typedef enum { CR_POLYLINE, CR_SPLINE, CR_HERMITE } cr_curve;

typedef struct {
  cr_curve curve;
  double end_tangents[2][3]; // for CR_HERMITE, if the lines have none; zero is as CR_SPLINE
  double radius_range[2];    // if the lines have no radii; zeros take a fiftieth of their size
  double radius_scale;
  bool radius_by_parameter; // and not by arc length
  double angle, twist;      // degrees: at the start of a line, and from there to its end
  double section_length;    // at most; zero cuts only as far as curves and twists need it
} cr_sweep;

// Each line becomes one, with a section between each two points.
cr_status cr_sections_cut(const cr_lines *lines, const cr_sweep *sweep, const cr_contour *contour,
                          cr_lines *sections, cr_report *report);

size_t cr_lines_count_without_length(const cr_lines *lines);

// A closed tube for each line. The caller frees the arrays.
typedef struct {
  size_t point_count, face_count, corner_count;
  float *points;
  int32_t *offsets, *corners; // of the faces
  int32_t *lines;             // by face
} cr_tubes;

// Triangles that fill a polygon, as the numbers of its corners, and wound as it is.
typedef struct {
  const int32_t *corners;
  size_t count;
} cr_cap;

// `caps` are for the start and the end. One without triangles is a single face.
cr_status cr_tubes_build(const cr_lines *sections, const cr_contour *contour, const cr_cap caps[2],
                         cr_tubes *tubes, cr_report *report);

// How sections become matter.
typedef struct {
  cr_contour contour;
  const char *expression; // blank: the union of all lines
  cr_cylinder_method method;
  bool exclusion; // without it, matter counts once for each section that holds it
  double spacing; // of droplets; zero is a pixel
} cr_style;

cr_status cr_style_check(const cr_style *style, size_t line_count, bool twisted, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
