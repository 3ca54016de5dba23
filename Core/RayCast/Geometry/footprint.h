// The corners of a cell group's cells on the screen, a vector of cells at a time, and the packets
// of pixels that each cell may cover.
#pragma once

#include "RayCast/segments.h"

#include <math.h>

// A plane over the screen loses about this many float roundings at worst before it is not trusted.
#define MAX_AMPLIFICATION 256.0
// A generous float rounding.
#define ROUNDING 1e-6

typedef float cr_cell_floats[CR_GROUP_CELLS];
typedef int32_t cr_cell_ints[CR_GROUP_CELLS];

// Rectangles of packets in the tile; a cell that covers no pixel has no rows.
typedef struct {
  cr_cell_ints column, row, columns, rows;
} cr_footprints;

typedef struct {
  vdouble x[8], y[8]; // in pixels from the first of the cell's footprint
  vdouble depth[8];
  vdouble weight[8];     // the depth of corner 0 over this one's; 1 for parallel rays
  vdouble width, height; // of the footprint, in pixels
  vdouble middle;        // the mean depth, from the tile's `nearest`
  vlong unsafe; // too near the source for the screen to serve; cr_clipper has the footprint
} cr_projected;

// Returns the first packet along one axis, and moves the corners to start there.
ALWAYS_INLINE vdouble cover_axis(vdouble *positions, const int count, int pixels, int packet_size,
                                 vdouble *packets) {
  vdouble low = positions[0], high = low;
  UNROLL for (int v = 1; v < count; v++) {
    low = vmin_double(low, positions[v]);
    high = vmax_double(high, positions[v]);
  }
  const double margin = 1e-10;
  const vdouble first = vfloor_double(vclamp_double(low + (1 - margin), 0, pixels));
  const vdouble end = vfloor_double(vclamp_double(high + (1 + margin), 0, pixels));
  const vdouble first_packet = vfloor_double(first * (1.0 / packet_size));
  const vdouble end_packet = vfloor_double((end + (packet_size - 1)) * (1.0 / packet_size));
  *packets = pick_double(end > first, end_packet - first_packet, splat_double(0));
  UNROLL for (int v = 0; v < count; v++) positions[v] -= first_packet * (double)packet_size;
  return first_packet;
}

// Projects the cells from `first` on. The view is a cone or parallel. False where none of them
// can show in the tile.
ALWAYS_INLINE bool project_corners(const cr_tile *tile, const cr_group_row (*corners)[3],
                                   const int count, int first, cr_projected *cells,
                                   cr_footprints *footprints) {
  const cr_view *view = tile->view;
  const bool cone = view->converges[0];
  vdouble nearest = splat_double(INFINITY), farthest = -nearest, sum = {0};
  UNROLL for (int v = 0; v < count; v++) {
    vdouble offset[3], seen[3];
    UNROLL for (int k = 0; k < 3; k++) offset[k] =
        load_doubles(corners[v][k] + first) - view->origin[k];
    UNROLL for (int k = 0; k < 3; k++) seen[k] =
        view->rows[k][0] * offset[0] + view->rows[k][1] * offset[1] + view->rows[k][2] * offset[2];
    const vdouble inverse = cone ? 1 / seen[2] : splat_double(1);
    cells->x[v] = seen[0] * inverse + (cr_view_centre(view, 0) - tile->pixels.x0);
    cells->y[v] = seen[1] * inverse + (cr_view_centre(view, 1) - tile->pixels.y0);
    cells->depth[v] = seen[2];
    cells->weight[v] = cone ? cells->depth[0] * inverse : inverse;
    sum += seen[2];
    nearest = vmin_double(nearest, seen[2]);
    farthest = vmax_double(farthest, seen[2]);
  }
  cells->middle = sum * (1.0 / count) - tile->nearest;
  cells->unsafe = nearest <= view->near;
  if (cone)
    cells->unsafe |= farthest >= 2 * nearest;

  vdouble columns, rows;
  const cr_rectangle pixels = tile->pixels;
  store_ints(footprints->column, first,
             cover_axis(cells->x, count, pixels.x1 - pixels.x0 + 1, PACKET_WIDTH, &columns));
  store_ints(footprints->row, first,
             cover_axis(cells->y, count, pixels.y1 - pixels.y0 + 1, PACKET_HEIGHT, &rows));
  store_ints(footprints->columns, first, columns);
  store_ints(footprints->rows, first, pick_double(columns > 0, rows, columns));
  cells->width = columns * (double)PACKET_WIDTH;
  cells->height = rows * (double)PACKET_HEIGHT;
  return any_set(cells->unsafe | (columns * rows > 0));
}

