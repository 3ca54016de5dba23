// One set of cylinders, prepared for rays. It copies all that it needs.
#ifndef CR_CYLINDER_SET_H
#define CR_CYLINDER_SET_H

#include "Scene/Cylinders/chunk.h"
#include "Scene/Cylinders/expression.h"
#include "Scene/Cylinders/lines.h"

typedef struct {
  cr_chunk *chunks; // by operand, and then along the lines
  size_t count, capacity;
  cr_expression expression;
  cr_contour contour; // within the unit circle
  double *corners;    // what the contour points into
  bool round;
  cr_method method;
  bool exclusion;
  double spacing;
  double bounds[6];
} cr_cylinder_set;

// `ids` is optional: each line's number in the expression. Release the body, also after a failure.
cr_status cr_cylinder_set_build(cr_cylinder_set *body, const cr_lines *sections, const double *ids,
                                const cr_style *style, cr_report *report);
void cr_cylinder_set_release(cr_cylinder_set *body);

#endif
