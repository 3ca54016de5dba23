// Constants have a closed form. Polynomials take Gauss collocation: in one step where the segment
// is thin, and otherwise in steps from its exit, until nothing deeper can be seen.
#include "RayCast/Optics/optics.h"

// For a thickness of at most a half.
ALWAYS_INLINE vfloat thin_transmission(vfloat x) {
  return 1 + x * (-1 + x * (0.5F + x * (-1.0F / 6 +
                                        x * (1.0F / 24 + x * (-1.0F / 120 + x * (1.0F / 720))))));
}

ALWAYS_INLINE vfloat combine(const float *weights, const vfloat *values, const int count) {
  vfloat sum = -splat(0); // adding this zero costs nothing
  UNROLL for (int n = 0; n < count; n++) sum += weights[n] * values[n];
  return sum;
}

static vfloat power_sum(const vfloat *terms, int count, vfloat x) {
  vfloat sum = {0};
  for (int p = count - 1; p >= 0; p--)
    sum = sum * x + terms[p];
  return sum;
}

// `rates` are the attenuation times the length. Returns the glow for a unit of length.
__attribute__((noinline)) static vfloat march(const cr_collocation *rule, const vfloat *rates,
                                              const vfloat *emissions, vfloat highest) {
  const cr_collocation *fine = rule + 2;
  vfloat rate_terms[MAX_NODES], emission_terms[MAX_NODES];
  for (int p = 0; p < rule->count; p++) {
    rate_terms[p] = combine(rule->powers[p], rates, rule->count);
    emission_terms[p] = combine(rule->powers[p], emissions, rule->count);
  }
  vfloat at = {0}, glow = {0}, transmission = splat(1), step = 1 / vmax(highest, splat(1));
  for (int taken = 0; taken < CR_TRANSFER_STEPS; taken++) {
    const vint goes_on = (transmission > CR_DARK) & (transmission < CR_HUGE_THICKNESS);
    step = keep(goes_on, vmin(step, 1 - at));
    if (!any_above(step, splat(0)))
      break;
    vfloat places[CR_MAX_COLLOCATION], thicknesses[CR_MAX_COLLOCATION], thickest = {0}, seen = {0};
    for (int n = 0; n < fine->count; n++) {
      places[n] = 2 * (at + fine->nodes[n] * step) - 1;
      thicknesses[n] = step * power_sum(rate_terms, rule->count, places[n]);
      thickest = vmax(thickest, vabs(thicknesses[n]));
    }
    for (int n = 0; n < fine->count; n++)
      seen += fine->weights[n] * power_sum(emission_terms, rule->count, places[n]) *
              vexp(-combine(fine->integrals[n], thicknesses, fine->count));
    const vint accepted = thickest <= CR_THICKEST_STEP;
    glow += keep(accepted, transmission * step * seen);
    transmission *= vexp(keep(accepted, -combine(fine->weights, thicknesses, fine->count)));
    at += keep(accepted, step);
    step *= 1 / vmax(thickest, splat(0.5F));
  }
  return glow;
}

typedef struct {
  float factor, baseline; // attenuation = factor x (stored value - baseline)
  // Of each node, counted from where the light leaves.
  const vfloat *attenuations[MAX_NODES], *emissions[MAX_NODES];
} fields;

ALWAYS_INLINE void collocate(const cr_segment_queue *queue, const fields *given,
                             const vfloat *lengths, cr_segment_light *light, const int count) {
  const cr_collocation *rule = &queue->tile->rules[count];
  // As thick as the rule is good for: its error stays below 3e-5 of the segment's glow.
  const float thin = count == 2 ? 0.06F : count == 3 ? 0.25F : 0.5F;
  for (int i = 0; i < queue->count; i++) {
    const vfloat scale = vclamp(lengths[i] * given->factor, -CR_HUGE_THICKNESS, CR_HUGE_THICKNESS);
    vfloat rates[MAX_NODES], emissions[MAX_NODES], highest = {0}, glow = {0};
    UNROLL for (int n = 0; n < count; n++) {
      rates[n] = (given->attenuations[n][i] - given->baseline) * scale;
      emissions[n] = given->emissions[n][i];
      highest = vmax(highest, vabs(rates[n]));
    }
    if (count == 1) {
      glow = emissions[0] * mean_transmission(rates[0]);
    } else if (any_above(highest, splat(thin))) {
      vfloat copies[2][MAX_NODES]; // so that the originals can stay in registers
      UNROLL for (int n = 0; n < count; n++) {
        copies[0][n] = rates[n];
        copies[1][n] = emissions[n];
      }
      glow = march(rule, copies[0], copies[1], highest);
    } else {
      UNROLL for (int n = 0; n < count; n++) glow +=
          rule->weights[n] * emissions[n] *
          thin_transmission(combine(rule->integrals[n], rates, count));
    }
    light->thicknesses[i] = combine(rule->weights, rates, count);
    light->glows[i] = glow * lengths[i];
  }
}

static void sample_field(const cr_segment_queue *queue, int field, int band, int nodes,
                         cr_node_values samples, const vfloat **rows) {
  static const vfloat nothing[QUEUE_SIZE];
  const int channels = queue->leaf->channels[field];
  const int count = queue->leaf->degrees[field] ? nodes : 1;
  if (channels)
    queue->sample(queue, field, channels > 1 ? band : 0, queue->tile->rules[nodes].nodes, count,
                  samples);
  for (int n = 0; n < MAX_NODES; n++)
    rows[n] = !channels ? nothing
                        : samples[n >= count                  ? 0
                                  : queue->tile->view->inward ? n
                                                              : count - 1 - n];
}

void cr_radiative_transfer(const cr_segment_queue *queue, const cr_exposure *exposure,
                           const vfloat *lengths, int band, cr_segment_light *light) {
  const int *degrees = queue->leaf->degrees,
            count = 1 + (degrees[0] > degrees[1] ? degrees[0] : degrees[1]);
  const double unit = queue->tile->scene->units[CR_ATTENUATION];
  fields given = {cr_to_float(exposure->scale * unit), cr_to_float(exposure->baseline / unit)};
  cr_node_values attenuations, emissions;
  sample_field(queue, CR_ATTENUATION, band, count, attenuations, given.attenuations);
  sample_field(queue, CR_EMISSION, band, count, emissions, given.emissions);
  switch (count) {
  case 1: collocate(queue, &given, lengths, light, 1); break;
  case 2: collocate(queue, &given, lengths, light, 2); break;
  case 3: collocate(queue, &given, lengths, light, 3); break;
  case 4: collocate(queue, &given, lengths, light, 4); break;
  case 5: collocate(queue, &given, lengths, light, 5); break;
  case 6: collocate(queue, &given, lengths, light, 6); break;
  case 7: collocate(queue, &given, lengths, light, 7); break;
  case 8: collocate(queue, &given, lengths, light, 8); break;
  default: collocate(queue, &given, lengths, light, MAX_NODES); break;
  }
}
