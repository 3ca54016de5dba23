// All views at one resolution.
#ifndef CR_LEVEL_H
#define CR_LEVEL_H

#include "Inverse/Registration/figure.h"
#include "Inverse/Registration/plate.h"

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
