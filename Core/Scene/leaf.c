#include "Scene/leaf.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

cr_status cr_packer_add_piece(cr_packer *packer, const cr_piece *kind, size_t bytes,
                              cr_piece **piece, cr_report *report) {
  CR_TRY(CR_RESERVE(packer->pieces, packer->capacity, packer->count + 1, report));
  *piece = &packer->pieces[packer->count];
  **piece = *kind;
  (*piece)->bytes = bytes;
  (*piece)->range[0] = INFINITY;
  (*piece)->range[1] = -INFINITY;
  CR_TRY(cr_memory_allocate_aligned(&(*piece)->geometry, bytes, 1, report));
  packer->count++;
  packer->bytes += bytes + sizeof(cr_piece);
  return CR_OK;
}

static cr_status open_packet(cr_packer *packer, const cr_piece *kind, cr_report *report) {
  size_t floats[CR_FIELDS];
  for (int field = 0; field < CR_FIELDS; field++)
    floats[field] =
        (size_t)CR_PACKET_CELLS * kind->channels[field] * cr_piece_term_count(kind, field);
  const size_t geometry =
      kind->shape == CR_HEXAHEDRA ? sizeof(cr_hexahedra) : sizeof(cr_tetrahedra);
  cr_piece *packet;
  CR_TRY(cr_packer_add_piece(
      packer, kind, geometry + (floats[0] + floats[1] + 3 * CR_PACKET_CELLS) * sizeof(float),
      &packet, report));
  packet->terms[0] = (float *)((char *)packet->geometry + geometry);
  packet->terms[1] = packet->terms[0] + floats[0];
  packet->lows = packet->terms[1] + floats[1];
  packet->highs = packet->lows + CR_PACKET_CELLS;
  packet->seams = packet->highs + CR_PACKET_CELLS;
  memset(packet->lows, 0, 3 * CR_PACKET_CELLS * sizeof(float));
  packet->count = 0;
  cr_bounds_clear(packet->bounds);
  return CR_OK;
}

cr_status cr_packer_add_cell(cr_packer *packer, const cr_piece *kind, const double (*corners)[3],
                             cr_piece **packet, cr_report *report) {
  uint32_t *open = &packer->open[kind->shape][kind->negative][kind->degrees[0]][kind->degrees[1]];
  if (!*open) {
    CR_TRY(open_packet(packer, kind, report));
    *open = (uint32_t)packer->count;
  }
  cr_piece *piece = *packet = &packer->pieces[*open - 1];
  cr_packet_row(*rows)[3] = piece->geometry;
  const int end = piece->count ? piece->count + 1 : CR_PACKET_CELLS;
  for (int v = 0; v < cr_piece_corner_count(kind); v++) {
    cr_bounds_add(piece->bounds, corners[v]);
    for (int k = 0; k < 3; k++)
      for (int cell = piece->count; cell < end; cell++)
        rows[v][k][cell] = corners[v][k];
  }
  packer->cells++;
  if (++piece->count == CR_PACKET_CELLS)
    *open = 0;
  return CR_OK;
}

cr_status cr_packer_move(cr_packer *source, cr_packer *target, cr_report *report) {
  CR_TRY(CR_RESERVE(target->pieces, target->capacity, target->count + source->count, report));
  if (source->count)
    memcpy(target->pieces + target->count, source->pieces, source->count * sizeof(cr_piece));
  target->count += source->count;
  target->cells += source->cells;
  target->rough_cells += source->rough_cells;
  target->lost_cells |= source->lost_cells;
  target->bytes += source->bytes;
  source->count = 0;
  cr_packer_release(source);
  return CR_OK;
}

void cr_packer_release(cr_packer *packer) {
  for (size_t i = 0; i < packer->count; i++)
    free(packer->pieces[i].geometry);
  free(packer->pieces);
  *packer = (cr_packer){0};
}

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
