#include "RayCast/Optics/ray_polynomial.h"

#include "Scene/leaf.h"

// In place, from values at the rule's nodes. Differences keep a constant exact.
ALWAYS_INLINE void find_powers_of(cr_node_values values, int segments, const cr_collocation *rule,
                                  const int count) {
  for (int i = 0; i < segments; i++) {
    vfloat rises[MAX_NODES];
    for (int n = 1; n < count; n++)
      rises[n] = values[n][i] - values[0][i];
    for (int p = 0; p < count; p++) {
      vfloat sum = p ? splat(0) : values[0][i];
      for (int n = 1; n < count; n++)
        sum += rule->powers[p][n] * rises[n];
      values[p][i] = sum;
    }
  }
}

static void find_powers(cr_ray_polynomial *polynomial, const cr_segment_queue *queue) {
  const cr_collocation *rule = &queue->tile->rules[polynomial->degree + 1];
  if (rule->count == 2)
    find_powers_of(polynomial->powers, queue->count, rule, 2);
  else if (rule->count == 4)
    find_powers_of(polynomial->powers, queue->count, rule, 4);
  else
    find_powers_of(polynomial->powers, queue->count, rule, rule->count);
}

void cr_ray_polynomial_find(cr_ray_polynomial *polynomial, const cr_segment_queue *queue,
                            int field) {
  polynomial->degree = queue->leaf->degrees[field];
  const cr_collocation *rule = &queue->tile->rules[polynomial->degree + 1];
  queue->sample(queue, field, 0, rule->nodes, rule->count, polynomial->powers);
  find_powers(polynomial, queue);
}

void cr_ray_polynomial_find_gradient(cr_ray_polynomial gradient[3], const cr_ray_polynomial *field,
                                     const cr_segment_queue *queue) {
  const cr_collocation *rule = &queue->tile->rules[field->degree ? field->degree : 1];
  cr_node_values slopes[3];
  if (field->degree)
    queue->slope(queue, rule->nodes, rule->count, slopes);
  double data_to_eye[3][3];
  cr_view_to_eye(queue->tile->view, data_to_eye);
  float frame[3][3];
  for (int i = 0, known = -1; i < queue->count; i++) {
    const int cell = queue->segments[i].cell;
    if (cell != known)
      cr_leaf_gradients(queue->leaf, known = cell, data_to_eye, frame);
    vfloat size = splat(0);
    for (int n = 0; n < field->degree; n++)
      size += vabs(slopes[0][n][i]) + vabs(slopes[1][n][i]) + vabs(slopes[2][n][i]);
    const vint slopes_at_all =
        size > CR_FLAT * (float)rule->count * vabs(field->powers[0][i]) + 1e-30F;
    const vfloat scale = keep(slopes_at_all, reciprocal(size));
    for (int n = 0; n < rule->count; n++)
      for (int k = 0; k < 3; k++)
        gradient[k].powers[n][i] = !field->degree ? splat(0)
                                                  : scale * (frame[0][k] * slopes[0][n][i] +
                                                             frame[1][k] * slopes[1][n][i] +
                                                             frame[2][k] * slopes[2][n][i]);
  }
  for (int k = 0; k < 3; k++) {
    gradient[k].degree = rule->count - 1;
    find_powers(&gradient[k], queue);
  }
}
