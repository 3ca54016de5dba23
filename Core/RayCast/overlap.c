#include "RayCast/overlap.h"

#include "Common/vector.h"

// Nothing that a float holds can be brighter than exp() of this.
#define MOST_GAIN 80

static double mean_transmission(double thickness) {
  return fabs(thickness) < 1e-6 ? 1 - thickness / 2
                                : -expm1(cr_min(-thickness, MOST_GAIN)) / thickness;
}

cr_layer cr_layer_of_colour(double from, double to, double thickness, double colour) {
  return (cr_layer){from, to, thickness, colour * thickness * mean_transmission(thickness)};
}

// Afterwards `thickness` and `glow` are the attenuation and the emission.
static size_t sort_as_rates(cr_layer *layers, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    cr_layer layer = layers[i];
    const double length = layer.to - layer.from;
    if (!(length > 0))
      continue;
    layer.glow /= length * mean_transmission(layer.thickness);
    layer.thickness /= length;
    size_t at = kept++;
    for (; at > 0 && layers[at - 1].from > layer.from; at--)
      layers[at] = layers[at - 1];
    layers[at] = layer;
  }
  return kept;
}

double cr_layers_glow(cr_layer *layers, size_t count) {
  count = sort_as_rates(layers, count);
  double glow = 0, at = -INFINITY;
  // The layers from `first` up to `next` hold the current place.
  for (size_t first = 0, next = 0; first < count;) {
    double until = next < count ? layers[next].from : INFINITY, attenuation = 0, emission = 0;
    for (size_t i = first; i < next; i++) {
      until = cr_min(until, layers[i].to);
      attenuation += layers[i].thickness;
      emission += layers[i].glow;
    }
    if (first < next) {
      const double thickness = attenuation * (until - at);
      glow = glow * exp(cr_min(-thickness, MOST_GAIN)) +
             emission * (until - at) * mean_transmission(thickness);
    }
    at = until;
    while (next < count && layers[next].from <= at)
      next++;
    for (size_t i = first; i < next; i++)
      if (layers[i].to <= at)
        layers[i] = layers[first++];
  }
  return glow;
}
