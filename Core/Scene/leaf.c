#include "Scene/packer.h"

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
