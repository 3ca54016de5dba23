// The polynomial that stands for an element's fields on a straight tetrahedron within it. In all of
// these, the cell's element is loaded, with its values.
#pragma once

#include "Scene/Cells/element.h"

typedef struct {
  double place[3]; // in the reference shape
  double point[3];
} cr_vertex;

// Zero it to start, and keep it from cell to cell.
typedef struct cr_approximator {
  int winding; // the sign of the cell's volume; 0 if no part of it is inverted
  int degree;  // the next tetrahedron starts from here
  int splits;  // of the current one
  // A point of a straight tetrahedron is not quite where its place maps to, and the cell's
  // gradients make up for that. A curved cell gets new ones for each tetrahedron, whose first three
  // rows are those of the place, and it also corrects the place.
  bool curved;
  // By degree: from values at the even nodes to Bernstein coefficients, then the basis at the
  // places where the error is checked.
  double *matrices[CR_MAX_DEGREE + 1];
  double *samples;
  size_t capacity;
} cr_approximator;

// Adds the tetrahedron with the lowest degree that follows the fields within the tolerance, and
// splits it where none does. The corners have a positive volume in the reference shape.
cr_status cr_approximator_add(cr_cell *cell, const cr_vertex corners[4]);

// Interpolates the fields at the degree that cell `index` of the leaf has already.
cr_status cr_approximator_map(cr_cell *cell, const cr_vertex corners[4], cr_leaf *leaf, int index);

// Likewise where that is all of a straight Lagrange or Bezier tetrahedron, which is exact.
cr_status cr_approximator_map_straight(cr_cell *cell, cr_leaf *leaf, int index);

void cr_approximator_release(cr_approximator *approximator);
