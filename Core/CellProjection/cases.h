// The ways that a cell can look.
#ifndef CR_CASES_H
#define CR_CASES_H

typedef enum {
  CR_TRIANGLE_CASE, // of a tetrahedron: one corner looks to be inside the other three
  CR_QUADRANGLE_CASE,
  CR_CASE_0, // of a hexahedron, by the number of corners that look to be inside one face
  CR_CASE_1,
  CR_CASE_1A,
  CR_CASE_1B,
  CR_CASE_1C,
  CR_CASE_1D,
  CR_CASE_2,
  CR_CASE_4,
  CR_FAN_CASES,
  CR_SPLIT_CASE = CR_FAN_CASES, // a hexahedron that is drawn as tetrahedra
  CR_BOXED_CASE,                // a cell that is drawn as the rectangle round it
  CR_CASES,
} cr_case;

#endif
