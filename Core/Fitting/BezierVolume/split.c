#include "Fitting/BezierVolume/split.h"

#include "Common/bernstein.h"

void cr_split_init(cr_split *split, bool right_handed) {
  *split = (cr_split){0};
  cr_basis basis;
  cr_basis_init(&basis, CR_SPLIT_DEGREE);
  for (int cell = 0; cell < CR_SPLIT_CELLS; cell++) {
    // The corners lie on a path along the three axes, in an even or an odd order.
    const bool odd = cell >= 3;
    const int first = cell % 3, second = (first + 1 + odd) % 3, swap = odd == right_handed;
    int(*corners)[3] = split->corners[cell];
    corners[1 + swap][first] = corners[2 - swap][first] = corners[2 - swap][second] = 1;
    corners[3][0] = corners[3][1] = corners[3][2] = 1;
    for (int i = 0; i < CR_SPLIT_COEFFICIENTS; i++)
      for (int v = 0; v < 4; v++)
        for (int axis = 0; axis < 3; axis++)
          split->nodes[cell][i][axis] += basis.exponents[i][v] * corners[v][axis];
  }
}
