// One view at one resolution: the target, and the model's radiograph beside it. Both are masked and
// smoothed alike, and become lists of features: values, or slopes across and then up.
#ifndef CR_PYRAMID_H
#define CR_PYRAMID_H

#include "Common/camera.h"
#include "Inverse/Registration/moving_model.h"
#include "Inverse/Registration/similarity.h"
#include "cellray/radiograph.h"

typedef struct {
  cr_metric metric;
  cr_view view;
  size_t pixels;
  float *target;        // a pixel, from 0 to 1; this owns all the image pair's floats
  float *mask;          // a pixel: 1 where it counts, and otherwise 0
  float *smoothed_mask; // a pixel: the smoothed presence
  float *integrals;     // a pixel: the model's last radiograph
  float *work[3];       // a pixel each
  uint32_t *places;     // the pixels that give features
  size_t place_count, feature_count;
  float *fixed, *moving; // the features of the target and of the model
  cr_image_statistics fixed_statistics, moving_statistics;
} cr_image_pair;

// Takes the model's radiograph.
cr_status cr_image_pair_render(cr_image_pair *image_pair, const cr_scene *scene,
                               const cr_pose *pose, cr_exposure exposure, cr_report *report);

// Fits the intensity map, and the histogram's range, to the last radiograph; then develops it.
void cr_image_pair_calibrate(cr_image_pair *image_pair, cr_intensity_map *intensity_map);

// Turns the last radiograph into the model's features.
void cr_image_pair_find_features(cr_image_pair *image_pair, cr_intensity_map intensity_map);

double cr_image_pair_similarity(const cr_image_pair *image_pair);

// All views at one resolution.

// What is known of a view at every level.
typedef struct {
  const cr_target *target;
  cr_rectangle region; // of the pixels that count, and that the model can reach
  double span;         // of the model's shadow, in pixels
  double spacing;      // a pixel's size at the model
  cr_intensity_map intensity_map;
} cr_fixed_image;

// Fails where the model's shadow misses the target. `number` is for that message.
cr_status cr_fixed_image_init(cr_fixed_image *fixed_image, const cr_target *target, size_t number,
                              const cr_moving_model *moving_model,
                              const cr_registration_options *options, cr_report *report);

// The target's pixels a side in one of the level's. Level 0 is the finest; each next is half as
// fine, as long as the shadow keeps enough pixels.
int cr_fixed_image_factor(const cr_fixed_image *fixed_image, int resolution, int level);

typedef struct {
  cr_moving_model *moving_model;
  cr_fixed_image *fixed_images;
  cr_image_pair *image_pairs;
  size_t count;
  double spacing; // a pixel's mean size at the model
} cr_pyramid_level;

// Calibrates the image pairs, and the fixed images' intensity maps, on the moving model as it is
// set. Release the level after a failure too.
cr_status cr_level_init(cr_pyramid_level *level, cr_moving_model *moving_model,
                        cr_fixed_image *fixed_images, size_t count, int resolution, int number,
                        cr_metric metric, cr_report *report);
void cr_level_release(cr_pyramid_level *level);

// Gives every image pair the model's features at these parameters. `similarities` has room for one
// a view, or is NULL.
cr_status cr_level_render(const cr_pyramid_level *level, const double *parameters,
                          double *similarities, cr_report *report);

#endif
