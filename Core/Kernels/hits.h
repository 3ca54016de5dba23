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
  // plus s times a rate.
  cr_cell_planes weighted[4];
  cr_cell_floats rates[4];
  cr_cell_floats depths[4]; // of the origin of the own coordinates, and for a unit of each
  cr_cell_floats thickness; // the depth for a unit of s, where the weight is one
  int count;
  cr_hit hits[BATCH_SIZE];
} cr_hits;

#define cr_hits_flush CR_FOR_TARGET(cr_hits_flush)
void cr_hits_flush(cr_hits *list, cr_batch *batch);

// Writes the ends of s for a block, and returns whether floats cannot tell.
typedef bool cr_bounder(const void *cells, int cell, bool steep, vfloat x, vfloat y,
                        vfloat ends[2]);

// False where there is nothing to draw.
typedef bool cr_solid_maker(cr_solid *solid, const cr_batch *batch, int cell);

ALWAYS_INLINE vdouble doubt_of(vdouble error) {
  return pick_double(error > MAX_AMPLIFICATION, 2 + ROUNDING * error, splat_double(0));
}

ALWAYS_INLINE void store_treatment(cr_hits *list, int first, const cr_projected *cells, vlong steep,
                                   vlong needle) {
  const vlong careful = cells->unsafe | (needle & (cells->width * cells->height > 0));
  store_ints(list->treatment, first,
             pick_double(careful, splat_double(CAREFUL),
                         pick_double(steep, splat_double(STEEP), splat_double(PLAIN))));
}

ALWAYS_INLINE void find_hits(cr_hits *list, const void *cells, int cell, const bool steep,
                             cr_bounder *bound, cr_solid_maker *make_solid, cr_batch *batch) {
  const cr_footprints *footprints = &list->footprints;
  const int columns = footprints->columns[cell], blocks = columns * footprints->rows[cell];
  const int across = batch->blocks_across;
  const int first_block = footprints->row[cell] * across + footprints->column[cell];
  int count = list->count;
  cr_solid solid;
  enum { UNMADE, MADE, NOTHING } solid_state = UNMADE;
  for (int i = 0, column = 0, row = 0; i < blocks; i++) {
    cr_hit *hit = &list->hits[count];
    const float x = (float)(column * BLOCK_WIDTH), y = (float)(row * BLOCK_HEIGHT);
    vfloat ends[2];
    if (bound(cells, cell, steep, lane_x() + x, lane_y() + y, ends)) {
      if (solid_state == UNMADE)
        solid_state = make_solid(&solid, batch, cell) ? MADE : NOTHING;
      if (solid_state == MADE)
        cr_solid_draw_block(&solid, batch, footprints->column[cell] + column,
                            footprints->row[cell] + row);
    } else {
      hit->ends[0] = ends[0];
      hit->ends[1] = ends[1];
      hit->x = x;
      hit->y = y;
      hit->cell = cell;
      hit->block = first_block + row * across + column;
      count += any_above(ends[1], ends[0]);
    }
    if (count == BATCH_SIZE) {
      list->count = count;
      cr_hits_flush(list, batch);
      count = 0;
    }
    const bool wraps = column + 1 == columns;
    row += wraps;
    column = (column + 1) & (wraps - 1);
  }
  list->count = count;
}

// The loop over a packet. `set_up` prepares a vector of cells in `cells` and `list`.
ALWAYS_INLINE void draw_packet(cr_batch *batch, cr_hits *list, void *cells,
                               void (*set_up)(const cr_batch *batch, int first, void *cells),
                               cr_bounder *bound, cr_solid_maker *make_solid) {
  const cr_view *view = batch->tile->view;
  const bool pushbroom = view->converges[0] != view->converges[1];
  const int count = batch->piece->count;
  for (int first = 0; first < count && !pushbroom; first += HALF)
    set_up(batch, first, cells);
  list->count = 0;
  for (int cell = 0; cell < count; cell++) {
    const int treatment = pushbroom ? CAREFUL : list->treatment[cell];
    cr_solid solid;
    if (treatment == PLAIN)
      find_hits(list, cells, cell, false, bound, make_solid, batch);
    else if (treatment == STEEP)
      find_hits(list, cells, cell, true, bound, make_solid, batch);
    else if (make_solid(&solid, batch, cell))
      cr_solid_draw(&solid, batch);
  }
  cr_hits_flush(list, batch);
}

#endif
