// VTK's cell type numbers, which its file formats fix.
#ifndef CR_CELL_TYPE_H
#define CR_CELL_TYPE_H

#include <stdbool.h>

enum {
  CR_QUAD = 9,
  CR_TETRA = 10,
  CR_VOXEL = 11,
  CR_HEXAHEDRON = 12,
  CR_WEDGE = 13,
  CR_PYRAMID = 14,
  CR_PENTAGONAL_PRISM = 15,
  CR_HEXAGONAL_PRISM = 16,
  CR_QUADRATIC_TETRA = 24,
  CR_QUADRATIC_HEXAHEDRON = 25,
  CR_QUADRATIC_WEDGE = 26,
  CR_QUADRATIC_PYRAMID = 27,
  CR_TRIQUADRATIC_HEXAHEDRON = 29,
  CR_QUADRATIC_LINEAR_WEDGE = 31,
  CR_BIQUADRATIC_QUADRATIC_WEDGE = 32,
  CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON = 33,
  CR_TRIQUADRATIC_PYRAMID = 37,
  CR_CONVEX_POINT_SET = 41,
  CR_POLYHEDRON = 42,
  CR_LAGRANGE_TETRAHEDRON = 71,
  CR_LAGRANGE_HEXAHEDRON = 72,
  CR_LAGRANGE_WEDGE = 73,
  CR_BEZIER_TETRAHEDRON = 78,
  CR_BEZIER_HEXAHEDRON = 79,
  CR_BEZIER_WEDGE = 80,
};

// Points, lines and surfaces of any order, and the empty cell.
static inline bool cr_cell_type_is_flat(int type) {
  return type < CR_TETRA || (type >= 21 && type <= 23) || type == 28 || type == 30 ||
         (type >= 34 && type <= 36) || (type >= 68 && type <= 70) || (type >= 75 && type <= 77);
}

// The number of points, or 0 where the type does not fix it.
static inline int cr_cell_type_size(int type) {
  switch (type) {
  case CR_TETRA: return 4;
  case CR_PYRAMID: return 5;
  case CR_WEDGE: return 6;
  case CR_VOXEL:
  case CR_HEXAHEDRON: return 8;
  case CR_PENTAGONAL_PRISM:
  case CR_QUADRATIC_TETRA: return 10;
  case CR_HEXAGONAL_PRISM:
  case CR_QUADRATIC_LINEAR_WEDGE: return 12;
  case CR_QUADRATIC_PYRAMID: return 13;
  case CR_QUADRATIC_WEDGE: return 15;
  case CR_BIQUADRATIC_QUADRATIC_WEDGE: return 18;
  case CR_TRIQUADRATIC_PYRAMID: return 19;
  case CR_QUADRATIC_HEXAHEDRON: return 20;
  case CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON: return 24;
  case CR_TRIQUADRATIC_HEXAHEDRON: return 27;
  default: return 0;
  }
}

#endif
