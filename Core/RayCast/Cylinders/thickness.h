// Thickness images: how much of a cylinder set the rays of one view pass through. The ray caster
// makes one for each set before it draws the leaves, and the optics add it to their sums.
#pragma once

#include "RayCast/Cylinders/tracer.h"

// Zero it to start, and release it also after a failure.
typedef struct cr_thickness_image {
  float *spans; // by pixel: the depth that its ray spends in matter
  // Optional. Each group of scanlines has a list, in which the intervals of a pixel end at `ends`.
  cr_interval **groups;
  size_t group_count, *ends;
} cr_thickness_image;

void cr_thickness_release(cr_thickness_image *image);

// For CR_EXACT. `tracer` is of the vector width in use. Emission needs `with_intervals`.
cr_status cr_thickness_trace(const cr_cylinder_set *set, const cr_view *view,
                             cr_quadric_tracer *tracer, bool with_intervals,
                             cr_thickness_image *image, cr_loop progress);

// Those of pixel (x, y), nearest first, in an image `width` wide that was traced with intervals.
const cr_interval *cr_thickness_intervals(const cr_thickness_image *image, size_t width, size_t x,
                                          size_t y, size_t *count);

// For CR_DROPLETS: an image for each of `count` views, from one pass over the samples.
cr_status cr_thickness_splat(const cr_cylinder_set *set, const cr_view *views, size_t count,
                             cr_thickness_image *images, cr_loop progress);

// The step in the data's space for a unit of each view coordinate.
static inline cr_status cr_view_find_steps(const cr_view *view, double steps[3][3],
                                           cr_report *report) {
  if (!cr_dual_basis(view->rows, steps))
    return CR_FAIL(report, CR_BAD_INPUT, "The projection is singular: it defines no rays.");
  return CR_OK;
}
