// The blocks of pixels that a packet's cells may meet. A cell fills less than half of its
// footprint, so each row of blocks is cut down to the slabs that hold the cell.
#ifndef CR_PLACES_H
#define CR_PLACES_H

#include "RayCast/Geometry/footprint.h"

enum { MAX_SLABS = 6, MAX_COLUMNS = CR_MAX_TILE / BLOCK_WIDTH };

// In row r of a footprint's blocks, no pixel counts that lies before slope r + start, or at or
// after slope r + end, each rounded down.
typedef struct {
  cr_cell_floats slope, start, end;
} cr_slab;

// Any direction gives a slab that holds the corners; that of an edge gives a narrow one.
ALWAYS_INLINE void slab_store(cr_slab *slab, int first, vdouble dx, vdouble dy,
                              const cr_projected *cells, const int corner_count) {
  const double margin = 0.01; // of a pixel, far above the floats' rounding
  const vdouble slope = vclamp_double(dx / dy, -CR_MAX_TILE, CR_MAX_TILE), zero = {0};
  vdouble low = cells->x[0] - slope * cells->y[0], high = low;
  UNROLL for (int v = 1; v < corner_count; v++) {
    const vdouble offset = cells->x[v] - slope * cells->y[v];
    low = vmin_double(low, offset);
    high = vmax_double(high, offset);
  }
  const vdouble drift = slope * (double)(BLOCK_HEIGHT - 1);
  store_floats(slab->slope, first, slope * (double)BLOCK_HEIGHT);
  store_floats(slab->start, first, low + vmin_double(drift, zero) + (1 - margin));
  store_floats(slab->end, first, high + vmax_double(drift, zero) + (1 + margin));
}

// Where a block lies in a footprint.
typedef uint16_t cr_place;

// A place is row x `per_row` + column x `per_column`. Where blocks are not `aligned`, a column is a
// pixel, and a row's first block starts at its first pixel: that fills more lanes.
typedef struct {
  bool aligned;
  int per_column, per_row;
} cr_place_code;

// What places_list may write.
enum { PLACES_ROOM = CR_MAX_TILE * CR_MAX_TILE / LANES + MAX_COLUMNS };

// Returns their number. Each row writes as many as any could have, which takes no branch.
ALWAYS_INLINE int places_list(const cr_footprints *footprints, const cr_slab *slabs,
                              const int slab_count, int cell, const cr_place_code code,
                              cr_place *places) {
  typedef cr_place whole_row __attribute__((vector_size(MAX_COLUMNS * sizeof(cr_place))));
  whole_row columns;
  UNROLL for (int i = 0; i < MAX_COLUMNS; i++) columns[i] =
      (cr_place)(i * code.per_column * (code.aligned ? 1 : BLOCK_WIDTH));
  const vfloat width = splat((float)(footprints->columns[cell] * BLOCK_WIDTH));
  size_t count = 0;
  for (int done = 0; done < footprints->rows[cell]; done += LANES) {
    const vint rows = lane_numbers() + done;
    vfloat start = {0}, end = width;
    UNROLL for (int i = 0; i < slab_count; i++) {
      const vfloat shift = slabs[i].slope[cell] * to_floats(rows);
      start = vmax(shift + slabs[i].start[cell], start);
      end = vmin(shift + slabs[i].end[cell], end);
    }
    const vint from = to_ints(vmin(start, width)), to = to_ints(vmax(end, splat(0)));
    const int shift = __builtin_ctz(BLOCK_WIDTH);
    const vint first = code.aligned ? from & -BLOCK_WIDTH : from;
    const vint counts =
        (to > from) & (rows < footprints->rows[cell]) & (to - first + (BLOCK_WIDTH - 1)) >> shift;
    int32_t numbers[2][LANES];
    store_lanes(numbers[0], counts);
    store_lanes(numbers[1],
                (code.aligned ? from >> shift : from) * code.per_column + rows * code.per_row);
    UNROLL for (int lane = 0; lane < LANES; lane++) {
      const whole_row row = columns + (cr_place)numbers[1][lane];
      memcpy(places + count, &row, sizeof row);
      count += (uint32_t)numbers[0][lane];
    }
  }
  return (int)count;
}

#endif
