// One level of the image pyramid: each target at a lower resolution, with the model's radiograph
// beside it. Both are masked and smoothed alike, and become the features that a metric compares.
#pragma once

#include "Inverse/Registration/fixed_image.h"

typedef struct {
  cr_view view;
  size_t pixels;
  float *target;               // a pixel, from 0 to 1; this owns all the floats
  float *mask, *smoothed_mask; // a pixel: 1 where it counts, and otherwise 0
  float *integrals, *work[3];  // a pixel: the model's last radiograph, and room
  uint32_t *places;            // the pixels that give features
  size_t place_count;
  float *moving_values;
  cr_features fixed, moving; // of the target and of the model
  double similarity;
} cr_image_pair;

// Set the first three members, and zero the rest.
typedef struct {
  cr_moving_model *model;
  cr_fixed_image *images;
  size_t count; // of images, and of pairs
  const cr_metric_row *metric;
  cr_image_pair *pairs;
  double spacing; // a pixel's mean size at the model
} cr_pyramid_level;

// Goes to the level of this `number`; see cr_fixed_image_factor. It fits the images' intensity maps
// and the features' ranges to the model as that is set, and compares. Release it after a failure
// too.
cr_status cr_level_open(cr_pyramid_level *level, int resolution, int number, cr_metric metric,
                        cr_report *report);
void cr_level_release(cr_pyramid_level *level);

// Gives each pair the model's features at these parameters, and with `compares` its similarity.
cr_status cr_level_render(const cr_pyramid_level *level, const double *parameters, bool compares,
                          cr_report *report);
