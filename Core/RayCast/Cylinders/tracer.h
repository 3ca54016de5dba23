// The part of the exact method that each instruction set has its own copy of.
#ifndef CR_TRACER_H
#define CR_TRACER_H

#include "Common/camera.h"
#include "Scene/Cylinders/cylinder_set.h"

typedef struct cr_scanlines cr_scanlines;
typedef struct cr_ray_forms cr_ray_forms;

// Adds where the rays of `pixels` pass through a frustum.
typedef cr_status cr_quadric_tracer(const cr_ray_forms *frustum, cr_rectangle pixels,
                                    cr_scanlines *scanlines);

// A few rows of a picture, and the intervals in which their rays meet frusta.

// A frustum's forms along the ray of pixel (x, y), at `depth` + t, are value + t rate. Both are
// given as the factors of x, y and 1, with x and y counted from `centre`.
struct cr_ray_forms {
  double values[CR_FORMS][3], rates[CR_FORMS][3];
  double sign, constant; // see cr_frustum_forms
  double centre[2], depth;
};

typedef struct {
  double from, to;
  uint32_t operand;
  uint32_t earlier; // the number plus one of the pixel's hit before this
} cr_hit;

// A row has room for whole vectors of doubles.
enum { ROW_ALIGNMENT = 8 };

struct cr_scanlines {
  const cr_cylinder_set *set;
  cr_report *report;
  int first_row;
  size_t stride; // of the rows
  uint32_t operand;
  // Frusta come along their lines, so most of them prolong a ray's latest interval. That is kept
  // open here, where a vector of them can be changed at once. An empty one ends before it starts.
  bool merges;
  double slack; // narrower gaps are rounding
  double *froms, *tos;
  uint32_t *latest; // by place: the number plus one of its last hit
  cr_hit *hits;
  size_t count, capacity;
};

cr_status cr_scanlines_add(cr_scanlines *scanlines, size_t place, double from, double to);

// The ray of pixel (x, y) is within the circle round the frustum's contour from t = `from` to `to`.
// Adds what of that lies in the contour itself.
cr_status cr_scanlines_add_within(cr_scanlines *scanlines, const cr_ray_forms *frustum, int x,
                                  int y, double from, double to);

#endif
