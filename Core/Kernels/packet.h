// Draws a packet's cells: a vector of them is set up at a time, and then each is drawn over the
// blocks that it may meet. It is a template, of which each geometry makes its own copy.
#ifndef CR_KERNELS_PACKET_H
#define CR_KERNELS_PACKET_H

#include "Kernels/crossing.h"
#include "Kernels/places.h"
#include "Kernels/solid.h"

// How a cell is drawn: in floats; in floats but for rays near a face that is seen almost edge-on,
// which are left to cr_solid so that a ray between two cells is counted once; or by cr_solid alone.
enum { PLAIN, STEEP, CAREFUL };

// What every geometry's set-up starts with.
typedef struct {
  cr_footprints footprints;
  cr_slab slabs[MAX_SLABS];
  cr_interiors interiors;
  cr_cell_ints treatment;
  cr_cell_floats middles; // the depth of each cell's centre
} cr_packet_setup;

// Sorts the numbers of some cells from near to far.
#define cr_packet_order CR_FOR_TARGET(cr_packet_order)
void cr_packet_order(const cr_packet_setup *setup, int *cells, int count);

ALWAYS_INLINE vdouble doubt_of(vdouble error) {
  return pick_double(error > MAX_AMPLIFICATION, 2 + ROUNDING * error, splat_double(0));
}

ALWAYS_INLINE void store_treatment(cr_packet_setup *setup, int first, const cr_projected *cells,
                                   vlong steep, vlong needle) {
  const vlong careful = cells->unsafe | (needle & (cells->width * cells->height > 0));
  store_floats(setup->middles, first, cells->middle);
  store_ints(setup->treatment, first,
             pick_double(careful, splat_double(CAREFUL),
                         pick_double(steep, splat_double(STEEP), splat_double(PLAIN))));
}

// What a geometry supplies. The compiler resolves it all.
typedef struct {
  // Prepares a vector of cells, or says that none of them shows.
  bool (*set_up)(const cr_batch *batch, int first, cr_packet_setup *setup);
  int slab_count;
  // Writes the lowest and highest s of each block.
  void (*bound)(const cr_packet_setup *setup, int cell, cr_run *run);
  // Of a steep cell: a bit for each block where floats cannot tell.
  unsigned (*doubt)(const cr_packet_setup *setup, int cell, cr_run *run);
  // False where there is nothing to draw.
  bool (*make_solid)(cr_solid *solid, const cr_batch *batch, int cell);
  cr_pair_evaluator *evaluate;
  unsigned degrees; // a bit for each that its fields can have
} cr_packet_method;

ALWAYS_INLINE void start_run(const cr_batch *batch, const cr_place *places, int first_block,
                             cr_run *run) {
  EACH_BLOCK {
    run->x[i] = batch->xs[place_column(places[i])];
    run->y[i] = batch->ys[place_row(places[i])];
    run->blocks[i] = first_block + (int)place_row(places[i]) * batch->blocks_across +
                     (int)place_column(places[i]);
  }
}

// Returns how many places remain.
ALWAYS_INLINE int draw_doubtful(cr_batch *batch, const cr_packet_setup *setup, int cell,
                                const cr_packet_method method, cr_place *places, int count) {
  cr_solid solid;
  enum { UNMADE, MADE, NOTHING } solid_state = UNMADE;
  int kept = 0;
  for (int done = 0; done < count; done += RUN) {
    cr_run run;
    start_run(batch, places + done, 0, &run);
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
        cr_solid_draw_block(&solid, batch,
                            setup->footprints.column[cell] + (int)place_column(place),
                            setup->footprints.row[cell] + (int)place_row(place));
    }
  }
  return kept;
}

enum { TO_SEGMENTS = -1, TO_LINEAR_SEGMENTS = -2 };

// `product` is one of those, or the degree of a field that goes straight to the batch's sums.
ALWAYS_INLINE void draw_places(cr_batch *batch, const cr_packet_setup *setup, int cell,
                               const cr_packet_method method, const cr_place *places, int count,
                               const int product) {
  const int first_block =
      setup->footprints.row[cell] * batch->blocks_across + setup->footprints.column[cell];
  const float *terms = cr_piece_terms(batch->piece, CR_ATTENUATION, cell);
  vfloat(*sums)[2] = batch->sums;
  cr_segment *segment = batch->segments + batch->count;
  for (const cr_place *end = places + count; places < end; places += RUN) {
    if (product < 0 && segment > batch->segments + BATCH_SIZE - RUN) {
      batch->count = (int)(segment - batch->segments);
      cr_batch_flush(batch);
      segment = batch->segments;
    }
    cr_run run;
    start_run(batch, places, first_block, &run);
    method.bound(setup, cell, &run);
    EACH_BLOCK if (i > 0) run.high[i] = vmin(run.high[i], splat(places + i < end ? 2 : 0));
    if (product < 0)
      segment =
          crossing_append(&setup->interiors, cell, &run, product == TO_LINEAR_SEGMENTS, segment);
    else
      crossing_integrate(&setup->interiors, cell, &run, terms, product, method.evaluate, sums);
  }
  batch->count = (int)(segment - batch->segments);
}

ALWAYS_INLINE void pad_places(cr_place *places, int count) {
  UNROLL for (int spare = 0; spare < RUN - 1; spare++) places[count + spare] = 0;
}

ALWAYS_INLINE void draw_cell(cr_batch *batch, const cr_packet_setup *setup, int cell,
                             const cr_packet_method method, int product) {
  cr_place places[PLACES_ROOM];
  int count = places_list(&setup->footprints, setup->slabs, method.slab_count, cell, places);
  pad_places(places, count);
  if (setup->treatment[cell] == STEEP) {
    count = draw_doubtful(batch, setup, cell, method, places, count);
    pad_places(places, count);
  }
  if (product == TO_SEGMENTS)
    draw_places(batch, setup, cell, method, places, count, TO_SEGMENTS);
  else if (product == TO_LINEAR_SEGMENTS && method.degrees & 2)
    draw_places(batch, setup, cell, method, places, count, TO_LINEAR_SEGMENTS);
  UNROLL for (int degree = 0; degree <= 3;
              degree++) if (product == degree && method.degrees >> degree & 1)
      draw_places(batch, setup, cell, method, places, count, degree);
}

ALWAYS_INLINE bool may_change(const cr_batch *batch, const cr_footprints *footprints, int cell) {
  return footprints->rows[cell] &&
         (!batch->tile->sieve ||
          batch_is_open(batch, footprints->column[cell], footprints->row[cell],
                        footprints->columns[cell], footprints->rows[cell]));
}

ALWAYS_INLINE int choose_product(const cr_batch *batch) {
  const cr_piece *packet = batch->piece;
  const int degree = packet->degrees[CR_ATTENUATION];
  if (batch->sums && !packet->negative && degree <= 3 && (degree != 1 || batch->linear))
    return degree;
  return batch->linear ? TO_LINEAR_SEGMENTS : TO_SEGMENTS;
}

ALWAYS_INLINE void draw_packet(cr_batch *batch, cr_packet_setup *setup,
                               const cr_packet_method method) {
  const cr_view *view = batch->tile->view;
  const bool pushbroom = view->converges[0] != view->converges[1];
  const int count = batch->piece->count, product = choose_product(batch);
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
  for (int i = 0; i < shown; i++) {
    cr_solid solid;
    if (!pushbroom && setup->treatment[order[i]] != CAREFUL)
      draw_cell(batch, setup, order[i], method, product);
    else if (method.make_solid(&solid, batch, order[i]))
      cr_solid_draw(&solid, batch);
  }
}

#endif
