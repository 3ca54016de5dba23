#include "Kernels/hits.h"

ALWAYS_INLINE void make_segments(const cr_hits *list, cr_batch *batch, const bool linear) {
  cr_segment *restrict segment = batch->segments + batch->count;
  batch->count += list->count;
  for (const cr_hit *hit = list->hits, *end = hit + list->count; hit < end; hit++, segment++) {
    const int cell = hit->cell, reversed = list->reversed[cell];
    const vfloat x = lane_x() + hit->x, y = lane_y() + hit->y;
    const vint meets = hit->ends[1] > hit->ends[0];
    const vfloat in = hit->ends[reversed], out = hit->ends[!reversed];
    const vfloat weight = plane_at(list->weighted[3], cell, x, y);
    const vfloat weight_in = weight + in * list->rates[3][cell];
    const vfloat weight_out = weight + out * list->rates[3][cell];
    const vfloat both = reciprocal(weight_in * weight_out);
    const vfloat scale_in = keep(meets, both * weight_out);
    const vfloat scale_out = keep(meets, both * weight_in);
    vfloat depth = splat(list->depths[0][cell]);
    UNROLL for (int k = 0; k < 3 - linear; k++) {
      const vfloat weighted = plane_at(list->weighted[k], cell, x, y);
      const vfloat entry = (weighted + in * list->rates[k][cell]) * scale_in;
      if (!linear || k == 0) {
        segment->entry[k] = linear ? entry + list->origins[cell] : entry;
        segment->step[k] = (weighted + out * list->rates[k][cell]) * scale_out - entry;
      }
      if (!linear || k == 1)
        depth += linear ? entry : entry * list->depths[k + 1][cell];
    }
    segment->depth = depth;
    segment->span = keep(meets, (hit->ends[1] - hit->ends[0]) * list->thickness[cell] * both);
    segment->cell = cell;
    segment->block = hit->block;
  }
}

void cr_hits_flush(cr_hits *list, cr_batch *batch) {
  if (batch->count + list->count > BATCH_SIZE)
    cr_batch_flush(batch);
  if (batch->linear)
    make_segments(list, batch, true);
  else
    make_segments(list, batch, false);
  list->count = 0;
}

// Each cell's place is the number of keys below its own, which takes no branch.
void cr_hits_order(const cr_hits *list, int *cells, int count) {
  union {
    vfloat vectors[CR_PACKET_CELLS / LANES];
    int32_t bits[CR_PACKET_CELLS];
    float numbers[CR_PACKET_CELLS];
  } keys;
  for (int v = 0; v < CR_PACKET_CELLS / LANES; v++)
    keys.vectors[v] = splat(INFINITY);
  // The cell's number in the last bits breaks ties.
  for (int i = 0; i < count; i++) {
    const float middle = list->middles[cells[i]];
    keys.numbers[i] = middle > FLT_MIN && middle < FLT_MAX ? middle : FLT_MIN;
    keys.bits[i] = (keys.bits[i] & -CR_PACKET_CELLS) | cells[i];
  }
  for (int i = 0; i < count; i++) {
    int place = 0;
    for (int v = 0; v < CR_PACKET_CELLS / LANES; v++)
      place += __builtin_popcount(lanes_above(splat(keys.numbers[i]), keys.vectors[v]));
    cells[place] = keys.bits[i] % CR_PACKET_CELLS;
  }
}
