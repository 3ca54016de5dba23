#include "Scene/frame.h"

#include "Common/vector.h"

#include <string.h>

cr_hexahedron_frame cr_piece_frame(const cr_piece *piece, int cell) {
  cr_hexahedron_frame frame;
  if (piece->shape == CR_VOXELS) {
    const cr_voxels *voxels = piece->geometry;
    memcpy(frame.centre, voxels->grid.origin, sizeof frame.centre);
    memcpy(frame.axes, voxels->grid.steps, sizeof frame.axes);
    return frame;
  }
  const cr_packet_row(*rows)[3] = piece->geometry;
  double corners[8][3] = {0};
  for (int v = 0; v < cr_piece_corner_count(piece); v++)
    for (int k = 0; k < 3; k++)
      corners[v][k] = rows[v][k][cell];
  if (piece->shape == CR_HEXAHEDRA)
    return cr_hexahedron_find_frame(corners);
  memcpy(frame.centre, corners[0], sizeof frame.centre);
  for (int v = 0; v < 3; v++)
    cr_subtract(corners[v + 1], corners[0], frame.axes[v]);
  return frame;
}

void cr_piece_gradients(const cr_piece *piece, int cell, const double data_to_eye[3][3],
                        float gradients[3][3]) {
  const cr_hexahedron_frame frame = cr_piece_frame(piece, cell);
  double axes[3][3], normals[3][3], largest = 1e-300;
  for (int a = 0; a < 3; a++)
    for (int k = 0; k < 3; k++)
      axes[a][k] = cr_dot(data_to_eye[k], frame.axes[a]);
  for (int a = 0; a < 3; a++) {
    cr_cross(axes[(a + 1) % 3], axes[(a + 2) % 3], normals[a]);
    largest = cr_max(largest, cr_norm(normals[a]));
  }
  for (int a = 0; a < 3; a++)
    for (int k = 0; k < 3; k++)
      gradients[a][k] = (float)(normals[a][k] / largest);
}
