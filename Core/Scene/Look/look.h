// A look as the optics read it. cellray/volume.h is its public side. All values here are stored
// ones: see cr_source.
#pragma once

#include "Scene/leaf.h"
#include "cellray/volume.h"

// By how much a ramp, and again a patch, may miss the maps: in colour, and as a share of the
// opacity.
#define CR_COLOUR_ERROR (0.6 / 255)
#define CR_OPACITY_ERROR 0.003

// The values at which something shows, as open ranges in ascending order. Cells whose bounds miss
// them are not drawn.
typedef struct {
  int count;
  float ranges[CR_MAX_ACTIVE_RANGES][2];
} cr_active_ranges;

static inline bool cr_ranges_overlap(const cr_active_ranges *active, float low, float high) {
  bool overlap = false;
  for (int i = 0; i < active->count; i++)
    overlap |= high > active->ranges[i][0] && low < active->ranges[i][1];
  return overlap;
}

static inline bool cr_ranges_contain(const cr_active_ranges *active, float low, float high) {
  bool contain = false;
  for (int i = 0; i < active->count; i++)
    contain |= low >= active->ranges[i][0] && high <= active->ranges[i][1];
  return contain;
}

// A ramp is the maps as a polyline through knots. Along a stretch of a ray that passes no knot,
// both the opacity and the colour are linear in the field.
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

// A patch is a gentle part of a ramp as polynomials, which need no search and no loop: a ray whose
// values stay in it crosses it in one step. x = (value - middle) x scale runs from -1 to 1 through
// it. Shaders read it as four texels.
typedef struct {
  float powers[3][4]; // of x: the colour, and the opacity, which is linear
  float middle, scale, unused[2];
} cr_patch;

// The widest patch round each of some evenly spaced values. Where the ramp is not gentle, the patch
// holds no value.
enum { CR_PATCHES = 256 };
typedef struct {
  float first, density;
  cr_patch patches[CR_PATCHES];
} cr_patch_table;

// Most values lie between `low` and `high`.
void cr_patch_table_init(cr_patch_table *self, const cr_ramp *ramp, float low, float high);

static inline const cr_patch *cr_patch_table_find(const cr_patch_table *self, float value) {
  float place = (value - self->first) * self->density;
  place = place > 0 ? place : 0;
  return &self->patches[(int)(place < CR_PATCHES - 1 ? place : CR_PATCHES - 1)];
}

typedef struct {
  bool separate; // the colour has a field and a ramp of its own, the secondary ones
  bool straight; // the primary field is linear in every cell
  cr_ramp ramps[CR_FIELDS];
  cr_patch_table patch_table; // of the first ramp, unless it is separate
  double unit_distance;
  float highest_opacity;
} cr_transfer_function;

typedef struct {
  int count;
  float levels[CR_MAX_ISOVALUES][4]; // the colour and the value, which ascends
  float opacity;
} cr_isovalues;

// See cr_lighting.
typedef struct {
  cr_shading shading;
  bool solid; // only the lights on the side of a surface that is seen count
  float ambient, diffuse, specular, specular_power;
  int count;
  float directions[CR_MAX_LIGHTS][3]; // of length one
  float colours[CR_MAX_LIGHTS][3];
} cr_lights;

struct cr_look {
  cr_mode mode;
  cr_transfer_function transfer; // or
  cr_isovalues isovalues;
  cr_active_ranges active;
  cr_lights lighting;
  cr_visibility_hint hint;
  double units[CR_FIELDS], offsets[CR_FIELDS]; // of the scene that it was made for
};

// NULL where every cell counts: a transparent maximum hides every lower value.
static inline const cr_active_ranges *cr_look_active_ranges(const cr_look *look) {
  return look && look->mode != CR_MAXIMUM ? &look->active : NULL;
}

// Refuses a look that was made for other fields.
cr_status cr_look_check(const cr_look *look, const cr_scene *scene, cr_report *report);
