// Between two knots the extinction is linear in the field, so a step's thickness is exact. The
// colour is linear too, so it is that of the mean of the field, weighted by what reaches the eye.
#include "RayCast/Optics/composite_step.h"

typedef struct {
  const cr_arc_gradients *gradients;
  cr_shade ends[2]; // for Gouraud
} shading;

static void shade(const cr_rays *rays, const shading *known, vfloat t, vfloat colour[3]) {
  const cr_arc_gradients *given = known->gradients;
  const vfloat share = given->from + t * (given->to - given->from);
  cr_shade light = known->ends[0];
  vfloat gradient[3];
  UNROLL for (int k = 0; k < 3; k++) {
    gradient[k] = given->places[0][k] + share * (given->places[1][k] - given->places[0][k]);
    light.diffuse[k] += share * (known->ends[1].diffuse[k] - light.diffuse[k]);
    light.specular[k] += share * (known->ends[1].specular[k] - light.specular[k]);
  }
  if (rays->look->lighting.shading == CR_PHONG)
    light = cr_shade_find(&rays->look->lighting, gradient, rays->direction);
  UNROLL for (int k = 0; k < 3; k++) colour[k] =
      vmin(colour[k] * light.diffuse[k] + light.specular[k], splat(1));
}

ALWAYS_INLINE cr_arc load_arc(const cr_arc *arc, const bool straight) {
  return (cr_arc){arc->start, arc->end, straight ? splat(0) : arc->bend};
}

ALWAYS_INLINE void add_step(cr_gathered *sum, const vfloat colour[3], vfloat thickness) {
  const vfloat left = sum->transmission / step_dimming(thickness);
  UNROLL for (int k = 0; k < 3; k++) sum->colour[k] += (sum->transmission - left) * colour[k];
  sum->transmission = keep(left > 1e-9F, left);
  sum->thickness += thickness;
}

// False where the arcs leave the patch.
ALWAYS_INLINE bool cross_patch(const cr_rays *rays, const cr_patch *patch, cr_arc arc,
                               vfloat length, cr_gathered *sum, const bool straight,
                               const shading *known) {
  const vfloat scale = keep(length > 0, splat(patch->scale));
  const vfloat start = (arc.start - patch->middle) * scale, end = (arc.end - patch->middle) * scale;
  const vfloat rise = end - start, bend = arc.bend * scale, reach = vmax(vabs(start), vabs(end));
  if (any_above(straight ? reach : reach + 0.25F * vabs(bend), splat(1)))
    return false;
  const float(*powers)[4] = patch->powers;
  const vfloat middle = start + 0.5F * rise, mean = straight ? middle : middle - bend * (1.0F / 6);
  const vfloat opacity = vmax(powers[0][3] + powers[1][3] * mean, splat(1e-30F));
  const vfloat thickness = opacity * length,
               tilt = 0.5F * powers[1][3] * rise * rough_reciprocal(opacity);
  const vfloat place = any_above(thickness, splat(CR_THIN)) ? weighted_place(thickness, tilt)
                                                            : thin_place(thickness, tilt);
  const vfloat variance = (1.0F / 3) * (place - place * place), along = start + place * rise;
  const vfloat x = straight ? along : along - 2 * variance * bend,
               square = x * x + variance * rise * rise;
  vfloat colour[3];
  UNROLL for (int k = 0; k < 3; k++) colour[k] =
      powers[0][k] + powers[1][k] * x + powers[2][k] * square;
  if (known)
    shade(rays, known, place, colour);
  add_step(sum, colour, thickness);
  return true;
}

