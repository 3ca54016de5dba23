// Pictures of a shared scene. Every rank gets the whole. Not installed.
#ifndef CR_COMPOSITING_H
#define CR_COMPOSITING_H

#include "Parallel/regions.h"
#include "Scene/Look/look.h"
#include "cellray/radiograph.h"

#ifdef __cplusplus
extern "C" {
#endif

// Without emission: adds up the radiographs that the ranks took of their own shares. `images` has
// a line integral, a transmission and a path length for each of `pixels`.
void cr_radiographs_sum(const cr_radiograph *images, size_t pixels, int bands, cr_exposure exposure,
                        const cr_communicator *comm);

// With emission: `regional` is what was distributed to the region, and the regions tile space.
cr_status cr_radiograph_take_by_regions(const cr_scene *regional, const cr_region region,
                                        const cr_view *view, cr_exposure exposure,
                                        const cr_radiograph *images, const cr_communicator *comm,
                                        cr_report *report);

cr_status cr_exposure_choose_shared(const cr_scene *scene, cr_exposure *exposure,
                                    const cr_communicator *comm, cr_report *report);

// These need no order, and no regions. They write premultiplied RGBA.
cr_status cr_radiograph_paint_shared(const cr_scene *scene, const cr_view *view,
                                     cr_exposure exposure, const double colour[3], uint8_t *rgba,
                                     const cr_communicator *comm, cr_report *report);
cr_status cr_maximum_paint_shared(const cr_scene *scene, const cr_view *view, const cr_look *look,
                                  uint8_t *rgba, const cr_communicator *comm, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
