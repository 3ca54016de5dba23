// Gives a straight tetrahedron within an element the polynomial of the lowest degree that follows
// the element's fields within the tolerance, and splits it where none does.
#ifndef CR_APPROXIMATION_H
#define CR_APPROXIMATION_H

#include "Scene/Cells/element.h"

typedef struct {
  double place[3]; // in the reference shape
  double point[3];
} cr_vertex;

// Zero it to start, and keep it from cell to cell.
typedef struct {
  cr_cell *cell;
  const cr_element *element;
  int winding, splits;
  int degree; // the next tetrahedron starts from here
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

// The corners have a positive volume in the reference shape.
cr_status cr_approximator_add(cr_approximator *approximator, const cr_vertex corners[4]);

// For a straight Lagrange or Bezier tetrahedron of at most CR_MAX_DEGREE: adds it as it is.
cr_status cr_approximator_add_whole(cr_approximator *self);

void cr_approximator_release(cr_approximator *approximator);

// Lowers a high-order cell to straight tetrahedra that follow it within the tolerance.

// The approximator's element is loaded. With `estimate`, nothing is added: the number of tetrahedra
// is estimated instead, quickly however large it is.
cr_status cr_curved_lower(cr_approximator *approximator, double *estimate);

#endif
