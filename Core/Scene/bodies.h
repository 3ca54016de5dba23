// What the rest of the core sees of a scene's cylinders.
#ifndef CR_BODIES_H
#define CR_BODIES_H

#include "Scene/Cylinders/cylinder_set.h"
#include "Scene/prepared.h"

typedef struct cr_scene_body {
  cr_body body;
  int channels[CR_FIELDS]; // 0, 1, or the scene's bands
  double *values[CR_FIELDS];
  bool has_own_units;
} cr_scene_body;

void cr_scene_release_bodies(cr_scene *scene);

#endif
