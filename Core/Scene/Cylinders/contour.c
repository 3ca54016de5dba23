#include "Scene/Cylinders/contour.h"

#include <string.h>

#define LEAST_RATIO 1e-6
#define MOST_REACH 1e12

static double triangle_area(const double *corners, size_t a, size_t b, size_t c) {
  const double *p = corners + 2 * a, *q = corners + 2 * b, *r = corners + 2 * c;
  return ((q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])) / 2;
}

static cr_status check_polygon(const cr_contour *contour, cr_report *report) {
  const size_t count = contour->corner_count;
  if (count < 3 || count > CR_MAX_CONTOUR_CORNERS)
    return CR_FAIL(report, count < 3 ? CR_BAD_INPUT : CR_TOO_LARGE,
                   "ContourPoints must hold from 3 to %d corners, not %zu.", CR_MAX_CONTOUR_CORNERS,
                   count);
  if (!contour->corners[0] || !contour->corners[1])
    return CR_FAIL(report, CR_BAD_INPUT, "A polygon needs corners for both ends of a line.");
  bool has_area = false;
  for (int end = 0; end < 2; end++) {
    for (size_t i = 0; i < 2 * count; i++)
      if (!(fabs(contour->corners[end][i]) <= MOST_REACH))
        return CR_FAIL(report, CR_BAD_INPUT, "%sContourPoints must lie between %g and %g.",
                       end ? "End" : "", -MOST_REACH, MOST_REACH);
    for (size_t i = 1; i + 1 < count; i++)
      has_area |= triangle_area(contour->corners[end], 0, i, i + 1) != 0;
  }
  return has_area ? CR_OK : CR_FAIL(report, CR_BAD_INPUT, "ContourPoints enclose no area.");
}

cr_status cr_contour_check(const cr_contour *contour, cr_report *report) {
  if (!contour)
    return CR_FAIL(report, CR_BAD_INPUT, "Give a contour.");
  if (contour->kind == CR_POLYGON)
    return check_polygon(contour, report);
  if (contour->kind != CR_CIRCLE && contour->kind != CR_ELLIPSE)
    return CR_FAIL(report, CR_BAD_INPUT, "Contour %d is unknown.", (int)contour->kind);
  for (int end = 0; end < 2 && contour->kind == CR_ELLIPSE; end++)
    if (!(contour->ratios[end] >= LEAST_RATIO && contour->ratios[end] <= 1))
      return CR_FAIL(report, CR_BAD_INPUT, "%sEllipseRatio must lie between %g and 1, not %g.",
                     end ? "End" : "", LEAST_RATIO, contour->ratios[end]);
  return CR_OK;
}

cr_status cr_sections_check(const cr_lines *sections, const cr_contour *contour,
                            cr_report *report) {
  CR_TRY(cr_lines_check(sections, report));
  CR_TRY(cr_contour_check(contour, report));
  if (!sections->radii ||
      !(cr_contour_is_round(contour) || (sections->axes && sections->twists && sections->blends)))
    return CR_FAIL(report, CR_BAD_INPUT, "The cylinders have lost their array %s.",
                   sections->radii ? "ContourAxis, Twist or ContourBlend" : "Radius");
  return CR_OK;
}

double cr_contour_find_radius(const cr_contour *contour) {
  if (cr_contour_check(contour, NULL) != CR_OK)
    return 0;
  if (contour->kind != CR_POLYGON)
    return 1;
  double reach = 0;
  for (int end = 0; end < 2; end++)
    for (size_t i = 0; i < contour->corner_count; i++)
      reach = cr_max(reach, hypot(contour->corners[end][2 * i], contour->corners[end][2 * i + 1]));
  return reach;
}

bool cr_contour_is_round(const cr_contour *contour) {
  return contour->kind == CR_CIRCLE ||
         (contour->kind == CR_ELLIPSE && contour->ratios[0] == 1 && contour->ratios[1] == 1);
}

bool cr_contour_keeps_shape(const cr_contour *contour) {
  for (size_t i = 0; contour->kind == CR_POLYGON && i < 2 * contour->corner_count; i++)
    if (contour->corners[0][i] != contour->corners[1][i])
      return false;
  return contour->kind != CR_ELLIPSE || contour->ratios[0] == contour->ratios[1];
}

static double ratio_at(const cr_contour *contour, double blend) {
  return contour->kind == CR_ELLIPSE ? cr_between(contour->ratios[0], contour->ratios[1], blend)
                                     : 1;
}

static double coordinate_at(const cr_contour *contour, double blend, size_t index) {
  return cr_between(contour->corners[0][index], contour->corners[1][index], blend);
}

bool cr_contour_contains(const cr_contour *contour, double blend, double x, double y) {
  if (contour->kind != CR_POLYGON) {
    const double ratio = ratio_at(contour, blend);
    return y * y <= (1 - x * x) * ratio * ratio;
  }
  const size_t count = contour->corner_count;
  double ax = coordinate_at(contour, blend, 2 * count - 2) - x;
  double ay = coordinate_at(contour, blend, 2 * count - 1) - y;
  bool inside = false;
  for (size_t i = 0; i < count; i++) {
    const double bx = coordinate_at(contour, blend, 2 * i) - x;
    const double by = coordinate_at(contour, blend, 2 * i + 1) - y;
    inside ^= ((ay > 0) != (by > 0)) & ((ax * by > ay * bx) == (by > 0));
    ax = bx;
    ay = by;
  }
  return inside;
}

void cr_contour_point(const cr_contour *contour, double blend, size_t number, size_t count,
                      double point[2]) {
  if (contour->kind == CR_POLYGON) {
    point[0] = coordinate_at(contour, blend, 2 * number);
    point[1] = coordinate_at(contour, blend, 2 * number + 1);
  } else {
    const double angle = 2 * M_PI * (double)number / (double)count;
    point[0] = cos(angle);
    point[1] = sin(angle) * ratio_at(contour, blend);
  }
}

double cr_contour_area(const cr_contour *contour, int end) {
  double area = 0;
  for (size_t i = 1; contour->kind == CR_POLYGON && i + 1 < contour->corner_count; i++)
    area += triangle_area(contour->corners[end], 0, i, i + 1);
  return area;
}

// Ear clipping: triangle abc is cut off if it is convex and no other corner lies in it or on ca.
size_t cr_contour_triangulate(const cr_contour *contour, int end, uint16_t (*triangles)[3]) {
  const double *xy = contour->corners[end], sign = cr_contour_area(contour, end) < 0 ? -1 : 1;
  const size_t corners = contour->corner_count;
  uint16_t next[CR_MAX_CONTOUR_CORNERS] = {0};
  for (size_t i = 0; i + 1 < corners; i++)
    next[i] = (uint16_t)(i + 1);
  size_t count = 0;
  for (uint16_t a = 0, misses = 0; count + 2 < corners && misses < corners; a = next[a]) {
    const uint16_t b = next[a], c = next[b];
    const double area = sign * triangle_area(xy, a, b, c);
    bool ear = area >= 0;
    for (uint16_t p = next[c]; p != a && ear && area > 0; p = next[p])
      ear = sign * triangle_area(xy, a, b, p) <= 0 || sign * triangle_area(xy, b, c, p) <= 0 ||
            sign * triangle_area(xy, c, a, p) < 0;
    misses = ear ? 0 : misses + 1;
    if (ear) {
      memcpy(triangles[count++], (uint16_t[3]){a, b, c}, sizeof *triangles);
      next[a] = c;
    }
  }
  return count + 2 == corners ? count : 0;
}
