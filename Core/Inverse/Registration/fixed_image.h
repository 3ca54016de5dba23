// A target at its full resolution: its pixels, its rays, and the part that the model can reach.
#pragma once

#include "Common/camera.h"
#include "Inverse/Registration/moving_model.h"
#include "Inverse/Registration/similarity.h"

typedef struct {
  cr_view view;
  float *pixels;       // NaN: left out. Free them, after a failure too
  cr_rectangle region; // of the pixels that count, and that the model can reach
  double span;         // of the model's projection, in pixels
  double spacing;      // a pixel's size at the model
  cr_intensity_map map;
  // For overlays: of the mapped model, and the line integral that shows as white if that saturates.
  double gain, offset, white;
} cr_fixed_image;

// `number` is for the messages. The model may move by the distance `travel`.
cr_status cr_fixed_image_init(cr_fixed_image *self, const cr_target *target, size_t number,
                              const cr_moving_model *model, double travel, cr_report *report);

// How many pixels a side become one of a pyramid level's. Level 0 has at most `resolution` across
// the model; each next is half as fine, as long as the model keeps enough.
int cr_fixed_image_factor(const cr_fixed_image *self, int resolution, int level);

// Paints the model, as it is set, into the lower left of a picture `width` pixels wide. Dense
// matter is bright, and a match is grey. The first call sets the contrast of the later ones.
cr_status cr_fixed_image_overlay(cr_fixed_image *self, const cr_moving_model *model, int width,
                                 uint8_t *rgb, cr_report *report);
