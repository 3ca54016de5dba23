// Transfer functions as a polyline over a scene's stored values. Along a stretch of a ray that
// passes no knot, both the opacity and the colour are then linear in the field.
#ifndef CR_RAMP_H
#define CR_RAMP_H

#include "Common/report.h"
#include "Scene/Look/look.h"

enum { CR_KNOT_VALUE, CR_KNOT_OPACITY, CR_KNOT_COLOUR, CR_KNOT_NUMBERS = CR_KNOT_COLOUR + 3 };
enum { CR_MAX_KNOTS = 16384, CR_RAMP_PADDING = 32 };
enum { CR_LAST_KNOTS = 3 }; // one beyond all numbers, and two for NaN

// The values ascend strictly, from below any that is stored to above CR_STORED_NAN. free() the
// first row. Each is followed by CR_RAMP_PADDING copies of its last number.
typedef struct {
  int count;
  float *rows[CR_KNOT_NUMBERS];
  float opacity_slope, colour_slope; // the steepest
} cr_ramp;

typedef struct {
  const cr_map *colour, *opacity; // a missing one counts as 1
  double unit, offset;            // of the stored values
  double faint;                   // an error of the opacity that cannot be seen
} cr_ramp_source;

cr_status cr_ramp_init(cr_ramp *ramp, const cr_ramp_source *source, cr_report *report);

// The last knot that is not above the value.
int cr_ramp_find(const cr_ramp *ramp, float value);

#endif
