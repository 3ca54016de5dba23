#include "Scene/Cells/hexahedra.h"

#include "Common/vector.h"

cr_hexahedron_frame cr_hexahedron_find_frame(const double corners[8][3]) {
  cr_hexahedron_frame frame = {0};
  for (int v = 0; v < 8; v++) {
    cr_add_scaled(frame.centre, 0.125, corners[v], frame.centre);
    for (int axis = 0; axis < 3; axis++)
      cr_add_scaled(frame.axes[axis], v >> axis & 1 ? 0.125 : -0.125, corners[v], frame.axes[axis]);
  }
  return frame;
}

void cr_hexahedron_find_planes(const double corners[8][3], bool mirrored, unsigned folds,
                               double planes[12][4]) {
  for (int p = 0; p < 12; p++) {
    const int *face = cr_hexahedron_faces[p / 2];
    const int first = (folds >> p / 2 & CR_OTHER_DIAGONAL) != 0, second = first + 1 + p % 2;
    cr_plane_through(corners[face[first]], corners[face[second]], corners[face[(second + 1) % 4]],
                     mirrored ? 1 : -1, planes[p]);
  }
}

bool cr_hexahedron_holds(const double planes[12][4], unsigned folds, const double point[3]) {
  for (int face = 0; face < 6; face++) {
    const double a = cr_plane_value(planes[2 * face], point);
    const double b = cr_plane_value(planes[2 * face + 1], point);
    if (!((folds >> face & CR_FOLDS_INWARDS ? cr_max(a, b) : cr_min(a, b)) >= 0))
      return false;
  }
  return true;
}
