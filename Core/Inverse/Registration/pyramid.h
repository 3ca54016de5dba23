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
  float *target;    // a pixel, from 0 to 1; this owns all the plate's floats
  float *presence;  // a pixel: 1 where it counts, and otherwise 0
  float *coverage;  // a pixel: the smoothed presence
  float *integrals; // a pixel: the model's last radiograph
  float *work[3];   // a pixel each
  uint32_t *places; // the pixels that give features
  size_t place_count, feature_count;
  float *fixed, *moving; // the features of the target and of the model
  cr_spread fixed_spread, moving_spread;
} cr_plate;

// Takes the model's radiograph.
cr_status cr_plate_expose(cr_plate *plate, const cr_scene *scene, const cr_pose *pose,
                          cr_exposure exposure, cr_report *report);

// Fits the tone, and the histogram's range, to the last radiograph; then develops it.
void cr_plate_calibrate(cr_plate *plate, cr_tone *tone);

// Turns the last radiograph into the model's features.
void cr_plate_develop(cr_plate *plate, cr_tone tone);

double cr_plate_similarity(const cr_plate *plate);

// All views at one resolution.

// What is known of a view at every level.
typedef struct {
  const cr_target *target;
  cr_rectangle region; // of the pixels that count, and that the model can reach
  double span;         // of the model's shadow, in pixels
  double pitch;        // a pixel's size at the model
  cr_tone tone;
} cr_station;

// Fails where the model's shadow misses the target. `number` is for that message.
cr_status cr_station_init(cr_station *station, const cr_target *target, size_t number,
                          const cr_figure *figure, const cr_registration_options *options,
                          cr_report *report);

// The target's pixels a side in one of the level's. Level 0 is the finest; each next is half as
// fine, as long as the shadow keeps enough pixels.
int cr_station_factor(const cr_station *station, int resolution, int level);

typedef struct {
  cr_figure *figure;
  cr_station *stations;
  cr_plate *plates;
  size_t count;
  double pitch; // a pixel's mean size at the model
} cr_level;

// Calibrates the plates, and the stations' tones, on the figure as it is set. Release the level
// after a failure too.
cr_status cr_level_init(cr_level *level, cr_figure *figure, cr_station *stations, size_t count,
                        int resolution, int number, cr_metric metric, cr_report *report);
void cr_level_release(cr_level *level);

// Gives every plate the model's features at these parameters. `similarities` has room for one a
// view, or is NULL.
cr_status cr_level_show(const cr_level *level, const double *parameters, double *similarities,
                        cr_report *report);

#endif
