// Line integrals of plain cells, added straight to the batch's tally without making segments.
#ifndef CR_ACCUMULATE_H
#define CR_ACCUMULATE_H

#include "RayCast/Geometry/group_setup.h"
#include "RayCast/Geometry/tracers.h"

// The highest degree that two of Gauss's nodes integrate.
enum { MAX_TALLIED_DEGREE = 3 };

// Gauss's two nodes on a block's rays. An own coordinate is there its plane
// times `scales`, plus its rate times `levels`.
typedef struct {
  vfloat span, scales[2], levels[2];
} tally_nodes;

// As crossing_find, but little is left to wait for the division. A linear field needs only the
// middle: that is the first node, times half the second scale.
ALWAYS_INLINE tally_nodes find_nodes(const cr_interiors *cells, int cell, const cr_run *run, int i,
                                     const int degree) {
  const vfloat low = run->low[i], high = run->high[i];
  const vfloat weight = plane_at(cells->weighted[3], cell, run->x[i], run->y[i]);
  const vfloat at_low = weight + low * cells->rates[3][cell];
  const vfloat at_high = weight + high * cells->rates[3][cell];
  const vint meets = high > low;
  const vfloat both = keep(meets, reciprocal(at_low * at_high));
  const vfloat span = (high - low) * cells->thickness[cell] * both;
  const vfloat first = low * at_high, last = high * at_low;
  if (degree == 1)
    return (tally_nodes){span, {at_low + at_high, both}, {first + last}};
  const float node = 0.211324865F;
  const vfloat scale_step = at_low - at_high, level_step = last - first;
  return (tally_nodes){span,
                       {(at_high + node * scale_step) * both, (at_low - node * scale_step) * both},
                       {(first + node * level_step) * both, (last - node * level_step) * both}};
}

ALWAYS_INLINE vfloat own_at_node(const tally_nodes *nodes, int node, const cr_interiors *cells,
                                 int cell, int k, vfloat x, vfloat y) {
  return plane_at(cells->weighted[k], cell, x, y) * nodes->scales[node] +
         cells->rates[k][cell] * nodes->levels[node];
}

// A field of degree 1 is that of a linear batch.
ALWAYS_INLINE vfloat find_mean(const tally_nodes *nodes, const cr_interiors *cells, int cell,
                               vfloat x, vfloat y, const float *terms, const cr_shape shape,
                               const int degree) {
  if (degree == 0)
    return splat(terms[0]);
  if (degree == 1)
    return cells->origins[cell] +
           0.5F * own_at_node(nodes, 0, cells, cell, 0, x, y) * nodes->scales[1];
  vfloat u[2][3], values[2];
  UNROLL for (int k = 0; k < 3; k++) UNROLL for (int n = 0; n < 2; n++) u[n][k] =
      own_at_node(nodes, n, cells, cell, k, x, y);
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

enum { RUNS_A_STORE = 32 };

// The places of several cells, so that one loop draws them and no branch marks a cell's end.
typedef struct {
  int count;
  cr_place places[2 * PLACES_ROOM];
  uint8_t cells[2 * PLACES_ROOM / RUN + RUNS_A_STORE]; // of each run
  int starts[CR_PACKET_CELLS];                         // of each cell's footprint in the tally
} tally_queue;

ALWAYS_INLINE void tally_places(cr_batch *batch, const cr_packet_setup *setup,
                                const cr_packet_method method, const tally_queue *queue,
                                const int degree) {
  const cr_tally *tally = batch->tally;
  const cr_interiors *cells = &setup->interiors;
  const float *all_terms = batch->piece->terms[CR_ATTENUATION];
  const int term_count = method.shape == CR_HEXAHEDRA && degree ? 8 : cr_bernstein_count(degree);
  float *sums = batch->tally->sums;
  const uint8_t *owner = queue->cells;
  for (const cr_place *places = queue->places, *end = places + queue->count; places < end;
       places += RUN) {
    const int cell = *owner++;
    const float *terms = all_terms + cell * term_count;
    float *spans = sums + queue->starts[cell];
    cr_run run;
    EACH_BLOCK {
      run.x[i] = load_vector(tally->xs + places[i] % TALLY_ROW);
      run.y[i] = tally->ys[places[i] / TALLY_ROW];
    }
    method.bound(setup, cell, &run);
    tally_nodes nodes[RUN];
    EACH_BLOCK nodes[i] = find_nodes(cells, cell, &run, i, degree);
    EACH_BLOCK tally_add(
        spans + places[i], nodes[i].span,
        find_mean(&nodes[i], cells, cell, run.x[i], run.y[i], terms, method.shape, degree));
  }
}

ALWAYS_INLINE bool tally_takes(const cr_batch *batch) {
  const int degree = batch->piece->degrees[CR_ATTENUATION];
  return batch->tally && !batch->piece->negative && degree <= MAX_TALLIED_DEGREE &&
         (degree != 1 || batch->linear);
}

ALWAYS_INLINE void queue_cell(tally_queue *queue, const cr_packet_setup *setup, int cell,
                              const cr_packet_method method) {
  const int first = queue->count, column = setup->footprints.column[cell];
  const int end =
      first + places_list(&setup->footprints, setup->slabs, method.slab_count, cell,
                          (cr_place_code){false, BLOCK_HEIGHT, TALLY_ROW}, queue->places + first);
  // The last run may reach past the end, and then adds to the margin.
  queue->places[end] = (cr_place)(CR_MAX_TILE * BLOCK_HEIGHT - column * LANES);
  queue->count = (end + RUN - 1) & -RUN;
  queue->starts[cell] = setup->footprints.row[cell] * TALLY_ROW + column * LANES;
  int run = first / RUN;
  do
    memset(queue->cells + run, cell, RUNS_A_STORE);
  while ((run += RUNS_A_STORE) < queue->count / RUN);
}

// Draws the plain ones among these cells, and returns how many others remain.
ALWAYS_INLINE int tally_cells(cr_batch *batch, const cr_packet_setup *setup,
                              const cr_packet_method method, int *cells, int count) {
  const int degree = batch->piece->degrees[CR_ATTENUATION];
  int others = 0;
  for (int done = 0; done < count;) {
    tally_queue queue;
    for (queue.count = 0; done < count && queue.count < PLACES_ROOM; done++)
      if (setup->treatment[cells[done]] == PLAIN)
        queue_cell(&queue, setup, cells[done], method);
      else
        cells[others++] = cells[done];
    if (degree == 0)
      tally_places(batch, setup, method, &queue, 0);
    else if (degree == 3 || method.shape == CR_HEXAHEDRA)
      tally_places(batch, setup, method, &queue, 3);
    else if (degree == 2)
      tally_places(batch, setup, method, &queue, 2);
    else
      tally_places(batch, setup, method, &queue, 1);
  }
  return others;
}

#endif
