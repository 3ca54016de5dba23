// What cylinders are drawn from: a contour between two planes. A stretch of a section has parallel
// planes, and a radius that is linear between them. A joint is the wedge on the outside of a bend,
// which the two sections leave open: of a ball if the contour is round, and else of a prism.
#ifndef CR_CYLINDER_SET_H
#define CR_CYLINDER_SET_H

#include "Scene/Cylinders/contour.h"
#include "Scene/Cylinders/expression.h"
#include "Scene/Cylinders/lines.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  double origin[3];
  double axis[3], across[3]; // of a joint, the bend's middle and its binormal
  double length;             // zero for a joint
  double cosine, sine;       // of half a joint's angle; 1 and 0 otherwise
  // Each pair is for the start and the end. The radii are those of a circle round the contour.
  double radii[2];
  double angles[2]; // from `across` to the contour's x axis
  float blends[2];
  uint32_t operand; // the expression's term
} cr_frustum;

// Linear forms of a point less the frustum's origin. The point lies between the planes where the
// last two are not negative. There, (X, Y) / RADIUS is its place in the plane of the starting
// contour.
enum { CR_FORM_X, CR_FORM_Y, CR_FORM_RADIUS, CR_FORM_START, CR_FORM_END, CR_FORMS };

// The circle round the contour holds X^2 + Y^2 + sign RADIUS^2 <= constant. A ball has the sign 1,
// and its third coordinate in place of the radius.
typedef struct {
  double rows[CR_FORMS][4];
  double sign, constant;
} cr_frustum_forms;

void cr_frustum_find_forms(const cr_frustum *frustum, bool round, cr_frustum_forms *forms);

// Of the coordinates rows (point - origin).
void cr_frustum_find_bounds(const cr_frustum *frustum, const double rows[3][3],
                            const double origin[3], double bounds[6]);

// One set of cylinders, prepared for rays. It copies all that it needs.

typedef struct {
  cr_frustum *frusta; // by operand, and then along the lines
  size_t count, capacity;
  cr_expression expression;
  cr_contour contour; // within the unit circle
  double *corners;    // what the contour points into
  bool round;
  cr_cylinder_method method;
  bool exclusion;
  double spacing;
  double bounds[6];
} cr_cylinder_set;

// `ids` is optional: each line's number in the expression. Release the set, also after a failure.
cr_status cr_cylinder_set_build(cr_cylinder_set *set, const cr_lines *sections, const double *ids,
                                const cr_style *style, cr_report *report);
void cr_cylinder_set_release(cr_cylinder_set *set);

#endif
