// What the rest of the core sees of a scene.
#ifndef CR_PREPARED_H
#define CR_PREPARED_H

#include "Scene/packer.h"
#include "cellray/scene.h"

struct cr_scene {
  cr_packer packer;
  cr_scene_summary summary;
  bool mapped;                                 // see mapped.h
  double units[CR_FIELDS], offsets[CR_FIELDS]; // a value is offset + unit x what is stored
  double ranges[CR_FIELDS][2];
  // Of the first field in all pieces, also those that others hold: its stored bounds, and the
  // lowest and the highest degree.
  bool shared;
  double stored_range[2], degrees[2];
  uint64_t fingerprint; // see move.h; zero where it cannot be moved

  struct cr_scene_body *bodies; // see bodies.h
  size_t body_count, body_capacity;
};

void cr_scene_find_bounds(cr_scene *scene);

#endif
