// What is asked of a cr_contour once it has been checked. A `blend` is the share of the way from
// its first shape to its second.
#pragma once

#include "Scene/Cylinders/lines.h"

cr_status cr_contour_check(const cr_contour *contour, cr_report *report);

// Checks both, and that the sections have the arrays that the contour needs.
cr_status cr_sections_check(const cr_lines *sections, const cr_contour *contour, cr_report *report);

bool cr_contour_is_round(const cr_contour *contour); // also an ellipse may be
bool cr_contour_keeps_shape(const cr_contour *contour);

// Where a polygon crosses itself, by the even-odd rule.
bool cr_contour_contains(const cr_contour *contour, double blend, double x, double y);

// One of `count` points round the contour. A polygon's are its corners.
void cr_contour_point(const cr_contour *contour, double blend, size_t number, size_t count,
                      double point[2]);

// Of a polygon's first or second shape; negative where it runs clockwise.
double cr_contour_area(const cr_contour *contour, int end);

// Fills that shape with triangles that are wound as it is. Returns their count: two fewer than the
// corners, or none if it crosses itself so that this fails.
size_t cr_contour_triangulate(const cr_contour *contour, int end, uint16_t (*triangles)[3]);
