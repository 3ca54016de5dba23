// Phong's model of light on the field's level surfaces, which are lit from either side.
#ifndef CR_LIGHTING_H
#define CR_LIGHTING_H

#include "RayCast/Optics/ray_polynomial.h"

// A colour c looks like c x diffuse + specular.
typedef struct {
  vfloat diffuse[3], specular[3];
} cr_light;

// `ray` has the length one. Where the gradient is zero there is no surface, and the colour stays.
#define cr_light_find CR_FOR_TARGET(cr_light_find)
cr_light cr_light_find(const cr_lighting *lighting, const vfloat gradient[3], const vfloat ray[3]);

// How many arcs a segment needs for its gradient to be linear in each, and to turn little.
#define cr_light_count_arcs CR_FOR_TARGET(cr_light_count_arcs)
vfloat cr_light_count_arcs(const cr_course gradient[3], int segment);

#endif
