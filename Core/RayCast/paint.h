// Pictures of a mapped scene, on the CPU. It is not installed, and may change with any release.
#ifndef CR_PAINT_H
#define CR_PAINT_H

#include "Scene/Look/look.h"
#include "cellray/view.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  uint8_t *rgba; // premultiplied
  // Optional: the depths of opaque isosurfaces, infinite beside them; or an image of the largest
  // stored values for each of the two fields.
  float *numbers;
} cr_picture;

// With `only`, it writes just the tiles that hold a flagged square of that mask.
struct cr_mask;
cr_status cr_volume_paint(const cr_scene *scene, const cr_view *view, const cr_look *look,
                          const struct cr_mask *only, cr_picture picture, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
