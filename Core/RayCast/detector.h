// What the OpenGL back end asks of the CPU's radiographs.
#ifndef CR_DETECTOR_H
#define CR_DETECTOR_H

#include "Common/mask.h"
#include "cellray/radiograph.h"

cr_status cr_exposure_check(const cr_exposure *exposure, int bands, cr_report *report);

// As cr_radiograph_take, but only the tiles that hold a flagged square.
cr_status cr_radiograph_retake(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                               const cr_radiograph *images, const cr_mask *only, cr_report *report);

#endif
