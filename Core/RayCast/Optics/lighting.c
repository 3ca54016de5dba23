#include "RayCast/Optics/ray_polynomial.h"

#define MOST_ERROR 0.004F // of a gradient that is taken as linear in an arc, as a share of it

cr_shade cr_shade_find(const cr_lights *lighting, const vfloat gradient[3], const vfloat ray[3]) {
  const vfloat square = vdot(gradient, gradient), scale = reciprocal(vsqrt(square + 1e-30F));
  const vfloat facing = vdot(gradient, ray) * scale;
  cr_shade light = {0};
  for (int i = 0; i < lighting->count; i++) {
    const float *to = lighting->directions[i];
    const vfloat towards[3] = {splat(to[0]), splat(to[1]), splat(to[2])};
    const vfloat cosine = vdot(gradient, towards) * scale;
    const vint shines = lighting->solid ? cosine * facing < 0 : ~(vint){0};
    UNROLL for (int k = 0; k < 3; k++) light.diffuse[k] +=
        keep(shines, vabs(cosine)) * lighting->colours[i][k];
    if (lighting->specular <= 0)
      continue;
    const vfloat mirrored = vdot(ray, towards) - 2 * cosine * facing;
    const vfloat gleam =
        keep(shines & (mirrored > 1e-20F),
             vexp(vmax(lighting->specular_power * vlog(vclamp(mirrored, 1e-20F, 1)), splat(-30))));
    UNROLL for (int k = 0; k < 3; k++) light.specular[k] += gleam * lighting->colours[i][k];
  }
  UNROLL for (int k = 0; k < 3; k++) {
    light.diffuse[k] =
        pick(square > 0, lighting->ambient + lighting->diffuse * light.diffuse[k], splat(1));
    light.specular[k] = keep(square > 0, lighting->specular * light.specular[k]);
  }
  return light;
}

vfloat cr_shade_count_arcs(const cr_ray_polynomial gradient[3], int segment) {
  if (gradient->degree == 0)
    return splat(0);
  vfloat rate = {0}, bend = {0}, least = splat(FLT_MAX), vector[3];
  for (int p = 1; p <= gradient->degree; p++) {
    UNROLL for (int k = 0; k < 3; k++) vector[k] = gradient[k].powers[p][segment];
    const vfloat size = vsqrt(vdot(vector, vector));
    rate += (float)p * size;
    bend += (float)(p * (p - 1)) / 2 * size;
  }
  for (int place = -2; place <= 2; place++) {
    UNROLL for (int k = 0; k < 3; k++) vector[k] =
        ray_polynomial_at(&gradient[k], segment, splat((float)place / 2));
    least = vmin(least, vdot(vector, vector));
  }
  const vfloat scale = reciprocal(vsqrt(least + 1e-30F));
  return vmax(rate * scale * (2 / CR_MOST_TURN), vsqrt(bend * scale * (1 / MOST_ERROR)));
}
