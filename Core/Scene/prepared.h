// What the rest of the core sees of a scene.
#ifndef CR_PREPARED_H
#define CR_PREPARED_H

#include "Scene/Cylinders/cylinder_set.h"
#include "Scene/leaf.h"
#include "cellray/scene.h"

struct cr_scene {
  cr_leaves leaves;
  cr_scene_summary summary;
  bool mapped;                                 // see mapped.h
  double units[CR_FIELDS], offsets[CR_FIELDS]; // a value is offset + unit x what is stored
  double ranges[CR_FIELDS][2];
  // Of the first field in all leaves, also those that others hold: its stored bounds, and the
  // lowest and the highest degree.
  bool shared;
  double stored_range[2], degrees[2];
  uint64_t fingerprint; // see move.h; zero where it cannot be moved

  struct cr_scene_body *bodies; // see bodies.h
  size_t body_count, body_capacity;
};

void cr_scene_find_bounds(cr_scene *scene);

// What the rest of the core sees of a scene's cylinders.

typedef struct cr_scene_body {
  cr_cylinder_set body;
  int channels[CR_FIELDS]; // 0, 1, or the scene's bands
  double *values[CR_FIELDS];
  bool has_own_units;
} cr_scene_body;

void cr_scene_release_bodies(cr_scene *scene);

// Telling whether data differs from a scene's only in where its points lie.

// Of all but the points' coordinates. Zero unless the parts are meshes of linear tetrahedra alone:
// only their coefficients do not depend on their shape.
uint64_t cr_parts_fingerprint(const cr_part *parts, size_t count);

// As cr_scene_move, for a caller who knows that nothing but the coordinates has changed.
bool cr_scene_follow(cr_scene *scene, const cr_part *parts, size_t part_count);

#endif
