// What the exact method (exact.c) shares with its inner loop (Geometry/trace_cylinders.c), which is
// compiled once for each vector width.
#pragma once

#include "Common/camera.h"
#include "Scene/Cylinders/cylinder_set.h"

enum { CR_SCANLINES = 16 }; // in a group, which is one thread's job

typedef struct {
  double from, to; // depths; an empty interval ends before it starts
} cr_interval;

// A frustum's forms along the ray of pixel (x, y), at `depth` + t, are value + t rate. Both are
// given as the factors of x, y and 1, with x and y counted from `centre`.
typedef struct {
  double values[CR_FORMS][3], rates[CR_FORMS][3];
  double sign, constant; // see cr_frustum_forms
  double centre[2], depth;
} cr_ray_forms;

// Where the rays of one group of scanlines pass through frusta. Ray x + row stride is that of the
// pixel (x, first_row + row).
typedef struct {
  const cr_cylinder_set *set;
  cr_report *report;
  int first_row;
  size_t stride;
  uint32_t operand; // of the frusta that are being traced
  // Frusta come along their lines, so most of them prolong a ray's latest interval. If `merges`,
  // that is kept open in `froms` and `tos`, where a vector of them can be changed at once.
  bool merges;
  double slack, *froms, *tos; // gaps narrower than the slack are rounding
  uint32_t *latest;           // by ray: the number plus one of its last hit
  struct cr_frustum_hit *hits;
  size_t count, capacity;
} cr_scanlines;

// Adds where the rays of `pixels` pass through a frustum, by one of the next two.
typedef cr_status cr_quadric_tracer(const cr_ray_forms *frustum, cr_rectangle pixels,
                                    cr_scanlines *rows);

cr_status cr_scanlines_add(cr_scanlines *rows, size_t ray, double from, double to);

// The ray of pixel (x, y) is within the circle round the frustum's contour from t = `from` to `to`.
// Adds what of that lies in the contour itself.
cr_status cr_scanlines_add_within(cr_scanlines *rows, const cr_ray_forms *frustum, int x, int y,
                                  double from, double to);
