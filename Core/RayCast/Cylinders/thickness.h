// What the rays of one view meet of one set of cylinders.
#ifndef CR_THICKNESS_H
#define CR_THICKNESS_H

#include "RayCast/Cylinders/tracer.h"
#include "Scene/Cylinders/cylinder_set.h"

enum { CR_SCANLINES = 16 };

typedef struct {
  double from, to; // depths
} cr_interval;

// Zero it to start.
typedef struct cr_thickness_image {
  float *spans; // by pixel: the depth that its ray spends in matter
  // Optional. Each group of rows has a list of intervals, in which those of a pixel end at `ends`.
  cr_interval **groups;
  size_t group_count;
  size_t *ends;
} cr_thickness_image;

void cr_thickness_release(cr_thickness_image *image);

// Of a thickness image that has its intervals.
const cr_interval *cr_thickness_intervals(const cr_thickness_image *image, size_t width, size_t x,
                                          size_t y, size_t *count);

// These two show their progress as the part that `progress` says.
cr_status cr_thickness_trace(const cr_cylinder_set *set, const cr_view *view,
                             cr_quadric_tracer *tracer, bool with_intervals,
                             cr_thickness_image *image, cr_loop progress);

// A thickness image for each view, from one pass over the samples.
cr_status cr_thickness_splat(const cr_cylinder_set *set, const cr_view *views, size_t count,
                             cr_thickness_image *images, cr_loop progress);

// The way in the data's space for a unit of each view coordinate.
cr_status cr_view_find_steps(const cr_view *view, double steps[3][3], cr_report *report);

#endif
