// The way of a packet's rays through a cell whose faces have bounded them.
//
// Each geometry has a number s that is linear on the screen, and runs from 0 to 1 through a cell.
#pragma once

#include "RayCast/Geometry/clipper.h"
#include "RayCast/Geometry/footprint.h"

typedef struct {
  // The cell's three local coordinates times the perspective weight, and that weight: each is a
  // plane plus s times a rate. A linear queue has two: the field, from its origin, and the depth.
  cr_cell_planes weighted[4];
  cr_cell_floats rates[4], origins;
  cr_cell_floats depths[4]; // of the origin of the local coordinates, and for a unit of each
  cr_cell_floats thickness; // the depth for a unit of s, where the weight is one
  cr_cell_ints reversed;    // s falls along the ray
} cr_interiors;

// Packets go a few at a time. They share the loads and branches of a cell, and hide each other's
// latency.
enum { RUN = 2 };
#define EACH_PACKET UNROLL for (int i = 0; i < RUN; i++)

typedef struct {
  vfloat x[RUN], y[RUN];
  vfloat low[RUN], high[RUN]; // of s
} cr_run;

// All is finite for rays that miss, and their span is zero.
typedef struct {
  vfloat in, scale; // s at the entry, and one over the weight there
  vfloat stride;    // s from there to the exit, over the weight at the exit
  vfloat span;
} cr_crossing;

// From the lowest s to the highest, unless it is `reversed`.
ALWAYS_INLINE cr_crossing crossing_find(const cr_interiors *cells, int cell, const cr_run *run,
                                        int i, bool reversed) {
  const vfloat x = run->x[i], y = run->y[i], low = run->low[i], high = run->high[i];
  const float weight_rate = cells->rates[3][cell];
  const vfloat in = reversed ? high : low, extent = high - low;
  const vfloat weight_in = plane_at(cells->weighted[3], cell, x, y) + in * weight_rate;
  const vfloat weight_out = weight_in + (reversed ? -extent : extent) * weight_rate;
  const vfloat both = keep(high > low, reciprocal(weight_in * weight_out)), share = extent * both;
  return (cr_crossing){in, both * weight_out, (reversed ? -share : share) * weight_in,
                       share * cells->thickness[cell]};
}

// A local coordinate is start + t stride slope, for t from 0 to 1.
typedef struct {
  vfloat start, slope;
} cr_coordinate;

ALWAYS_INLINE cr_coordinate crossing_coordinate(const cr_crossing *crossing,
                                                const cr_interiors *cells, int cell, int k,
                                                vfloat x, vfloat y) {
  const float rate = cells->rates[k][cell];
  const vfloat start =
      (plane_at(cells->weighted[k], cell, x, y) + crossing->in * rate) * crossing->scale;
  return (cr_coordinate){start, rate - start * cells->rates[3][cell]};
}

// All but the packet.
ALWAYS_INLINE void crossing_to_segment(const cr_crossing *crossing, const cr_interiors *cells,
                                       int cell, vfloat x, vfloat y, const bool linear,
                                       cr_segment *restrict segment) {
  vfloat depth = splat(cells->depths[0][cell]);
  UNROLL for (int k = 0; k < 3 - linear; k++) {
    const cr_coordinate u = crossing_coordinate(crossing, cells, cell, k, x, y);
    if (!linear || k == 0) {
      segment->entry[k] = linear ? u.start + cells->origins[cell] : u.start;
      segment->step[k] = u.slope * crossing->stride;
    }
    if (!linear || k == 1)
      depth += linear ? u.start : u.start * cells->depths[k + 1][cell];
  }
  segment->depth = depth;
  segment->span = crossing->span;
  segment->cell = cell;
}

// How a cell is drawn: in floats; in floats but for rays near a face that is seen almost edge-on,
// which are left to cr_clipper so that a ray between two cells is counted once; or by cr_clipper
// alone.
enum { PLAIN, STEEP, CAREFUL };

// What every geometry's set-up starts with.
typedef struct {
  cr_footprints footprints;
  cr_slab slabs[MAX_SLABS];
  cr_interiors interiors;
  cr_cell_ints treatment;
  cr_cell_floats middles; // the depth of each cell's centre
} cr_group_setup;

// For a plane that loses `error` roundings: the s below which floats cannot tell. Zero if they can.
ALWAYS_INLINE vdouble error_bound_of(vdouble error) {
  return pick_double(error > MAX_AMPLIFICATION, 2 + ROUNDING * error, splat_double(0));
}

ALWAYS_INLINE void store_treatment(cr_group_setup *setup, int first, const cr_projected *cells,
                                   vlong steep, vlong needle) {
  const vlong careful = cells->unsafe | (needle & (cells->width * cells->height > 0));
  store_floats(setup->middles, first, cells->middle);
  store_ints(setup->treatment, first,
             pick_double(careful, splat_double(CAREFUL),
                         pick_double(steep, splat_double(STEEP), splat_double(PLAIN))));
}

// What a geometry supplies to draw_group.h and accumulate.h. As a constant, it is inlined.
typedef struct {
  int slab_count;
  bool every_degree; // a field may have degree 1 or 2 along a ray, and not just 0 or 3
  // Prepares a vector of cells, or says that none of them shows.
  bool (*set_up)(const cr_segment_queue *queue, int first, cr_group_setup *setup);
  // Writes the lowest and highest s of each packet.
  void (*bound)(const cr_group_setup *setup, int cell, cr_run *run);
  // Of a steep cell: a bit for each packet where floats cannot tell.
  unsigned (*find_uncertain)(const cr_group_setup *setup, int cell, cr_run *run);
  // False where there is nothing to draw.
  bool (*make_clipper)(cr_clipper *clipper, const cr_segment_queue *queue, int cell);
  // The field of one cell, at `count` places in local coordinates.
  int (*count_terms)(int degree);
  void (*evaluate)(const float *terms, int degree, const vfloat (*u)[3], int count, vfloat *values);
} cr_group_method;
