// What a geometry of packets supplies to the templates in packet.h and tally.h.
#ifndef CR_METHOD_H
#define CR_METHOD_H

#include "RayCast/Geometry/clipper.h"
#include "RayCast/Geometry/crossing.h"
#include "RayCast/Geometry/places.h"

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

// Blocks go a few at a time. They share the loads and branches of a cell, and hide each other's
// latency.
enum { RUN = 2 };
#define EACH_BLOCK UNROLL for (int i = 0; i < RUN; i++)

typedef struct {
  vfloat x[RUN], y[RUN];
  vfloat low[RUN], high[RUN]; // of s
} cr_run;

// The compiler resolves it all.
typedef struct {
  cr_shape shape;
  int slab_count;
  // Prepares a vector of cells, or says that none of them shows.
  bool (*set_up)(const cr_batch *batch, int first, cr_packet_setup *setup);
  // Writes the lowest and highest s of each block.
  void (*bound)(const cr_packet_setup *setup, int cell, cr_run *run);
  // Of a steep cell: a bit for each block where floats cannot tell.
  unsigned (*doubt)(const cr_packet_setup *setup, int cell, cr_run *run);
  // False where there is nothing to draw.
  bool (*make_solid)(cr_solid *solid, const cr_batch *batch, int cell);
} cr_packet_method;

#endif
