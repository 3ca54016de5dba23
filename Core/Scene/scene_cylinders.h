// Generalised cylinders in a scene. Only the CPU's radiographs show them. It is not installed, and
// may change with any release.
#ifndef CR_SCENE_CYLINDERS_H
#define CR_SCENE_CYLINDERS_H

#include "Common/communicator.h"
#include "cellray/cylinders.h"
#include "cellray/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

// To a scene that has just been made.
cr_status cr_scene_add_cylinders(cr_scene *scene, const cr_cylinders *cylinders, cr_report *report);

// After that, for a shared scene: makes its summary that of the whole again.
void cr_scene_share_bodies(cr_scene *scene, const cr_communicator *comm);

// Of a shared scene: whether this rank has any.
bool cr_scene_has_cylinders(const cr_scene *scene);

// Whether cylinders may show nothing even where their bounds are in view.
bool cr_scene_may_vanish(const cr_scene *scene);

#ifdef __cplusplus
}
#endif
#endif
