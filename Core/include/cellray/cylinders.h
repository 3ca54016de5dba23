// Generalised cylinders: contours swept along lines and combined as sets, such as vessels. After
// P. Hall, Implicit volume rendering of generalised cylinders, CS-TR-94/10, Wellington, 1994.
//
// Take centre lines of your own or from cr_swc_parse, cut them with cr_sections_cut, and describe
// the sections to a scene in a cr_cylinders. cr_tubes_build makes a surface to look at.
// A result is all zero after a failure. Release it, or take each of its arrays and free() it. No
// pointer is kept past a call, and none may be NULL unless it is optional or a result to release.
#ifndef CELLRAY_CYLINDERS_H
#define CELLRAY_CYLINDERS_H

#include "data.h"
#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_SECTIONS = 10000000, CR_MAX_CONTOUR_CORNERS = 1024 };

// Centre lines, or sections: one between each two points. Lines join where their ends are equal.
typedef struct {
  size_t count;
  int64_t *offsets; // count + 1, from 0: line l has the points from offsets[l] up to offsets[l + 1]
  double *points;   // three a point
  double *radii;    // one a point; optional for centre lines
  double
      *tangents; // optional, three a point: the derivative by a parameter that grows by 1 a point
  // By point, for sections that are not round: the contour's x axis in the section that starts
  // here (three each), the degrees by which it is turned from there, and its blend from 0 to 1.
  double *axes, *twists, *blends;
} cr_lines;

void cr_lines_release(cr_lines *lines);

// The trees of an SWC file. A line runs from a root or a fork to the next fork or tip, and the
// lines are in the order of their second nodes.
typedef struct {
  size_t node_count, lone_count;
  double *points, *radii; // by node, in the order of their ids: three and one each
  int64_t *ids, *types;   // likewise
  cr_lines lines;         // with points and radii
  int64_t *nodes;         // the node at each point of the lines
  int64_t *lone;          // the roots without a child
} cr_swc;

// `bytes` are the `size` of a whole file, in UTF-8, -16 or -32 or any code page.
cr_status cr_swc_parse(const void *bytes, size_t size, cr_swc *swc, cr_report *report);
void cr_swc_release(cr_swc *swc);

typedef enum { CR_CIRCLE, CR_ELLIPSE, CR_POLYGON } cr_contour_kind;

// The shape across a line, in radii. It blends from the first of each pair, at the start of a line,
// to the second at its end. Members for other kinds are not read.
typedef struct {
  cr_contour_kind kind;
  double ratios[2];         // of the ellipse's y axis to its x axis: from 1e-6 to 1
  const double *corners[2]; // of the polygon: x and y in turn, 2 corner_count numbers each
  size_t corner_count;      // at least 3
} cr_contour;

// How many radii the contour reaches from its line, or 0 if it is not valid.
double cr_contour_find_radius(const cr_contour *contour);

// Between two points: straight, a centripetal Catmull-Rom spline, or that with given tangents.
typedef enum { CR_POLYLINE, CR_SPLINE, CR_HERMITE } cr_curve;

// How a contour is swept along centre lines.
typedef struct {
  size_t size;
  cr_curve curve;
  double end_tangents[2][3]; // for CR_HERMITE, if the lines have no tangents; zero is as CR_SPLINE
  double radius_range[2];    // at start and end, for lines without radii; zeros: 2% of their extent
  double radius_scale;       // a factor on all radii; zero is 1
  bool radius_by_parameter;  // interpolate by the curve's parameter, and not by arc length
  double angle, twist;       // degrees: at the start of a line, and from there to its end
  double section_length;     // at most; zero cuts only as far as curves and twists need it
} cr_sweep;

// Each of `lines` keeps its number and its points, and gains more. One must have a length.
cr_status cr_sections_cut(const cr_lines *lines, const cr_sweep *sweep, const cr_contour *contour,
                          cr_lines *sections, cr_report *report);

// A closed surface round each line that has a length. Its faces are wound to look outwards.
typedef struct {
  size_t tube_count, point_count, face_count, corner_count;
  float *points;              // three a point
  int32_t *offsets, *corners; // face f has the points corners[offsets[f] .. offsets[f + 1])
  int32_t *lines;             // the line of each face
} cr_tubes;

// `contour` is the one that the sections were cut for.
cr_status cr_tubes_build(const cr_lines *sections, const cr_contour *contour, cr_tubes *tubes,
                         cr_report *report);
void cr_tubes_release(cr_tubes *tubes);

// Rays are intersected with the sections, or Hall's droplets are splatted. CR_EXACT refuses a
// contour that twists or changes its shape.
typedef enum { CR_EXACT, CR_DROPLETS } cr_cylinder_method;

// A set of cylinders of one uniform matter, as a scene takes it. Only radiographs show it.
typedef struct {
  size_t size;
  const cr_lines *sections;
  cr_contour contour;     // the one that they were cut for
  const char *expression; // optional: such as "(0 | 2..5) & 1 - 6"; blank is the union of all lines
  // Optional, one a line: its number in the expression, below 1e8. A number that no line has is
  // then an empty set. Without ids, lines are numbered from 0.
  const double *ids;
  cr_cylinder_method method;
  bool no_exclusion;  // matter counts once for each section that holds it
  bool has_own_units; // if the scene is in Hounsfield units, this is not: water does not scale it
  double spacing;     // of the droplets, a length; zero is about a pixel
  // Any number of tuples, all the same, with one band or the scene's. Absent: 1, and none.
  cr_field attenuation, emission;
} cr_cylinders;

// Refuses what every scene would, without preparing anything.
cr_status cr_cylinders_check(const cr_cylinders *cylinders, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
