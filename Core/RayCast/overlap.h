// Light along one ray through layers that may overlap. Where they do, their emissions and their
// attenuations add. Each layer is taken as uniform, which is exact for constants a cell.
#pragma once

#include <stddef.h>

typedef struct {
  double from, to;        // ascending with the light's travel
  double thickness, glow; // of the layer by itself; both have the other sign for negative matter
} cr_layer;

// A layer that shines with this colour where it is opaque.
cr_layer cr_layer_of_colour(double from, double to, double thickness, double colour);

// The light that leaves the last layer. The layers are best given nearly in order, and are spoiled.
double cr_layers_glow(cr_layer *layers, size_t count);
