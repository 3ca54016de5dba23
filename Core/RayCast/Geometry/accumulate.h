// Line integrals of plain cells, added straight to the queue's accumulator without making segments.
#pragma once

#include "RayCast/Geometry/group_setup.h"
#include "RayCast/Geometry/tracers.h"

// The highest degree that two of Gauss's nodes integrate.
enum { MAX_ACCUMULATED_DEGREE = 3 };

// Gauss's two nodes on a packet's rays. A local coordinate is there its plane
// times `scales`, plus its rate times `levels`.
typedef struct {
  vfloat span, scales[2], levels[2];
} gauss_nodes;

// As crossing_find, but little is left to wait for the division. A linear field needs only the
// middle: that is the first node, times half the second scale.
ALWAYS_INLINE gauss_nodes find_nodes(const cr_interiors *cells, int cell, const cr_run *run, int i,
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
    return (gauss_nodes){span, {at_low + at_high, both}, {first + last}};
  const float node = 0.211324865F;
  const vfloat scale_step = at_low - at_high, level_step = last - first;
  return (gauss_nodes){span,
                       {(at_high + node * scale_step) * both, (at_low - node * scale_step) * both},
                       {(first + node * level_step) * both, (last - node * level_step) * both}};
}

ALWAYS_INLINE vfloat local_at_node(const gauss_nodes *nodes, int node, const cr_interiors *cells,
                                   int cell, int k, vfloat x, vfloat y) {
  return plane_at(cells->weighted[k], cell, x, y) * nodes->scales[node] +
         cells->rates[k][cell] * nodes->levels[node];
}

// Degree 1 comes only with the queue's `linear`.
ALWAYS_INLINE vfloat find_mean(const gauss_nodes *nodes, const cr_interiors *cells, int cell,
                               vfloat x, vfloat y, const float *terms, const cr_group_method method,
                               const int degree) {
  if (degree == 0)
    return splat(terms[0]);
  if (degree == 1)
    return cells->origins[cell] +
           0.5F * local_at_node(nodes, 0, cells, cell, 0, x, y) * nodes->scales[1];
  vfloat u[2][3], values[2];
  UNROLL for (int k = 0; k < 3; k++) UNROLL for (int n = 0; n < 2; n++) u[n][k] =
      local_at_node(nodes, n, cells, cell, k, x, y);
  method.evaluate(terms, degree, u, 2, values);
  return 0.5F * (values[0] + values[1]);
}

ALWAYS_INLINE void accumulator_add(float *spans, vfloat span, vfloat mean) {
  const vfloat sums[2] = {load_vector(spans) + span,
                          load_vector(spans + ACCUMULATOR_SIZE) + span * mean};
  memcpy(spans, &sums[0], sizeof *sums);
  memcpy(spans + ACCUMULATOR_SIZE, &sums[1], sizeof *sums);
}

enum { RUNS_A_STORE = 32 };

// The places of several cells, so that one loop draws them and no branch marks a cell's end.
typedef struct {
  int count;
  cr_place places[2 * PLACES_ROOM];
  uint8_t cells[2 * PLACES_ROOM / RUN + RUNS_A_STORE]; // of each run
  int starts[CR_GROUP_CELLS]; // of each cell's footprint in the accumulator
} packet_list;

ALWAYS_INLINE void accumulate_list(cr_segment_queue *queue, const cr_group_setup *setup,
                                   const cr_group_method method, const packet_list *list,
                                   const int degree) {
  const cr_accumulator *accumulator = queue->accumulator;
  const cr_interiors *cells = &setup->interiors;
  const float *all_terms = queue->leaf->terms[CR_PRIMARY];
  const int term_count = method.count_terms(degree);
  float *sums = queue->accumulator->sums;
  const uint8_t *owner = list->cells;
  for (const cr_place *places = list->places, *end = places + list->count; places < end;
       places += RUN) {
    const int cell = *owner++;
    const float *terms = all_terms + cell * term_count;
    float *spans = sums + list->starts[cell];
    cr_run run;
    EACH_PACKET {
      run.x[i] = load_vector(accumulator->xs + places[i] % ACCUMULATOR_ROW);
      run.y[i] = accumulator->ys[places[i] / ACCUMULATOR_ROW];
    }
    method.bound(setup, cell, &run);
    gauss_nodes nodes[RUN];
    EACH_PACKET nodes[i] = find_nodes(cells, cell, &run, i, degree);
    EACH_PACKET accumulator_add(
        spans + places[i], nodes[i].span,
        find_mean(&nodes[i], cells, cell, run.x[i], run.y[i], terms, method, degree));
  }
}

ALWAYS_INLINE bool accumulator_takes(const cr_segment_queue *queue) {
  const int degree = queue->leaf->degrees[CR_PRIMARY];
  return queue->accumulator && !queue->leaf->negative && degree <= MAX_ACCUMULATED_DEGREE &&
         (degree != 1 || queue->linear);
}

ALWAYS_INLINE void list_cell(packet_list *list, const cr_group_setup *setup, int cell,
                             const cr_group_method method) {
  const int first = list->count, column = setup->footprints.column[cell];
  const int end = first + places_list(&setup->footprints, setup->slabs, method.slab_count, cell,
                                      (cr_place_code){false, PACKET_HEIGHT, ACCUMULATOR_ROW},
                                      list->places + first);
  // The last run may reach past the end, and then adds to the margin.
  list->places[end] = (cr_place)(CR_MAX_TILE * PACKET_HEIGHT - column * LANES);
  list->count = (end + RUN - 1) & -RUN;
  list->starts[cell] = setup->footprints.row[cell] * ACCUMULATOR_ROW + column * LANES;
  int run = first / RUN;
  do
    memset(list->cells + run, cell, RUNS_A_STORE);
  while ((run += RUNS_A_STORE) < list->count / RUN);
}

// Draws the plain ones among these cells, and returns how many others remain.
ALWAYS_INLINE int accumulate_cells(cr_segment_queue *queue, const cr_group_setup *setup,
                                   const cr_group_method method, int *cells, int count) {
  const int degree = queue->leaf->degrees[CR_PRIMARY];
  int others = 0;
  for (int done = 0; done < count;) {
    packet_list list;
    for (list.count = 0; done < count && list.count < PLACES_ROOM; done++)
      if (setup->treatment[cells[done]] == PLAIN)
        list_cell(&list, setup, cells[done], method);
      else
        cells[others++] = cells[done];
    if (degree == 0)
      accumulate_list(queue, setup, method, &list, 0);
    else if (degree == 3 || !method.every_degree)
      accumulate_list(queue, setup, method, &list, 3);
    else if (degree == 2)
      accumulate_list(queue, setup, method, &list, 2);
    else
      accumulate_list(queue, setup, method, &list, 1);
  }
  return others;
}
