// The shape across a cylinder. A `blend` is the share of the way from its first to its last shape.
#ifndef CR_CONTOUR_H
#define CR_CONTOUR_H

#include "Scene/Cylinders/cylinders.h"

// A circle, by whatever name.
bool cr_contour_is_round(const cr_contour *contour);
bool cr_contour_keeps_shape(const cr_contour *contour);

// Where a polygon crosses itself, by the even-odd rule.
bool cr_contour_contains(const cr_contour *contour, double blend, double x, double y);

// One of `count` points round the contour. A polygon's are its corners.
void cr_contour_point(const cr_contour *contour, double blend, size_t number, size_t count,
                      double point[2]);

bool cr_contour_is_clockwise(const cr_contour *contour);

#endif
