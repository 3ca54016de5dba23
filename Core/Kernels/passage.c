// Between two knots the extinction is linear in the field, so a step's thickness is exact. The
// colour is linear too, so it is that of the mean of the field, weighted by what reaches the eye.
#include "Kernels/passage.h"

#include "Kernels/lighting.h"

// The centre of those weights, as a share of the step. `tilt` is the extinction's rise over twice
// its mean. It is exact for thin steps, and times the step's opacity it is within 3% for any.
ALWAYS_INLINE vfloat weighted_place(vfloat thickness, vfloat tilt) {
  const vfloat g = vclamp(tilt, -1, 1), t = vmin(thickness, splat(1e6F));
  const vfloat spread = 1 + t * (0.298F + 0.0845F * g + t * (1 - g) * (0.1712F - 0.0504F * g));
  return (0.5F + vclamp(tilt, -1.5F, 1.5F) * (1.0F / 6)) * rough_inverse_root(spread);
}

// The weights' variance is about place (1 - place) / 3.
ALWAYS_INLINE vfloat weighted_mean(cr_arc arc, vfloat place) {
  arc.bend *= 2.0F / 3;
  return arc_at(arc, place);
}

typedef struct {
  const vfloat *numbers;
  cr_light ends[2]; // for Gouraud
} shading;

static void shade(const cr_rays *rays, const shading *known, vfloat t, vfloat colour[3]) {
  const vfloat *numbers = known->numbers, share = numbers[6] + t * (numbers[7] - numbers[6]);
  cr_light light = known->ends[0];
  vfloat gradient[3];
  UNROLL for (int k = 0; k < 3; k++) {
    gradient[k] = numbers[k] + share * (numbers[3 + k] - numbers[k]);
    light.diffuse[k] += share * (known->ends[1].diffuse[k] - light.diffuse[k]);
    light.specular[k] += share * (known->ends[1].specular[k] - light.specular[k]);
  }
  if (rays->look->lighting.shading == CR_PHONG)
    light = cr_light_find(&rays->look->lighting, gradient, rays->direction);
  UNROLL for (int k = 0; k < 3; k++) colour[k] =
      vmin(colour[k] * light.diffuse[k] + light.specular[k], splat(1));
}

ALWAYS_INLINE cr_arc load_arc(const vfloat *numbers) {
  return (cr_arc){numbers[0], numbers[1], numbers[2]};
}

ALWAYS_INLINE void add_row(const cr_rays *rays, const cr_ramp ramps[2], const vfloat *row,
                           cr_gathered *sum, const bool separate, const shading *known) {
  cr_cursor first = cursor_start(&ramps[0], load_arc(row + FRAGMENT_DATA)), second;
  if (separate)
    second = cursor_start(&ramps[1], load_arc(row + PLAIN_WIDTH));
  const vfloat length = vmin(vabs(row[FRAGMENT_SPAN]) * rays->extinction, splat(1e20F));
  for (vfloat t = keep(length == 0, splat(1)); any_above(splat(1), t);) {
    cursor_plan(&first, &ramps[0], t);
    vfloat to = first.until;
    if (separate) {
      cursor_plan(&second, &ramps[1], t);
      to = vmin(to, second.until);
    }
    const cr_step step = cursor_advance(&first, t, to, separate);
    const cr_step tint = separate ? cursor_advance(&second, t, to, true) : step;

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
    const vfloat left = sum->transmission * vexp(-vmin(thickness, splat(20)));
    UNROLL for (int k = 0; k < 3; k++) sum->colour[k] += (sum->transmission - left) * colour[k];
    sum->transmission = keep(left > 1e-9F, left);
    sum->thickness += thickness;
  }
}

void cr_passage_add(const cr_rays *rays, const vfloat *rows, int count, cr_gathered *gathered) {
  const cr_look *look = rays->look;
  const cr_ramp ramps[2] = {look->palette->ramps[0], look->palette->ramps[1]};
  const size_t width = (size_t)fragment_width(look);
  cr_gathered sum = *gathered;
  for (const vfloat *row = rows;
       row < rows + (size_t)count * width && any_above(sum.transmission, splat(CR_OPAQUE));
       row += width) {
    if (width == PLAIN_WIDTH) {
      add_row(rays, ramps, row, &sum, false, NULL);
      continue;
    }
    shading known = {row + shading_offset(look)};
    for (size_t end = 0; end < 2 && look->lighting.shading == CR_GOURAUD; end++)
      known.ends[end] = cr_light_find(&look->lighting, known.numbers + 3 * end, rays->direction);
    if (look->palette->separate)
      add_row(rays, ramps, row, &sum, true, look->lighting.shading ? &known : NULL);
    else
      add_row(rays, ramps, row, &sum, false, &known);
  }
  *gathered = sum;
}
