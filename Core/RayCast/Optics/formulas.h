// The formulas that the ray caster and the shaders share. This text follows Common/constants.h in
// every fragment shader, where Shaders/CellRayLane.glsl makes a vector one float. So it holds only
// what is both C and GLSL: no const, pointer or #include, and macros of one line.
//
// Scripts/fit_constants.py fits the constants, and gives their errors.
#ifndef CR_FORMULAS_H
#define CR_FORMULAS_H

// A field that is quadratic for t from 0 to 1: start + t (end - start) - t (1 - t) bend.
struct cr_arc {
  vfloat start, end, bend;
};

ALWAYS_INLINE vfloat arc_bend(vfloat start, vfloat middle, vfloat end) {
  return 2 * (start + end) - 4 * middle;
}

ALWAYS_INLINE vfloat arc_at(cr_arc arc, vfloat t) {
  return arc.start + t * (arc.end - arc.start - (1 - t) * arc.bend);
}

// Where it turns, or 1 if it does not.
ALWAYS_INLINE vfloat arc_turn(cr_arc arc) {
  vfloat rise = arc.end - arc.start;
  vint turns = vabs(arc.bend) > vabs(rise) + 1e-30F;
  return pick(turns, 0.5F - 0.5F * rise * reciprocal(arc.bend), splat(1));
}

// How far from t the arc has changed by `change`: a quadratic's nearer root, in the form that does
// not cancel. It is scaled so that tiny values do not vanish when they are squared.
ALWAYS_INLINE vfloat arc_stride(cr_arc arc, vfloat t, vfloat change) {
  vfloat scale = reciprocal(vabs(arc.end - arc.start) + vabs(arc.bend) + 1e-30F);
  vfloat rise = change * scale, rate = (arc.end - arc.start + (2 * t - 1) * arc.bend) * scale;
  vfloat root = vsqrt(vmax(rate * rate + 4 * (arc.bend * scale) * rise, splat(0)));
  return 2 * vabs(rise) * reciprocal(vabs(rate) + root + 1e-30F);
}

// The most by which an arc misses x^p between -1 and 1. For x^3 that is the maximum of x - x^3,
// 2 / sqrt(27); higher powers are bounded by their third derivatives.
#define CR_ARC_MISS(p) (0.385F / 6 * ((p) * ((p)-1) * ((p)-2)))
#define CR_CUBE_ROOT_BIAS 0.03747944 // see rough_cube_root

// The cube of the number of arcs that a polynomial of that `size` needs, if one arc would `miss` it
// by so much. A unit of it changes the picture by `sensitivity`, in units of the error allowed.
ALWAYS_INLINE vfloat count_arcs_cubed(vfloat miss, vfloat size, vfloat sensitivity) {
  return miss * vmin(sensitivity, reciprocal(2 * CR_NOISE * size + 1e-30F));
}

// A step of compositing has the colour of the field's mean, weighted by what reaches the eye. These
// give the centre of the weights, as a share of the step. `tilt` is the extinction's rise over
// twice its mean. For a thin step the centre is 1/2 + tilt / 6.
#define CR_SPREAD_0 0.298F
#define CR_SPREAD_1 0.0845F
#define CR_SPREAD_2 0.1712F
#define CR_SPREAD_3 (-0.0504F)

// Times the step's opacity it is within 0.03. In a thick step it falls as 1 / thickness, or as the
// root of that where the extinction starts at zero.
ALWAYS_INLINE vfloat weighted_place(vfloat thickness, vfloat tilt) {
  vfloat g = vclamp(tilt, -1.0F, 1.0F), t = vmin(thickness, splat(1e6F));
  vfloat spread =
      1 + t * (CR_SPREAD_0 + CR_SPREAD_1 * g + t * (1 - g) * (CR_SPREAD_2 + CR_SPREAD_3 * g));
  return (0.5F + vclamp(tilt, -1.5F, 1.5F) * (1.0F / 6)) * rough_inverse_root(spread);
}

#define CR_THIN 0.6F // up to this thickness
#define CR_THIN_SHIFT 0.16F
ALWAYS_INLINE vfloat thin_place(vfloat thickness, vfloat tilt) {
  return (0.5F + vclamp(tilt, -1.5F, 1.5F) * (1.0F / 6)) * (1 - CR_THIN_SHIFT * thickness);
}

// The weights' variance is about place (1 - place) / 3, which is exact for even weights.
ALWAYS_INLINE vfloat weighted_mean(cr_arc arc, vfloat place) {
  arc.bend *= 2.0F / 3;
  return arc_at(arc, place);
}

// exp(thickness), such that its reciprocal is within 3e-4, and much closer for a thin step.
#define CR_FOURTH_ROOT_2 0.030284F
#define CR_FOURTH_ROOT_3 0.003559F
ALWAYS_INLINE vfloat step_dimming(vfloat thickness) {
  vfloat t = vmin(thickness, splat(200));
  vfloat root = 1 + t * (0.25F + t * (CR_FOURTH_ROOT_2 + t * CR_FOURTH_ROOT_3));
  return (root * root) * (root * root);
}

// Taylor's series of (1 - exp(-x)) / x, for where that would cancel.
#define CR_SERIES_LIMIT 0.15F
#define CR_SERIES_TAIL(x) (1.0F / 6 + (x) * (-1.0F / 24 + (x) * (1.0F / 120)))
#define CR_MEAN_TRANSMISSION(x) (1 + (x) * (-0.5F + (x)*CR_SERIES_TAIL(x)))

// The rounding error of a ray polynomial that stays within `swing` of `middle`, in a cell whose
// terms have the error `least`.
ALWAYS_INLINE vfloat find_noise(vfloat middle, vfloat swing, int degree, float least) {
  return vmax(CR_NOISE * (vabs(middle) + swing), splat(least + 1e-30F)) +
         0.1F * CR_NOISE * (1 << degree) * swing;
}

// How far a field takes to change by twice the error; `bend` is half its second derivative.
ALWAYS_INLINE vfloat find_reach(vfloat slope, vfloat bend, vfloat error) {
  vfloat rate = vabs(slope) * reciprocal(error);
  return 4 * reciprocal(rate + vsqrt(rate * rate + 8 * (vabs(bend) / error)) + 1e-6F);
}

#endif
