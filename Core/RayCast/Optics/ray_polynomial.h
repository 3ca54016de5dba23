// A field along a queue's segments, as polynomials in x = 2 t - 1, and its division into arcs:
// stretches along which it is quadratic as far as the picture can tell.
#pragma once

#include "RayCast/segments.h"

typedef struct cr_arc cr_arc;
#include "RayCast/Optics/formulas.h"

typedef struct {
  int degree;
  cr_node_values powers;
} cr_ray_polynomial;

#define cr_ray_polynomial_find CR_FOR_TARGET(cr_ray_polynomial_find)
void cr_ray_polynomial_find(cr_ray_polynomial *polynomial, const cr_segment_queue *queue,
                            int field);

// The first field's gradient in eye space, up to a factor for each cell. Zero where it is flat.
#define cr_ray_polynomial_find_gradient CR_FOR_TARGET(cr_ray_polynomial_find_gradient)
void cr_ray_polynomial_find_gradient(cr_ray_polynomial gradient[3], const cr_ray_polynomial *field,
                                     const cr_segment_queue *queue);

ALWAYS_INLINE vfloat ray_polynomial_at(const cr_ray_polynomial *polynomial, int segment, vfloat x) {
  vfloat sum = polynomial->powers[polynomial->degree][segment];
  for (int p = polynomial->degree - 1; p >= 0; p--)
    sum = sum * x + polynomial->powers[p][segment];
  return sum;
}

// The field stays this close to its value at the segment's middle.
ALWAYS_INLINE vfloat ray_polynomial_swing(const cr_ray_polynomial *polynomial, int segment) {
  vfloat swing = {0};
  for (int p = 1; p <= polynomial->degree; p++)
    swing += vabs(polynomial->powers[p][segment]);
  return swing;
}

ALWAYS_INLINE cr_arc ray_polynomial_arc(const cr_ray_polynomial *polynomial, int segment,
                                        vfloat from, vfloat to) {
  cr_arc arc = {ray_polynomial_at(polynomial, segment, from),
                ray_polynomial_at(polynomial, segment, to)};
  if (polynomial->degree > 1)
    arc.bend =
        arc_bend(arc.start, ray_polynomial_at(polynomial, segment, 0.5F * (from + to)), arc.end);
  return arc;
}

// A third of a float's bits is its cube root, within 4%.
ALWAYS_INLINE vfloat rough_cube_root(vfloat value) {
  const int32_t offset = (int32_t)((127 - 127.0 / 3 - CR_CUBE_ROOT_BIAS) * (1 << 23));
  return (vfloat)(to_ints(to_floats((vint)value) * (1.0F / 3)) + offset);
}

// See count_arcs_cubed. It is not rounded up.
ALWAYS_INLINE vfloat ray_polynomial_count_arcs(const cr_ray_polynomial *polynomial, int segment,
                                               vfloat sensitivity) {
  if (polynomial->degree < 3)
    return splat(0);
  vfloat miss = {0};
  for (int p = 3; p <= polynomial->degree; p++)
    miss += CR_ARC_MISS(p) * vabs(polynomial->powers[p][segment]);
  const vfloat size =
      vabs(polynomial->powers[0][segment]) + ray_polynomial_swing(polynomial, segment);
  return rough_cube_root(count_arcs_cubed(miss, size, sensitivity));
}

ALWAYS_INLINE vint round_arcs(vfloat count) {
  return to_ints(vclamp(count, 0, CR_MOST_ARCS - 1)) + 1;
}

// Phong's model of light on the field's level surfaces, which are lit from either side.

// A colour c looks like c x diffuse + specular.
typedef struct {
  vfloat diffuse[3], specular[3];
} cr_shade;

// `ray` has the length one. Where the gradient is zero there is no surface, and the colour stays.
#define cr_shade_find CR_FOR_TARGET(cr_shade_find)
cr_shade cr_shade_find(const cr_lights *lighting, const vfloat gradient[3], const vfloat ray[3]);

// How many arcs a segment needs for its gradient to be linear in each, and to turn little.
#define cr_shade_count_arcs CR_FOR_TARGET(cr_shade_count_arcs)
vfloat cr_shade_count_arcs(const cr_ray_polynomial gradient[3], int segment);
