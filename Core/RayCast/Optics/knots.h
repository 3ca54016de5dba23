// Following an arc through a ramp, from knot to knot. No feature of a transfer function lies
// between two knots, so none is stepped over.
#pragma once

#include "RayCast/Optics/ray_polynomial.h"
#include "RayCast/simd.h"

enum { NEARBY_KNOTS = 6 };

ALWAYS_INLINE vfloat ramp_number(const cr_ramp *ramp, int number, vplaces knot, int after) {
  return look_up(ramp->rows[number] + after, knot);
}

// As cr_ramp_find.
ALWAYS_INLINE vint ramp_find(const cr_ramp *ramp, vfloat value) {
  vint knot = {0};
  for (int count = ramp->count - 1; count > 1; count -= count / 2)
    knot += (ramp_number(ramp, CR_KNOT_VALUE, find_places(knot, ramp->count), count / 2) <= value) &
            (count / 2);
  return knot;
}

// `share` is of the way to the next knot.
ALWAYS_INLINE vfloat ramp_between(const cr_ramp *ramp, int number, vplaces knot, vfloat share) {
  const vfloat first = ramp_number(ramp, number, knot, 0);
  return first + share * (ramp_number(ramp, number, knot, 1) - first);
}

ALWAYS_INLINE vfloat ramp_at(const cr_ramp *ramp, int number, vfloat value) {
  const vplaces knot = find_places(ramp_find(ramp, value), ramp->count);
  const vfloat low = ramp_number(ramp, CR_KNOT_VALUE, knot, 0),
               high = ramp_number(ramp, CR_KNOT_VALUE, knot, 1);
  return ramp_between(ramp, number, knot, vclamp((value - low) / (high - low), 0, 1));
}

typedef struct {
  cr_arc arc;
  vfloat turn, at_turn;
  vfloat value; // where it stands
  vint knot;
  // Of the next step:
  vplaces places;
  vfloat low, high, until, reached;
  vint move;
} cr_cursor;

// A step as shares of the way between its two knots.
typedef struct {
  vplaces knot;
  cr_arc shares;
} cr_step;

ALWAYS_INLINE void cursor_move(cr_cursor *self, const cr_ramp *ramp, vint knot) {
  self->knot = knot;
  self->places = find_places(knot, ramp->count);
  self->low = ramp_number(ramp, CR_KNOT_VALUE, self->places, 0);
  self->high = ramp_number(ramp, CR_KNOT_VALUE, self->places, 1);
}

ALWAYS_INLINE void cursor_init(cr_cursor *self, const cr_ramp *ramp) {
  cursor_move(self, ramp, (vint){0});
}

// A ray's arc mostly starts where its last one ended. Otherwise its knot is near a neighbour's.
ALWAYS_INLINE void cursor_seek(cr_cursor *self, const cr_ramp *ramp, vfloat value) {
  if (!(lanes_above(self->low, value) | lanes_above(value, self->high)))
    return;
  const int near = cr_ramp_find(ramp, value[0]) - NEARBY_KNOTS / 2, first = near < 0 ? 0 : near;
  const float *values = ramp->rows[CR_KNOT_VALUE] + first;
  vint knot = first + (vint){0};
  UNROLL for (int i = 1; i <= NEARBY_KNOTS; i++) knot -= value > values[i];
  const bool nearby =
      !(lanes_above(splat(values[0]), value) | lanes_above(value, splat(values[NEARBY_KNOTS + 1])));
  cursor_move(self, ramp, nearby ? knot : ramp_find(ramp, value));
}

// Rays that are not `met` stand with one that is.
ALWAYS_INLINE void cursor_start(cr_cursor *self, const cr_ramp *ramp, cr_arc arc, vint met) {
  const vfloat other = splat(arc.start[__builtin_ctz(lanes_set(met) | 1U << (LANES - 1))]);
  arc.start = pick(met, arc.start, other);
  arc.end = pick(met, arc.end, other);
  self->arc = arc;
  self->turn = arc_turn(arc);
  self->at_turn = pick(self->turn < 1, arc_at(arc, self->turn), arc.end);
  self->value = arc.start;
  cursor_seek(self, ramp, arc.start);
}

// Finds where the arc next meets a knot, turns, or ends.
ALWAYS_INLINE void cursor_plan(cr_cursor *self, const cr_ramp *ramp, vfloat t) {
  const vint before = t < self->turn;
  const vfloat limit = pick(before, self->turn, splat(1)),
               goal = pick(before, self->at_turn, self->arc.end);
  const vint up = (goal > self->high) & (self->knot < ramp->count - 2),
             down = (goal < self->low) & (self->knot > 0);
  self->move = down - up;
  self->reached = vmin(vmax(goal, self->low), self->high);
  self->until = limit;
  if (!lanes_set(up | down))
    return;
  const vfloat stride = arc_stride(self->arc, t, self->reached - self->value);
  self->until = pick(up | down, vmin(t + stride, limit), limit);
}

// `to` is where the plan ends, or `may_stop_short` of that.
ALWAYS_INLINE cr_step cursor_advance(cr_cursor *self, const cr_ramp *ramp, vfloat from, vfloat to,
                                     const bool may_stop_short) {
  if (may_stop_short) {
    self->move &= self->until <= to;
    self->reached = pick(self->until <= to, self->reached,
                         vmin(vmax(arc_at(self->arc, to), self->low), self->high));
  }
  const vfloat scale = reciprocal(self->high - self->low);
  const cr_step step = {self->places,
                        {(self->value - self->low) * scale, (self->reached - self->low) * scale,
                         self->arc.bend * (to - from) * (to - from) * scale}};
  self->value = self->reached;
  cursor_move(self, ramp, self->knot + self->move);
  return step;
}
