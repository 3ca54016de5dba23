// Telling whether data differs from a scene's only in where its points lie.
#ifndef CR_MOVE_H
#define CR_MOVE_H

#include "cellray/scene.h"

// Of all but the points' coordinates. Zero unless the parts are meshes of linear tetrahedra alone:
// only their coefficients do not depend on their shape.
uint64_t cr_parts_fingerprint(const cr_part *parts, size_t count);

// As cr_scene_move, for a caller who knows that nothing but the coordinates has changed.
bool cr_scene_follow(cr_scene *scene, const cr_part *parts, size_t part_count);

#endif
