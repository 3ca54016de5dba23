#include "Scene/Cells/reference.h"

#include "Common/vector.h"

const cr_reference cr_references[4] = {
    [CR_UNIT_TETRAHEDRON] = {4,
                             4,
                             {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                             {{0, 2, 1, -1}, {0, 1, 3, -1}, {1, 2, 3, -1}, {0, 3, 2, -1}}},
    [CR_UNIT_PYRAMID] =
        {5,
         5,
         {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}},
         {{0, 3, 2, 1}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}}},
    [CR_UNIT_WEDGE] = {6,
                       5,
                       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                       {{0, 2, 1, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [CR_UNIT_CUBE] =
        {8,
         6,
         {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
         {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}}},
};

void cr_reference_centre(cr_form form, unsigned corners, double centre[3]) {
  centre[0] = centre[1] = centre[2] = 0;
  for (int v = 0; v < 8; v++)
    if (corners >> v & 1)
      cr_add_scaled(centre, 1.0 / __builtin_popcount(corners), cr_references[form].corners[v],
                    centre);
}
