// Draws a packet's cells: a vector of them is set up at a time, and then each is drawn over the
// blocks that it may meet. It is a template, of which each geometry makes its own copy.
#ifndef CR_DRAW_GROUP_H
#define CR_DRAW_GROUP_H

#include "RayCast/Geometry/accumulate.h"

// Sorts the numbers of some cells from near to far.
#define cr_packet_order CR_FOR_TARGET(cr_packet_order)
void cr_packet_order(const cr_packet_setup *setup, int *cells, int count);

enum { PLACE_ROW = 256 };

ALWAYS_INLINE cr_run start_run(const cr_batch *batch, const cr_place *places) {
  cr_run run;
  EACH_BLOCK {
    run.x[i] = batch->xs[places[i] % PLACE_ROW];
    run.y[i] = batch->ys[places[i] / PLACE_ROW];
  }
  return run;
}

// Returns how many places remain.
ALWAYS_INLINE int draw_doubtful(cr_batch *batch, const cr_packet_setup *setup, int cell,
                                const cr_packet_method method, cr_place *places, int count) {
  cr_solid solid;
  enum { UNMADE, MADE, NOTHING } solid_state = UNMADE;
  int kept = 0;
  for (int done = 0; done < count; done += RUN) {
    cr_run run = start_run(batch, places + done);
    const unsigned doubtful = method.doubt(setup, cell, &run);
    for (int i = 0; i < RUN && done + i < count; i++) {
      const cr_place place = places[done + i];
      if (!(doubtful >> i & 1)) {
        places[kept++] = place;
        continue;
      }
      if (solid_state == UNMADE)
        solid_state = method.make_solid(&solid, batch, cell) ? MADE : NOTHING;
      if (solid_state == MADE)
        cr_solid_draw_block(&solid, batch, setup->footprints.column[cell] + place % PLACE_ROW,
                            setup->footprints.row[cell] + place / PLACE_ROW);
    }
  }
  return kept;
}

ALWAYS_INLINE void append_segments(cr_batch *batch, const cr_packet_setup *setup, int cell,
                                   const cr_packet_method method, const cr_place *places, int count,
                                   const bool linear) {
  const cr_interiors *cells = &setup->interiors;
  const int across = batch->blocks_across;
  const int first_block = setup->footprints.row[cell] * across + setup->footprints.column[cell];
  cr_segment *segment = batch->segments + batch->count;
  for (const cr_place *end = places + count; places < end; places += RUN) {
    if (segment > batch->segments + BATCH_SIZE - RUN) {
      batch->count = (int)(segment - batch->segments);
      cr_batch_flush(batch);
      segment = batch->segments;
    }
    cr_run run = start_run(batch, places);
    method.bound(setup, cell, &run);
    cr_crossing found[RUN];
    if (cells->reversed[cell])
      EACH_BLOCK
    found[i] = crossing_find(cells, cell, run.x[i], run.y[i], run.low[i], run.high[i], true);
    else EACH_BLOCK found[i] =
        crossing_find(cells, cell, run.x[i], run.y[i], run.low[i], run.high[i], false);
    EACH_BLOCK {
      crossing_to_segment(&found[i], cells, cell, run.x[i], run.y[i], linear, segment);
      segment->block = first_block + places[i] / PLACE_ROW * across + places[i] % PLACE_ROW;
      segment += any_above(run.high[i], run.low[i]) & (places + i < end);
    }
  }
  batch->count = (int)(segment - batch->segments);
}

ALWAYS_INLINE void draw_cell(cr_batch *batch, const cr_packet_setup *setup, int cell,
                             const cr_packet_method method) {
  cr_place places[PLACES_ROOM];
  int count = places_list(&setup->footprints, setup->slabs, method.slab_count, cell,
                          (cr_place_code){true, 1, PLACE_ROW}, places);
  places[count] = 0; // the last run may reach past the end
  if (setup->treatment[cell] == STEEP)
    count = draw_doubtful(batch, setup, cell, method, places, count);
  if (method.shape == CR_TETRAHEDRA && batch->linear)
    append_segments(batch, setup, cell, method, places, count, true);
  else
    append_segments(batch, setup, cell, method, places, count, false);
}

ALWAYS_INLINE bool may_change(const cr_batch *batch, const cr_footprints *footprints, int cell) {
  return footprints->rows[cell] &&
         (!batch->tile->sieve ||
          batch_is_open(batch, footprints->column[cell], footprints->row[cell],
                        footprints->columns[cell], footprints->rows[cell]));
}

ALWAYS_INLINE void draw_packet(cr_batch *batch, cr_packet_setup *setup,
                               const cr_packet_method method) {
  const cr_view *view = batch->tile->view;
  const bool pushbroom = view->converges[0] != view->converges[1];
  const int count = batch->piece->count;
  int order[CR_PACKET_CELLS] = {0}, shown = 0;
  for (int first = 0; first < count; first += HALF)
    if (batch->wanted >> first & ((1U << HALF) - 1) &&
        (pushbroom || method.set_up(batch, first, setup)))
      for (int cell = first; cell < first + HALF && cell < count; cell++) {
        order[shown] = cell;
        shown += batch->wanted >> cell & 1 && (pushbroom || setup->treatment[cell] == CAREFUL ||
                                               may_change(batch, &setup->footprints, cell));
      }
  if (batch->tile->near_to_far && !pushbroom && shown > 1)
    cr_packet_order(setup, order, shown);
  if (!pushbroom && tally_takes(batch))
    shown = tally_cells(batch, setup, method, order, shown);
  for (int i = 0; i < shown; i++) {
    cr_solid solid;
    if (!pushbroom && setup->treatment[order[i]] != CAREFUL)
      draw_cell(batch, setup, order[i], method);
    else if (method.make_solid(&solid, batch, order[i]))
      cr_solid_draw(&solid, batch);
  }
}

#endif
