// Where rays pass through a frustum or a joint: a quadric between two planes. A lane is a pixel of
// a row. All is in doubles, because neighbours must agree on the plane between them.
#include "RayCast/Optics/optics.h"

#include "RayCast/Cylinders/tracer.h"

// Takes the place of a zero that would be divided by, and so moves that root out of all reach.
#define TINY 1e-120

typedef struct {
  vdouble from, to;
} intervals;

ALWAYS_INLINE vdouble with_sign_of(vdouble size, vdouble sign) {
  return (vdouble)((vlong)size | ((vlong)sign & INT64_MIN));
}

// Solves a t^2 + 2 b t + c <= 0 for the forms p + t d; false if no lane meets the quadric. A ray
// with a < 0 is steeper than the cone and stays in it. The cone's other half is beyond the planes.
ALWAYS_INLINE bool cross_quadric(const cr_ray_forms *frustum, const vdouble *p, const vdouble *d,
                                 intervals *found) {
  vdouble a = d[0] * d[0] + d[1] * d[1] + frustum->sign * d[2] * d[2];
  const vdouble moments[3] = {p[1] * d[2] - p[2] * d[1], p[2] * d[0] - p[0] * d[2],
                              p[0] * d[1] - p[1] * d[0]};
  // b^2 - a c, in a form that does not cancel for a ray that starts far from a thin cylinder.
  vdouble discriminant = frustum->constant * a - moments[2] * moments[2] -
                         frustum->sign * (moments[0] * moments[0] + moments[1] * moments[1]);
  const vlong meets = (discriminant >= 0) | (a < 0);
  if (!any_set(meets))
    return false;
  const vdouble b = p[0] * d[0] + p[1] * d[1] + frustum->sign * p[2] * d[2];
  const vdouble c = p[0] * p[0] + p[1] * p[1] + frustum->sign * p[2] * p[2] - frustum->constant;
  const vlong flat = vabs_double(a) < TINY;
  discriminant = pick_double(flat, b * b - TINY * c, discriminant);
  a = pick_double(flat, splat_double(TINY), a);
  const vdouble q = -b - with_sign_of(vsqrt_double(vmax_double(discriminant, splat_double(0))), b);
  const vdouble first = q / a, second = c / q;
  const vdouble low = vmin_double(second, first), high = vmax_double(second, first);
  const vdouble endless = splat_double(INFINITY);
  const vlong steep = (a < 0), widens = (d[2] > 0);
  found->from = pick_double(steep, pick_double(widens, high, -endless), low);
  found->to = pick_double(steep, pick_double(widens, endless, low),
                          pick_double(discriminant > 0, high, -endless));
  return true;
}

// Keeps where value + t rate is not negative.
ALWAYS_INLINE void cut(vdouble value, vdouble rate, intervals *found) {
  rate = pick_double(rate == 0, splat_double(TINY), rate);
  const vdouble crossing = -value / rate;
  found->from = pick_double(rate > 0, vmax_double(crossing, found->from), found->from);
  found->to = pick_double(rate > 0, found->to, vmin_double(crossing, found->to));
}

// Prolongs the open intervals of the rays from `ray` on, or closes them and opens new ones.
ALWAYS_INLINE cr_status merge(cr_scanlines *rows, size_t ray, vlong hits, intervals found) {
  const intervals open = {load_doubles(rows->froms + ray), load_doubles(rows->tos + ray)};
  const vlong joins = (found.from <= open.to + rows->slack) & (found.to >= open.from - rows->slack);
  const vlong closes = hits & ~joins & (open.to > open.from);
  if (any_set(closes))
    for (int lane = 0; lane < HALF; lane++)
      if (closes[lane])
        CR_TRY(cr_scanlines_add(rows, ray + (size_t)lane, open.from[lane], open.to[lane]));
  found.from = pick_double(joins, vmin_double(found.from, open.from), found.from);
  found.to = pick_double(joins, vmax_double(found.to, open.to), found.to);
  found =
      (intervals){pick_double(hits, found.from, open.from), pick_double(hits, found.to, open.to)};
  memcpy(rows->froms + ray, &found.from, sizeof found.from);
  memcpy(rows->tos + ray, &found.to, sizeof found.to);
  return CR_OK;
}

cr_status cr_trace_quadric(const cr_ray_forms *frustum, cr_rectangle pixels, cr_scanlines *rows) {
  vdouble lanes;
  for (int lane = 0; lane < HALF; lane++)
    lanes[lane] = lane;
  for (int x = pixels.x0 & -HALF; x <= pixels.x1; x += HALF) {
    const vdouble across = lanes + x - frustum->centre[0];
    vdouble values[CR_FORMS], rates[CR_FORMS];
    UNROLL for (int form = 0; form < CR_FORMS; form++) {
      values[form] = frustum->values[form][0] * across + frustum->values[form][2];
      rates[form] = frustum->rates[form][0] * across + frustum->rates[form][2];
    }
    for (int y = pixels.y0; y <= pixels.y1; y++) {
      const double up = y - frustum->centre[1];
      vdouble p[CR_FORMS], d[CR_FORMS];
      UNROLL for (int form = 0; form < CR_FORMS; form++) {
        p[form] = values[form] + frustum->values[form][1] * up;
        d[form] = rates[form] + frustum->rates[form][1] * up;
      }
      intervals found;
      if (!cross_quadric(frustum, p, d, &found))
        continue;
      cut(p[CR_FORM_START], d[CR_FORM_START], &found);
      cut(p[CR_FORM_END], d[CR_FORM_END], &found);
      const vlong hits = found.to > found.from;
      if (rows->merges)
        CR_TRY(merge(rows, (size_t)(y - rows->first_row) * rows->stride + (size_t)x, hits,
                     (intervals){found.from + frustum->depth, found.to + frustum->depth}));
      else
        for (int lane = 0; lane < HALF; lane++)
          if (hits[lane])
            CR_TRY(cr_scanlines_add_within(rows, frustum, x + lane, y, found.from[lane],
                                           found.to[lane]));
    }
  }
  return CR_OK;
}
