// One view at one resolution: the target, and the model's radiograph beside it. Both are masked and
// smoothed alike, and become lists of features: values, or slopes across and then up.
#ifndef CR_PLATE_H
#define CR_PLATE_H

#include "Common/camera.h"
#include "Inverse/Registration/pose.h"
#include "Inverse/Registration/similarity.h"
#include "Inverse/Registration/tone.h"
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

// A pixel of the plate is `factor` x `factor` of the target's `region`.
cr_status cr_plate_init(cr_plate *plate, const cr_target *target, cr_rectangle region, int factor,
                        cr_metric metric, cr_report *report);
void cr_plate_release(cr_plate *plate);

// Takes the model's radiograph.
cr_status cr_plate_expose(cr_plate *plate, const cr_scene *scene, const cr_pose *pose,
                          cr_exposure exposure, cr_report *report);

// Fits the tone, and the histogram's range, to the last radiograph; then develops it.
void cr_plate_calibrate(cr_plate *plate, cr_tone *tone);

// Turns the last radiograph into the model's features.
void cr_plate_develop(cr_plate *plate, cr_tone tone);

double cr_plate_similarity(const cr_plate *plate);

#endif
