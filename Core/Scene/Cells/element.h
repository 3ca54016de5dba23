// A cell as a map from its reference shape to nodes: position and fields at any place in it.
#ifndef CR_ELEMENT_H
#define CR_ELEMENT_H

#include "Scene/Cells/families.h"
#include "Scene/Cells/source_cell.h"

// Zero it to start, and keep it from cell to cell.
typedef struct {
  const cr_cell *cell;
  cr_form form;
  int degree; // of the map as a polynomial; 0 if it is none
  bool bezier, rational;
  bool is_lattice;         // the coefficients are by their steps, x fastest, and not in VTK's order
  const cr_family *family; // or, without one, a Lagrange or Bezier cell with these:
  int degrees[3];
  int (*steps)[4]; // see Scene/Cells/node_order.h

  cr_family families[CR_FAMILIES];
  size_t step_capacity, capacity;
  double *coefficients; // a node for each function, measured from the cell's first
  double *weights, *values, *row;
} cr_element;

// `type` stands in for the cell's own.
cr_status cr_element_load(cr_element *self, const cr_cell *cell, int type);
void cr_element_release(cr_element *element);

void cr_element_evaluate(const cr_element *element, const double place[3], double *node);

#endif
