// Transfer functions as a polyline over a scene's stored values. Along a stretch of a ray that
// passes no knot, both the opacity and the colour are then linear in the field.
#ifndef CR_TRANSFER_FUNCTION_H
#define CR_TRANSFER_FUNCTION_H

#include "Common/report.h"
#include "Scene/Look/active_ranges.h"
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

// A ramp over a few values, as polynomials that need no search and no loop. The ramp is gentle
// there, so a ray whose values stay in one patch can cross it in one step.

// x = (value - middle) x scale runs from -1 to 1 through the patch. Shaders read it as four texels.
typedef struct {
  float powers[3][4]; // of x: the colour, and the opacity, which is linear
  float middle, scale, unused[2];
} cr_patch;

enum { CR_PATCHES = 256 };

// The widest patch round each of some evenly spaced values. Where the ramp is not gentle, the patch
// holds no value.
typedef struct {
  float first, density;
  cr_patch patches[CR_PATCHES];
} cr_patchwork;

// Most values lie between `low` and `high`.
void cr_patchwork_init(cr_patchwork *self, const cr_ramp *ramp, float low, float high);

static inline const cr_patch *cr_patchwork_find(const cr_patchwork *self, float value) {
  float place = (value - self->first) * self->density;
  place = place > 0 ? place : 0;
  return &self->patches[(int)(place < CR_PATCHES - 1 ? place : CR_PATCHES - 1)];
}

// What the rest of the core sees of a transfer function.

// Maxima below any number. A NaN shows only where a ray meets nothing else.
#define CR_NO_MAXIMUM (-2 * CR_STORED_NAN)
#define CR_ONLY_NAN (-CR_STORED_NAN)

struct cr_transfer_function {
  bool separate; // the colour has a field and a ramp of its own, the second
  bool straight; // the first field is linear in every cell
  cr_ramp ramps[2];
  cr_patchwork patchwork; // of the first ramp, unless it is separate
  cr_active_ranges active;
  double unit_distance;
  float highest_opacity;
};

#endif
