// What the OpenGL back end asks of the CPU's radiographs.
#ifndef CR_DETECTOR_H
#define CR_DETECTOR_H

#include "Common/camera.h"
#include "RayCast/tiles.h"
#include "cellray/radiograph.h"

cr_status cr_exposure_check(const cr_exposure *exposure, int bands, cr_report *report);

// As cr_radiograph_take, but only the tiles that hold a flagged square.
cr_status cr_radiograph_retake(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                               const cr_radiograph *images, const cr_mask *only, cr_report *report);

// The two steps of a radiograph: the thickness images of a scene's cylinders, and then its leaves.

// Both steps. The views have one size, and the detector's images follow each other.
cr_status cr_detector_trace_series(const cr_scene *scene, const cr_view *views, size_t count,
                                   cr_detector detector, cr_report *report);

// The second step. `only` is optional: see cr_optics.
cr_status cr_detector_trace(const cr_scene *scene, const cr_view *view, const cr_detector *detector,
                            const cr_mask *only, cr_report *report);

#endif
