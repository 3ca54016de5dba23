// Draws a cell group's cells: a vector of them is set up at a time, and then each is drawn over the
// packets that it may meet. It is a template, of which each geometry makes its own copy.
#pragma once

#include "RayCast/Geometry/accumulate.h"

// Sorts the numbers of some cells from near to far. Each cell's place is the number of keys below
// its own, which takes no branch.
static void sort_cells(const cr_group_setup *setup, int *cells, int count) {
  union {
    vfloat vectors[CR_GROUP_CELLS / LANES];
    int32_t bits[CR_GROUP_CELLS];
    float numbers[CR_GROUP_CELLS];
  } keys;
  for (int v = 0; v < CR_GROUP_CELLS / LANES; v++)
    keys.vectors[v] = splat(INFINITY);
  // The cell's number in the last bits breaks ties.
  for (int i = 0; i < count; i++) {
    const float middle = setup->middles[cells[i]];
    keys.numbers[i] = middle > FLT_MIN && middle < FLT_MAX ? middle : FLT_MIN;
    keys.bits[i] = (keys.bits[i] & -CR_GROUP_CELLS) | cells[i];
  }
  for (int i = 0; i < count; i++) {
    int place = 0;
    for (int v = 0; v < CR_GROUP_CELLS / LANES; v++)
      place += __builtin_popcount(lanes_above(splat(keys.numbers[i]), keys.vectors[v]));
    cells[place] = keys.bits[i] % CR_GROUP_CELLS;
  }
}

enum { PLACE_ROW = 256 };

ALWAYS_INLINE cr_run start_run(const cr_segment_queue *queue, const cr_place *places) {
  cr_run run;
  EACH_PACKET {
    run.x[i] = queue->xs[places[i] % PLACE_ROW];
    run.y[i] = queue->ys[places[i] / PLACE_ROW];
  }
  return run;
}

// Returns how many places remain.
ALWAYS_INLINE int clip_uncertain(cr_segment_queue *queue, const cr_group_setup *setup, int cell,
                                 const cr_group_method method, cr_place *places, int count) {
  cr_clipper clipper;
  enum { UNMADE, MADE, NOTHING } clipper_state = UNMADE;
  int kept = 0;
  for (int done = 0; done < count; done += RUN) {
    cr_run run = start_run(queue, places + done);
    const unsigned uncertain = method.find_uncertain(setup, cell, &run);
    for (int i = 0; i < RUN && done + i < count; i++) {
      const cr_place place = places[done + i];
      if (!(uncertain >> i & 1)) {
        places[kept++] = place;
        continue;
      }
      if (clipper_state == UNMADE)
        clipper_state = method.make_clipper(&clipper, queue, cell) ? MADE : NOTHING;
      if (clipper_state == MADE)
        cr_clipper_draw_packet(&clipper, queue, setup->footprints.column[cell] + place % PLACE_ROW,
                               setup->footprints.row[cell] + place / PLACE_ROW);
    }
  }
  return kept;
}

ALWAYS_INLINE void append_segments(cr_segment_queue *queue, const cr_group_setup *setup, int cell,
                                   const cr_group_method method, const cr_place *places, int count,
                                   const bool linear) {
  const cr_interiors *cells = &setup->interiors;
  const int across = queue->packets_across;
  const int first_packet = setup->footprints.row[cell] * across + setup->footprints.column[cell];
  cr_segment *segment = queue->segments + queue->count;
  for (const cr_place *end = places + count; places < end; places += RUN) {
    if (segment > queue->segments + QUEUE_SIZE - RUN) {
      queue->count = (int)(segment - queue->segments);
      cr_queue_flush(queue);
      segment = queue->segments;
    }
    cr_run run = start_run(queue, places);
    method.bound(setup, cell, &run);
    cr_crossing found[RUN];
    if (cells->reversed[cell]) {
      EACH_PACKET found[i] = crossing_find(cells, cell, &run, i, true);
    } else {
      EACH_PACKET found[i] = crossing_find(cells, cell, &run, i, false);
    }
    EACH_PACKET {
      crossing_to_segment(&found[i], cells, cell, run.x[i], run.y[i], linear, segment);
      segment->packet = first_packet + places[i] / PLACE_ROW * across + places[i] % PLACE_ROW;
      segment += any_above(run.high[i], run.low[i]) & (places + i < end);
    }
  }
  queue->count = (int)(segment - queue->segments);
}

ALWAYS_INLINE void draw_cell(cr_segment_queue *queue, const cr_group_setup *setup, int cell,
                             const cr_group_method method) {
  cr_place places[PLACES_ROOM];
  int count = places_list(&setup->footprints, setup->slabs, method.slab_count, cell,
                          (cr_place_code){true, 1, PLACE_ROW}, places);
  places[count] = 0; // the last run may reach past the end
  if (setup->treatment[cell] == STEEP)
    count = clip_uncertain(queue, setup, cell, method, places, count);
  if (method.every_degree && queue->linear)
    append_segments(queue, setup, cell, method, places, count, true);
  else
    append_segments(queue, setup, cell, method, places, count, false);
}

ALWAYS_INLINE bool may_change(const cr_segment_queue *queue, const cr_footprints *footprints,
                              int cell) {
  return footprints->rows[cell] &&
         (!queue->tile->active ||
          queue_is_open(queue, footprints->column[cell], footprints->row[cell],
                        footprints->columns[cell], footprints->rows[cell]));
}

ALWAYS_INLINE void draw_group(cr_segment_queue *queue, cr_group_setup *setup,
                              const cr_group_method method) {
  const cr_view *view = queue->tile->view;
  const bool pushbroom = view->converges[0] != view->converges[1];
  const int count = queue->leaf->count;
  int order[CR_GROUP_CELLS] = {0}, shown = 0;
  for (int first = 0; first < count; first += HALF)
    if (queue->wanted >> first & ((1U << HALF) - 1) &&
        (pushbroom || method.set_up(queue, first, setup)))
      for (int cell = first; cell < first + HALF && cell < count; cell++) {
        order[shown] = cell;
        shown += queue->wanted >> cell & 1 && (pushbroom || setup->treatment[cell] == CAREFUL ||
                                               may_change(queue, &setup->footprints, cell));
      }
  if (queue->tile->near_to_far && !pushbroom && shown > 1)
    sort_cells(setup, order, shown);
  if (!pushbroom && accumulator_takes(queue))
    shown = accumulate_cells(queue, setup, method, order, shown);
  for (int i = 0; i < shown; i++) {
    cr_clipper clipper;
    if (!pushbroom && setup->treatment[order[i]] != CAREFUL)
      draw_cell(queue, setup, order[i], method);
    else if (method.make_clipper(&clipper, queue, order[i]))
      cr_clipper_draw(&clipper, queue);
  }
}
