// A cr_cylinders, prepared for rays: a list of frusta, each of one operand of the expression. A
// scene builds one for each set, and RayCast/Cylinders draws it.
#pragma once

#include "Scene/Cylinders/contour.h"
#include "Scene/Cylinders/expression.h"

// A contour between two planes. In a stretch of a section they are parallel, and the radius is
// linear between them. A joint has no length, and its planes meet: it is the wedge that two
// sections leave open on the outside of a bend, of a ball if the contour is round, and else of a
// prism.
typedef struct {
  double origin[3];
  double axis[3], across[3]; // of a joint, the bend's middle and its binormal
  double length;
  double cosine, sine; // of half a joint's angle; 1 and 0 otherwise
  // Each pair is for the start and the end. The radii are those of a circle round the contour.
  double radii[2];
  double angles[2]; // from `across` to the contour's x axis
  float blends[2];
  uint32_t operand; // the expression's term
} cr_frustum;

// Linear forms of a point less the frustum's origin. The point lies between the planes where the
// last two are not negative. There, (X, Y) / RADIUS is its place in the plane of the first contour.
enum { CR_FORM_X, CR_FORM_Y, CR_FORM_RADIUS, CR_FORM_START, CR_FORM_END, CR_FORMS };

// The circle round the contour holds X^2 + Y^2 + sign RADIUS^2 <= constant. A cone has the sign -1
// and the constant 0. A ball has the sign 1, and its third coordinate in place of the radius.
typedef struct {
  double rows[CR_FORMS][4]; // the factors of x, y, z and 1
  double sign, constant;
} cr_frustum_forms;

void cr_frustum_find_forms(const cr_frustum *frustum, bool round, cr_frustum_forms *forms);

// In the coordinates rows (point - origin).
void cr_frustum_find_bounds(const cr_frustum *frustum, const double rows[3][3],
                            const double origin[3], double bounds[6]);

typedef struct {
  cr_frustum *frusta; // by operand, and then along the lines
  size_t count, capacity, bytes;
  cr_expression expression;
  cr_contour contour; // scaled into the unit circle
  double *corners;    // what the contour points into
  cr_cylinder_method method;
  bool round, exclusion;
  double spacing, bounds[6];
} cr_cylinder_set;

// Checks all of `cylinders`, and copies all but the matter. Release the set also after a failure.
cr_status cr_cylinder_set_build(cr_cylinder_set *set, const cr_cylinders *cylinders,
                                cr_report *report);
void cr_cylinder_set_release(cr_cylinder_set *set);
