// Line integrals of plain cells, added straight to the batch's tally without making segments.
#ifndef CR_KERNELS_TALLY_H
#define CR_KERNELS_TALLY_H

#include "Kernels/geometry.h"
#include "Kernels/method.h"
#include "Kernels/polynomials.h"

// The highest degree that two of Gauss's nodes integrate.
enum { MAX_TALLIED_DEGREE = 3 };

// A field of degree 1 is that of a linear batch.
ALWAYS_INLINE vfloat find_mean(const cr_crossing *crossing, const cr_interiors *cells, int cell,
                               vfloat x, vfloat y, const float *terms, const cr_shape shape,
                               const int degree) {
  if (degree == 0)
    return splat(terms[0]);
  if (degree == 1) {
    const cr_coordinate field = crossing_coordinate(crossing, cells, cell, 0, x, y);
    return field.start + cells->origins[cell] + 0.5F * crossing->stride * field.slope;
  }
  const vfloat nodes[2] = {0.211324865F * crossing->stride, 0.788675135F * crossing->stride};
  vfloat u[2][3], values[2];
  UNROLL for (int k = 0; k < 3; k++) {
    const cr_coordinate own = crossing_coordinate(crossing, cells, cell, k, x, y);
    UNROLL for (int n = 0; n < 2; n++) u[n][k] = own.start + nodes[n] * own.slope;
  }
  if (shape == CR_HEXAHEDRA)
    return 0.5F * (trilinear_at(terms, u[0]) + trilinear_at(terms, u[1]));
  polynomial_evaluate(terms, degree, u, 2, values);
  return 0.5F * (values[0] + values[1]);
}

ALWAYS_INLINE void tally_add(float *spans, vfloat span, vfloat mean) {
  const vfloat sums[2] = {load_vector(spans) + span, load_vector(spans + TALLY_SIZE) + span * mean};
  memcpy(spans, &sums[0], sizeof *sums);
  memcpy(spans + TALLY_SIZE, &sums[1], sizeof *sums);
}

ALWAYS_INLINE vfloat tally_x(const cr_tally *tally, cr_place place) {
  return load_vector(tally->xs + (place % TALLY_ROW));
}

ALWAYS_INLINE vfloat tally_y(const cr_tally *tally, cr_place place) {
  return tally->ys[place / TALLY_ROW];
}

// The longer polynomials wait for a loop of their own: two short loops hide their latency better
// than one long one.
ALWAYS_INLINE void tally_places(cr_batch *batch, const cr_packet_setup *setup, int cell,
                                const cr_packet_method method, const cr_place *places, int count,
                                const int degree) {
  const bool waits = method.shape == CR_TETRAHEDRA && degree > 1;
  const cr_tally *tally = batch->tally;
  const cr_interiors *cells = &setup->interiors;
  const float *terms = cr_piece_terms(batch->piece, CR_ATTENUATION, cell);
  float *spans = batch->tally->sums + setup->footprints.row[cell] * TALLY_ROW +
                 setup->footprints.column[cell] * LANES;
  cr_crossing crossings[PLACES_ROOM];
  cr_run run = {waits ? 1 : MAX_RUN};
  for (int done = 0; done < count; done += run.count) {
    EACH_BLOCK(&run) {
      run.x[i] = tally_x(tally, places[done + i]);
      run.y[i] = tally_y(tally, places[done + i]);
    }
    method.bound(setup, cell, &run);
    cr_crossing found[MAX_RUN];
    EACH_BLOCK(&run)
    found[i] = crossing_find(cells, cell, run.x[i], run.y[i], run.low[i], run.high[i], false);
    EACH_BLOCK(&run) {
      if (waits)
        crossings[done + i] = found[i];
      else
        tally_add(
            spans + places[done + i], found[i].span,
            find_mean(&found[i], cells, cell, run.x[i], run.y[i], terms, method.shape, degree));
    }
  }
  for (int i = 0; i < count && waits; i++)
    tally_add(spans + places[i], crossings[i].span,
              find_mean(&crossings[i], cells, cell, tally_x(tally, places[i]),
                        tally_y(tally, places[i]), terms, method.shape, degree));
}

ALWAYS_INLINE bool tally_takes(const cr_batch *batch) {
  const int degree = batch->piece->degrees[CR_ATTENUATION];
  return batch->tally && !batch->piece->negative && degree <= MAX_TALLIED_DEGREE &&
         (degree != 1 || batch->linear);
}

ALWAYS_INLINE void tally_cell(cr_batch *batch, const cr_packet_setup *setup, int cell,
                              const cr_packet_method method) {
  cr_place places[PLACES_ROOM];
  const int count = places_list(&setup->footprints, setup->slabs, method.slab_count, cell,
                                (cr_place_code){false, BLOCK_HEIGHT, TALLY_ROW}, places);
  // The last run may reach past the end, and then adds to the margin.
  places[count] =
      (cr_place)((CR_MAX_TILE - setup->footprints.column[cell] * BLOCK_WIDTH) * BLOCK_HEIGHT);
  const int degree = batch->piece->degrees[CR_ATTENUATION];
  if (degree == 0)
    tally_places(batch, setup, cell, method, places, count, 0);
  else if (degree == 3 || method.shape == CR_HEXAHEDRA)
    tally_places(batch, setup, cell, method, places, count, 3);
  else if (degree == 2)
    tally_places(batch, setup, cell, method, places, count, 2);
  else
    tally_places(batch, setup, cell, method, places, count, 1);
}

#endif
