// Evaluates the polynomials of tetrahedra by Horner's rule, unrolled for each degree.
#include "RayCast/Geometry/tracers.h"

ALWAYS_INLINE void sample_nodes(const cr_segment_queue *queue, const cr_leaf *group, int field,
                                int channel, const float *nodes, vfloat (*samples)[QUEUE_SIZE],
                                const int degree, const int node_count) {
  const float fractions[2] = {nodes[0], nodes[node_count - 1]};
  for (int i = 0, count = queue->count; i < count; i++) {
    const cr_segment *segment = &queue->segments[i];
    const float *terms =
        group_terms(group, field, segment->cell, channel, cr_bernstein_count(degree));
    vfloat u[2][3], values[2];
    UNROLL for (int n = 0; n < node_count; n++) UNROLL for (int k = 0; k < 3; k++) u[n][k] =
        segment->entry[k] + fractions[n] * segment->step[k];
    polynomial_evaluate(terms, degree, u, node_count, values);
    UNROLL for (int n = 0; n < node_count; n++) samples[n][i] = values[n];
  }
}

ALWAYS_INLINE void sample_degree(const cr_segment_queue *queue, int field, int channel,
                                 const float *nodes, int node_count, cr_node_values samples,
                                 const int degree) {
  const int count = queue->count;
  const cr_leaf group = *queue->leaf;
  // A linear function is linear along the segment too, which saves work at every further node.
  for (int i = 0; i < count && degree == 1; i++) {
    const cr_segment *segment = &queue->segments[i];
    const float *terms = group_terms(&group, field, segment->cell, channel, 4);
    vfloat start;
    polynomial_evaluate(terms, 1, &segment->entry, 1, &start);
    const vfloat rise =
        terms[1] * segment->step[0] + terms[2] * segment->step[1] + terms[3] * segment->step[2];
    for (int n = 0; n < node_count; n++)
      samples[n][i] = start + nodes[n] * rise;
  }
  // Two nodes at a time share the loads of the terms.
  int done = degree == 1 ? node_count : 0;
  for (; done + 2 <= node_count && degree <= CR_MAX_POWER_DEGREE; done += 2)
    sample_nodes(queue, &group, field, channel, nodes + done, samples + done, degree, 2);
  for (; done < node_count; done++)
    sample_nodes(queue, &group, field, channel, nodes + done, samples + done, degree, 1);
}

void cr_sample_polynomials(const cr_segment_queue *queue, int field, int channel,
                           const float *nodes, int node_count, cr_node_values samples) {
  switch (queue->leaf->degrees[field]) {
  case 0: sample_degree(queue, field, channel, nodes, node_count, samples, 0); break;
  case 1: sample_degree(queue, field, channel, nodes, node_count, samples, 1); break;
  case 2: sample_degree(queue, field, channel, nodes, node_count, samples, 2); break;
  case 3: sample_degree(queue, field, channel, nodes, node_count, samples, 3); break;
  case 4: sample_degree(queue, field, channel, nodes, node_count, samples, 4); break;
  case 5: sample_degree(queue, field, channel, nodes, node_count, samples, 5); break;
  case 6: sample_degree(queue, field, channel, nodes, node_count, samples, 6); break;
  case 7: sample_degree(queue, field, channel, nodes, node_count, samples, 7); break;
  default: sample_degree(queue, field, channel, nodes, node_count, samples, CR_MAX_DEGREE); break;
  }
}

// A value, and its derivatives by u0 to u3.
typedef struct {
  vfloat value, by[4];
} jet;

// sum x u + term, where u is that coordinate.
ALWAYS_INLINE void horner_step(jet *sum, const int coordinate, vfloat u, const jet *term) {
  UNROLL for (int k = 0; k < 4; k++) if (k == 0 || k >= coordinate) sum->by[k] =
      sum->by[k] * u + (k == coordinate ? sum->value : term->by[k]);
  sum->value = sum->value * u + term->value;
}

static jet differentiate(const float *terms, int degree, const vfloat u[3]) {
  const bool homogeneous = degree > CR_MAX_POWER_DEGREE;
  vfloat powers[CR_MAX_DEGREE + 1] = {splat(1)}, rates[CR_MAX_DEGREE + 1] = {splat(0)};
  for (int p = 1; p <= degree; p++) {
    powers[p] = homogeneous ? powers[p - 1] * (1 - u[0] - u[1] - u[2]) : powers[0];
    rates[p] = homogeneous ? (float)p * powers[p - 1] : rates[0];
  }
  jet sum1 = {0};
  for (int k1 = degree; k1 >= 0; k1--) {
    jet sum2 = {0};
    for (int k2 = degree - k1; k2 >= 0; k2--) {
      jet sum3 = {0};
      for (int k3 = degree - k1 - k2, k0 = 0; k3 >= 0; k3--, k0++) {
        const float term = terms[cr_bernstein_index((const int[4]){k0, k1, k2, k3})];
        horner_step(&sum3, 3, u[2], &(jet){term * powers[k0], {term * rates[k0]}});
      }
      horner_step(&sum2, 2, u[1], &sum3);
    }
    horner_step(&sum1, 1, u[0], &sum2);
  }
  return sum1;
}

void cr_slope_polynomials(const cr_segment_queue *queue, const float *nodes, int node_count,
                          cr_node_values slopes[3]) {
  const int degree = queue->leaf->degrees[CR_PRIMARY];
  for (int i = 0; i < queue->count; i++) {
    const cr_segment *segment = &queue->segments[i];
    const float *terms =
        group_terms(queue->leaf, CR_PRIMARY, segment->cell, 0, cr_bernstein_count(degree));
    for (int n = 0; n < node_count; n++) {
      vfloat u[3];
      for (int k = 0; k < 3 && degree > 1; k++)
        u[k] = segment->entry[k] + nodes[n] * segment->step[k];
      const jet found = degree > 1
                            ? differentiate(terms, degree, u)
                            : (jet){.by = {{0}, splat(terms[1]), splat(terms[2]), splat(terms[3])}};
      UNROLL for (int k = 0; k < 3; k++) slopes[k][n][i] = found.by[k + 1] - found.by[0];
    }
  }
}
