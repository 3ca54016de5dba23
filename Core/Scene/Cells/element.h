// A cell as a map from its reference shape to its nodes: position and fields at any place in it.
#pragma once

#include "Scene/Cells/source_cell.h"

// The four shapes that VTK's cells are mapped from.
typedef enum { CR_UNIT_TETRAHEDRON, CR_UNIT_PYRAMID, CR_UNIT_WEDGE, CR_UNIT_CUBE } cr_form;

typedef struct {
  int corner_count, face_count;
  double corners[8][3];
  int faces[6][4]; // counter-clockwise from outside; a triangle ends with -1
} cr_reference;

extern const cr_reference cr_references[4];

// The mean of the corners that have their bit set.
void cr_reference_centre(cr_form form, unsigned corners, double centre[3]);

// VTK's cells of a fixed size, each as a space of functions that is interpolated at its nodes.

enum { CR_FAMILIES = 13, CR_MAX_FAMILY_SIZE = 27 };

typedef struct {
  cr_form form;
  int size;   // 0 until it is made
  int degree; // the highest of its functions; 0 if they are not all polynomials
  const char *functions;
  // size x size: the weight of each node in the coefficient of each function.
  double inverse[CR_MAX_FAMILY_SIZE * CR_MAX_FAMILY_SIZE];
} cr_family;

// Zero it to start, and keep it from cell to cell.
typedef struct cr_element {
  const cr_cell *cell;
  cr_form form;
  int degree; // of the map as a polynomial; 0 if it is none
  bool bezier, rational;
  bool is_lattice;         // the coefficients are by their steps, x fastest, and not in VTK's order
  const cr_family *family; // or, without one, a Lagrange or Bezier cell with these:
  int degrees[3];
  int (*steps)[4]; // see below

  cr_family families[CR_FAMILIES];
  size_t step_capacity, capacity;
  double *coefficients; // a node for each function, measured from the cell's first
  double *weights, *values, *row;
} cr_element;

// The cell's points have been read, and its values if its nodes have any.
cr_status cr_element_load(cr_element *self, const cr_cell *cell);
void cr_element_release(cr_element *element);

// The relative error that the cell's coordinates may have from rounding.
double cr_element_rounding(const cr_element *element);

// Whether it is a Lagrange or Bezier tetrahedron of at most CR_MAX_DEGREE that needs no splitting.
bool cr_element_is_straight_tetrahedron(const cr_element *element);

// Writes a whole node: the position and the fields at a place in the reference shape.
void cr_element_evaluate(const cr_element *element, const double place[3], double *node);

// The order in which VTK lists the nodes of its Lagrange and Bezier cells.

// Writes each node's exponents for the cell's points 0 to 3.
void cr_tetrahedron_nodes(int degree, int (*exponents)[4]);

// These write each node's steps along the three axes, then for a wedge the rest of its triangle's
// degree. A wedge's first two degrees are equal.
void cr_hexahedron_nodes(const int degrees[3], int (*steps)[4]);
void cr_wedge_nodes(const int degrees[3], int (*steps)[4]);