// x times, y times, and a constant: a number that is linear over a cell's footprint.
typedef struct {
  vdouble x, y, one;
} cr_plane;

ALWAYS_INLINE cr_plane plane_scaled(cr_plane plane, vdouble factor) {
  return (cr_plane){plane.x * factor, plane.y * factor, plane.one * factor};
}

ALWAYS_INLINE cr_plane plane_sum(cr_plane a, cr_plane b) {
  return (cr_plane){a.x + b.x, a.y + b.y, a.one + b.one};
}

ALWAYS_INLINE cr_plane plane_pick(vlong mask, cr_plane yes, cr_plane no) {
  return (cr_plane){pick_double(mask, yes.x, no.x), pick_double(mask, yes.y, no.y),
                    pick_double(mask, yes.one, no.one)};
}

ALWAYS_INLINE cr_plane plane_constant(double value) {
  return (cr_plane){.one = splat_double(value)};
}

// A bound on the terms that are added up when the plane is evaluated.
ALWAYS_INLINE vdouble plane_size(cr_plane plane, const cr_projected *cells) {
  return vabs_double(plane.x) * cells->width + vabs_double(plane.y) * cells->height +
         vabs_double(plane.one);
}

typedef cr_cell_floats cr_cell_planes[3];

ALWAYS_INLINE void plane_store(cr_cell_planes target, int first, cr_plane plane) {
  store_floats(target[0], first, plane.x);
  store_floats(target[1], first, plane.y);
  store_floats(target[2], first, plane.one);
}

ALWAYS_INLINE cr_plane plane_load(const cr_cell_planes source, int first) {
  return (cr_plane){load_floats(source[0] + first), load_floats(source[1] + first),
                    load_floats(source[2] + first)};
}

ALWAYS_INLINE vfloat plane_at(const cr_cell_planes planes, int cell, vfloat x, vfloat y) {
  return planes[0][cell] * x + (planes[1][cell] * y + planes[2][cell]);
}

// The packets of pixels that a cell group's cells may meet. A cell fills less than half of its
// footprint, so each row of packets is cut down to the slabs that hold the cell.

enum { MAX_SLABS = 6, MAX_COLUMNS = CR_MAX_TILE / PACKET_WIDTH };

// In row r of a footprint's packets, no pixel counts that lies before slope r + start, or at or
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
  const vdouble drift = slope * (double)(PACKET_HEIGHT - 1);
  store_floats(slab->slope, first, slope * (double)PACKET_HEIGHT);
  store_floats(slab->start, first, low + vmin_double(drift, zero) + (1 - margin));
  store_floats(slab->end, first, high + vmax_double(drift, zero) + (1 + margin));
}

// Where a packet lies in a footprint.
typedef uint16_t cr_place;

// A place is row x `per_row` + column x `per_column`. Where packets are not `aligned`, a column is
// a pixel, and a row's first packet starts at its first pixel: that fills more lanes.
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
      (cr_place)(i * code.per_column * (code.aligned ? 1 : PACKET_WIDTH));
  const vfloat width = splat((float)(footprints->columns[cell] * PACKET_WIDTH));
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
    const int shift = __builtin_ctz(PACKET_WIDTH);
    const vint first = code.aligned ? from & -PACKET_WIDTH : from;
    const vint counts =
        (to > from) & (rows < footprints->rows[cell]) & (to - first + (PACKET_WIDTH - 1)) >> shift;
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
