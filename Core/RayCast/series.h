// Several radiographs at once, so that droplets are sampled once for all of them. It is not
// installed, and may change with any release.
#ifndef CR_SERIES_H
#define CR_SERIES_H

#include "cellray/radiograph.h"

#ifdef __cplusplus
extern "C" {
#endif

// The views have one size, and their images follow each other. Cylinders that have their own units
// take `own_scale` in place of the exposure's.
cr_status cr_radiographs_take(const cr_scene *scene, const cr_view *views, size_t count,
                              cr_exposure exposure, double own_scale, const cr_radiograph *images,
                              cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
