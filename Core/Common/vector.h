// Vectors and matrices of three dimensions.
#pragma once

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

// Unlike fmin and fmax, these compile to one instruction.
static inline double cr_min(double a, double b) {
  return a < b ? a : b;
}

static inline double cr_max(double a, double b) {
  return a > b ? a : b;
}

static inline double cr_clamp(double value, double low, double high) {
  return cr_min(cr_max(value, low), high);
}

// Without overflow. A NaN stays.
static inline float cr_to_float(double value) {
  return value > FLT_MAX ? FLT_MAX : value < -FLT_MAX ? -FLT_MAX : (float)value;
}

static inline bool cr_all_finite(const double *values, int count) {
  for (int i = 0; i < count; i++)
    if (!isfinite(values[i]))
      return false;
  return true;
}

static inline double cr_dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double cr_norm(const double a[3]) {
  return sqrt(cr_dot(a, a));
}

static inline void cr_subtract(const double a[3], const double b[3], double difference[3]) {
  for (int k = 0; k < 3; k++)
    difference[k] = a[k] - b[k];
}

// result = a + factor b; `result` may be `a`.
static inline void cr_add_scaled(const double a[3], double factor, const double b[3],
                                 double result[3]) {
  for (int k = 0; k < 3; k++)
    result[k] = a[k] + factor * b[k];
}

static inline double cr_distance(const double a[3], const double b[3]) {
  double difference[3];
  cr_subtract(a, b, difference);
  return cr_norm(difference);
}

static inline void cr_cross(const double a[3], const double b[3], double product[3]) {
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

// Of a point, by the rows of a matrix: rows (point - origin). `result` may be `point`.
static inline void cr_coordinates(const double rows[3][3], const double origin[3],
                                  const double point[3], double result[3]) {
  double offset[3];
  cr_subtract(point, origin, offset);
  for (int k = 0; k < 3; k++)
    result[k] = cr_dot(rows[k], offset);
}

// Returns the length that the vector had; a zero vector stays.
static inline double cr_normalize(double a[3]) {
  const double quick = cr_norm(a);
  const double length = quick > 1e-100 && quick < 1e100 ? quick : hypot(hypot(a[0], a[1]), a[2]);
  for (int k = 0; k < 3 && length > 0; k++)
    a[k] /= length;
  return length;
}

// Right-handed, and twice as long as the area.
static inline void cr_triangle_normal(const double a[3], const double b[3], const double c[3],
                                      double normal[3]) {
  double ab[3], ac[3];
  cr_subtract(b, a, ab);
  cr_subtract(c, a, ac);
  cr_cross(ab, ac, normal);
}

// Positive where d lies on the side of triangle abc that its right-handed normal points to.
static inline double cr_tetrahedron_volume(const double a[3], const double b[3], const double c[3],
                                           const double d[3]) {
  double ad[3], normal[3];
  cr_subtract(d, a, ad);
  cr_triangle_normal(a, b, c, normal);
  return cr_dot(normal, ad) / 6;
}

// A plane is a normal and a constant.
static inline double cr_plane_value(const double plane[4], const double point[3]) {
  return cr_dot(plane, point) + plane[3];
}

// Through a, b and c; its normal is the triangle's times `factor`.
static inline void cr_plane_through(const double a[3], const double b[3], const double c[3],
                                    double factor, double plane[4]) {
  cr_triangle_normal(a, b, c, plane);
  for (int k = 0; k < 3; k++)
    plane[k] *= factor;
  plane[3] = -cr_dot(plane, a);
}

// The rows of `dual` have dual[i] . rows[j] = (i == j): it is the inverse, transposed. False where
// the rows lie in a plane, to within rounding.
static inline bool cr_dual_basis(const double rows[3][3], double dual[3][3]) {
  for (int i = 0; i < 3; i++)
    cr_cross(rows[(i + 1) % 3], rows[(i + 2) % 3], dual[i]);
  const double determinant = cr_dot(rows[0], dual[0]);
  if (!(fabs(determinant) > 1e-14 * cr_norm(rows[0]) * cr_norm(rows[1]) * cr_norm(rows[2])))
    return false;
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      dual[i][k] /= determinant;
  return true;
}

// Bounds are x0 x1 y0 y1 z0 z1, as in VTK.
static inline void cr_bounds_clear(double bounds[6]) {
  for (int k = 0; k < 6; k++)
    bounds[k] = k % 2 ? -INFINITY : INFINITY;
}

static inline void cr_bounds_add(double bounds[6], const double point[3]) {
  for (int k = 0; k < 3; k++) {
    bounds[2 * k] = cr_min(bounds[2 * k], point[k]);
    bounds[2 * k + 1] = cr_max(bounds[2 * k + 1], point[k]);
  }
}

static inline void cr_bounds_of(const double (*points)[3], size_t count, double bounds[6]) {
  cr_bounds_clear(bounds);
  for (size_t i = 0; i < count; i++)
    cr_bounds_add(bounds, points[i]);
}

static inline void cr_bounds_merge(double bounds[6], const double other[6]) {
  for (int k = 0; k < 6; k++)
    bounds[k] = k % 2 ? cr_max(bounds[k], other[k]) : cr_min(bounds[k], other[k]);
}

static inline void cr_bounds_corner(const double bounds[6], int corner, double point[3]) {
  for (int k = 0; k < 3; k++)
    point[k] = bounds[2 * k + (corner >> k & 1)];
}

static inline void cr_bounds_centre(const double bounds[6], double centre[3]) {
  for (int k = 0; k < 3; k++)
    centre[k] = (bounds[2 * k] + bounds[2 * k + 1]) / 2;
}

static inline double cr_bounds_diagonal(const double bounds[6]) {
  return hypot(hypot(bounds[1] - bounds[0], bounds[3] - bounds[2]), bounds[5] - bounds[4]);
}