ALWAYS_INLINE void cross_knots(const cr_rays *rays, const cr_arc_fragment *row, vfloat length,
                               cr_cursor cursors[2], cr_gathered *sum, const bool straight,
                               const bool separate, const shading *known) {
  const cr_ramp *ramps = rays->look->transfer.ramps;
  cr_cursor *first = &cursors[0], *second = &cursors[1];
  cursor_start(first, &ramps[0], load_arc(&row->arc, straight), length > 0);
  if (separate)
    cursor_start(second, &ramps[1], row->tint, length > 0);
  for (vfloat t = keep(length == 0, splat(1)); any_above(splat(1), t);) {
    cursor_plan(first, &ramps[0], t);
    vfloat to = first->until;
    if (separate) {
      cursor_plan(second, &ramps[1], t);
      to = vmin(to, second->until);
    }
    const cr_step step = cursor_advance(first, &ramps[0], t, to, separate);
    const cr_step tint = separate ? cursor_advance(second, &ramps[1], t, to, true) : step;

    const vfloat base = ramp_number(&ramps[0], CR_KNOT_OPACITY, step.knot, 0);
    const vfloat rise = ramp_number(&ramps[0], CR_KNOT_OPACITY, step.knot, 1) - base;
    const vfloat opacity = vmax(base + rise * weighted_mean(step.shares, splat(0.5F)), splat(0));
    const vfloat from = t, thickness = opacity * length * (to - from);
    t = to;
    if (!any_above(thickness, splat(0)))
      continue;
    const vfloat place = weighted_place(thickness, rise * (step.shares.end - step.shares.start) *
                                                       reciprocal(2 * opacity + 1e-30F));
    const vfloat share = vclamp(weighted_mean(tint.shares, place), 0, 1);
    vfloat colour[3];
    UNROLL for (int k = 0; k < 3; k++) colour[k] =
        ramp_between(&ramps[separate], CR_KNOT_COLOUR + k, tint.knot, share);
    if (known)
      shade(rays, known, from + place * (to - from), colour);
    add_step(sum, colour, thickness);
  }
}

ALWAYS_INLINE void add_rows(const cr_rays *rays, const vfloat *rows, int count,
                            cr_gathered *gathered, const bool straight, const bool separate,
                            const bool shaded) {
  const cr_look *look = rays->look;
  const cr_patch_table *patch_table = &look->transfer.patch_table;
  const size_t width = (size_t)fragment_width(look);
  cr_cursor cursors[2];
  for (int field = 0; field <= separate; field++)
    cursor_init(&cursors[field], &look->transfer.ramps[field]);
  cr_gathered sum = *gathered;
  for (; count > 0 && any_above(sum.transmission, splat(CR_OPAQUE)); count--, rows += width) {
    shading known;
    const cr_arc_fragment *row = (const cr_arc_fragment *)rows;
    known.gradients = (const cr_arc_gradients *)(rows + gradients_offset(look));
    for (size_t end = 0; end < 2 && shaded; end++)
      known.ends[end] =
          look->lighting.shading == CR_GOURAUD
              ? cr_shade_find(&look->lighting, known.gradients->places[end], rays->direction)
              : (cr_shade){0};
    const vfloat length = vmin(vabs(row->span) * rays->extinction, splat(1e20F));
    const int lane = __builtin_ctz(lanes_set(row->span != 0) | 1U << (LANES - 1));
    const cr_patch *patch =
        cr_patch_table_find(patch_table, 0.5F * (row->arc.start[lane] + row->arc.end[lane]));
    if (separate || !cross_patch(rays, patch, load_arc(&row->arc, straight), length, &sum, straight,
                                 shaded ? &known : NULL))
      cross_knots(rays, row, length, cursors, &sum, straight, separate, shaded ? &known : NULL);
  }
  *gathered = sum;
}

void cr_composite_steps(const cr_rays *rays, const vfloat *rows, int count, cr_gathered *gathered) {
  const cr_look *look = rays->look;
  if (look->transfer.separate)
    add_rows(rays, rows, count, gathered, false, true, look->lighting.shading);
  else if (look->lighting.shading)
    add_rows(rays, rows, count, gathered, false, false, true);
  else if (look->transfer.straight)
    add_rows(rays, rows, count, gathered, true, false, false);
  else
    add_rows(rays, rows, count, gathered, false, false, false);
}
