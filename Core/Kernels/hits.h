// From the blocks that a packet's cells meet to segments. Finding the hits first and making
// segments later leaves both loops free of branches that could not be predicted.
//
// Each geometry has a number s that is linear on the screen, and runs from 0 to 1 through a cell.
#ifndef CR_KERNELS_HITS_H
#define CR_KERNELS_HITS_H

#include "Kernels/footprint.h"
#include "Kernels/solid.h"

// How a cell is drawn: in floats; in floats but for rays near a face that is seen almost edge-on,
// which are left to cr_solid so that a ray between two cells is counted once; or by cr_solid alone.
enum { PLAIN, STEEP, CAREFUL };

typedef struct {
  vfloat ends[2]; // the lowest and the highest s
  float x, y;
  int cell, block;
} cr_hit;

typedef struct {
  cr_footprints footprints;
  cr_cell_ints treatment, reversed; // reversed: s falls along the ray
  // The cell's three own coordinates times the perspective weight, and that weight: each is a plane
  // plus s times a rate. A linear batch has two: the field, from its origin, and the depth.
  cr_cell_planes weighted[4];
  cr_cell_floats rates[4], origins;
  cr_cell_floats depths[4]; // of the origin of the own coordinates, and for a unit of each
  cr_cell_floats thickness; // the depth for a unit of s, where the weight is one
  cr_cell_floats middles;   // the depth of each cell's centre
  int count;
  cr_hit hits[BATCH_SIZE];
} cr_hits;

// Sorts the numbers of some cells from near to far.
#define cr_hits_order CR_FOR_TARGET(cr_hits_order)
void cr_hits_order(const cr_hits *list, int *cells, int count);

#define cr_hits_flush CR_FOR_TARGET(cr_hits_flush)
void cr_hits_flush(cr_hits *list, cr_batch *batch);

// Blocks are bounded a few at a time, which shares the loads and branches of a cell among them.
enum { MAX_RUN = 4 };
typedef struct {
  vfloat x[MAX_RUN], y[MAX_RUN], low[MAX_RUN], high[MAX_RUN];
} cr_run;

// Writes the lowest and highest s of each block, and returns a bit for each where floats cannot
// tell.
typedef unsigned cr_bounder(const void *cells, int cell, bool steep, cr_run *run);

// False where there is nothing to draw.
typedef bool cr_solid_maker(cr_solid *solid, const cr_batch *batch, int cell);

ALWAYS_INLINE vdouble doubt_of(vdouble error) {
  return pick_double(error > MAX_AMPLIFICATION, 2 + ROUNDING * error, splat_double(0));
}

ALWAYS_INLINE void store_treatment(cr_hits *list, int first, const cr_projected *cells, vlong steep,
                                   vlong needle) {
  const vlong careful = cells->unsafe | (needle & (cells->width * cells->height > 0));
  store_floats(list->middles, first, cells->middle);
  store_ints(list->treatment, first,
             pick_double(careful, splat_double(CAREFUL),
                         pick_double(steep, splat_double(STEEP), splat_double(PLAIN))));
}

// What a geometry supplies. The compiler resolves it all.
typedef struct {
  // Prepares a vector of cells, or says that none of them shows.
  bool (*set_up)(const cr_batch *batch, int first, void *cells);
  cr_bounder *bound;
  int run_length;
  cr_solid_maker *make_solid;
} cr_packet_method;

ALWAYS_INLINE void find_hits(cr_hits *list, const void *cells, int cell, const bool steep,
                             const cr_packet_method method, cr_batch *batch) {
  const cr_footprints *footprints = &list->footprints;
  const int columns = footprints->columns[cell], blocks = columns * footprints->rows[cell];
  const int across = batch->blocks_across;
  const int first_block = footprints->row[cell] * across + footprints->column[cell];
  cr_solid solid;
  enum { UNMADE, MADE, NOTHING } solid_state = UNMADE;
  for (int done = 0, column = 0, row = 0; done < blocks; done += method.run_length) {
    if (list->count + method.run_length > BATCH_SIZE)
      cr_hits_flush(list, batch);
    cr_run run;
    int numbers[MAX_RUN], count = list->count;
    UNROLL for (int i = 0; i < method.run_length; i++) {
      run.x[i] = lane_x() + (float)(column * BLOCK_WIDTH);
      run.y[i] = lane_y() + (float)(row * BLOCK_HEIGHT);
      numbers[i] = first_block + row * across + column;
      const bool wraps = column + 1 == columns;
      row += wraps;
      column = (column + 1) & (wraps - 1);
    }
    const unsigned present = blocks - done < MAX_RUN ? (1U << (blocks - done)) - 1 : ~0U;
    const unsigned doubtful = method.bound(cells, cell, steep, &run) & present;
    UNROLL for (int i = 0; i < method.run_length; i++) {
      cr_hit *hit = &list->hits[count];
      hit->ends[0] = run.low[i];
      hit->ends[1] = run.high[i];
      hit->x = run.x[i][0];
      hit->y = run.y[i][0];
      hit->cell = cell;
      hit->block = numbers[i];
      count += any_above(run.high[i], run.low[i]) & (present & ~doubtful) >> i;
    }
    list->count = count;
    if (doubtful && solid_state == UNMADE)
      solid_state = method.make_solid(&solid, batch, cell) ? MADE : NOTHING;
    for (unsigned rest = doubtful; rest && solid_state == MADE; rest &= rest - 1) {
      const int block = done + __builtin_ctz(rest);
      cr_solid_draw_block(&solid, batch, footprints->column[cell] + block % columns,
                          footprints->row[cell] + block / columns);
    }
  }
}

ALWAYS_INLINE bool may_change(const cr_batch *batch, const cr_footprints *footprints, int cell) {
  return footprints->rows[cell] &&
         (!batch->tile->sieve ||
          batch_is_open(batch, footprints->column[cell], footprints->row[cell],
                        footprints->columns[cell], footprints->rows[cell]));
}

// `cells` is the geometry's own set-up, of which `list` is a part.
ALWAYS_INLINE void draw_packet(cr_batch *batch, cr_hits *list, void *cells,
                               const cr_packet_method method) {
  const cr_view *view = batch->tile->view;
  const bool pushbroom = view->converges[0] != view->converges[1];
  const int count = batch->piece->count;
  list->count = 0;
  int order[CR_PACKET_CELLS], shown = 0;
  for (int first = 0; first < count; first += HALF)
    if (batch->wanted >> first & ((1U << HALF) - 1) &&
        (pushbroom || method.set_up(batch, first, cells)))
      for (int cell = first; cell < first + HALF && cell < count; cell++) {
        order[shown] = cell;
        shown += batch->wanted >> cell & 1 && (pushbroom || list->treatment[cell] == CAREFUL ||
                                               may_change(batch, &list->footprints, cell));
      }
  if (batch->tile->near_to_far && !pushbroom)
    cr_hits_order(list, order, shown);
  for (int i = 0; i < shown; i++) {
    const int cell = order[i], treatment = pushbroom ? CAREFUL : list->treatment[cell];
    cr_solid solid;
    if (treatment == PLAIN)
      find_hits(list, cells, cell, false, method, batch);
    else if (treatment == STEEP)
      find_hits(list, cells, cell, true, method, batch);
    else if (method.make_solid(&solid, batch, cell))
      cr_solid_draw(&solid, batch);
  }
  cr_hits_flush(list, batch);
}

#endif
