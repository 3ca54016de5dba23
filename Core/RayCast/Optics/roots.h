// The real roots of polynomials between -1 and 1, one polynomial a lane. Each is monotonic between
// the roots of its derivative, so none is missed at any degree (Yuksel, 2022).
#pragma once

#include "RayCast/segments.h"

typedef struct {
  int degree;
  vfloat powers[MAX_NODES];
} vpolynomial;

typedef struct {
  vfloat value, slope, bend; // the last is half the second derivative
} vjet;

ALWAYS_INLINE vjet polynomial_at(const vpolynomial *self, vfloat x) {
  vjet jet = {self->powers[self->degree]};
  for (int p = self->degree - 1; p >= 0; p--) {
    jet.bend = jet.bend * x + jet.slope;
    jet.slope = jet.slope * x + jet.value;
    jet.value = jet.value * x + self->powers[p];
  }
  return jet;
}

// Newton's method, kept between two places at which the `wanted` lanes lie on either side of
// `level`.
static inline vfloat find_root(const vpolynomial *self, float level, vfloat from, vfloat to,
                               vint wanted) {
  const vfloat first = polynomial_at(self, from).value - level;
  const vfloat last = polynomial_at(self, to).value - level;
  vfloat x = from + (to - from) * keep(wanted, first * reciprocal(first - last));
  for (int step = 0; step < CR_NEWTON_STEPS && self->degree > 1 && lanes_set(wanted); step++) {
    const vjet jet = polynomial_at(self, x);
    const vint short_of = (jet.value < level) == (first < 0);
    from = pick(short_of, x, from);
    to = pick(short_of, to, x);
    vfloat next = x - (jet.value - level) * reciprocal(jet.slope);
    next = pick(wanted, pick((next >= from) & (next <= to), next, 0.5F * (from + to)), x);
    wanted &= vabs(next - x) > CR_NEWTON_TOLERANCE;
    x = next;
  }
  return x;
}

// Writes places from -1 to 1 between which the `wanted` lanes are monotonic; some may repeat.
// Returns the number of stretches.
static inline int find_turns(const vpolynomial *self, vint wanted, vfloat places[MAX_NODES]) {
  vpolynomial slope = {self->degree - 1};
  vfloat swing = {0};
  for (int p = 0; p <= slope.degree; p++) {
    slope.powers[p] = (float)(p + 1) * self->powers[p + 1];
    swing += p ? vabs(slope.powers[p]) : splat(0);
  }
  wanted &= swing > vabs(slope.powers[0]);
  places[0] = splat(-1);
  int count = 0;
  if (lanes_set(wanted)) {
    vfloat bends[MAX_NODES];
    const int stretches = find_turns(&slope, wanted, bends);
    vint falls = polynomial_at(&slope, bends[0]).value < 0;
    for (int i = 0; i < stretches; i++) {
      const vint fell = falls;
      falls = polynomial_at(&slope, bends[i + 1]).value < 0;
      const vint turns = wanted & (falls ^ fell);
      if (lanes_set(turns)) {
        places[count + 1] =
            pick(turns, find_root(&slope, 0, bends[i], bends[i + 1], turns), places[count]);
        count++;
      }
    }
  }
  places[++count] = splat(1);
  return count;
}
