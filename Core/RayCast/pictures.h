// Whole pictures of one process's cells, for the layers that build on the ray caster.
#pragma once

#include "RayCast/tiles.h"

// The views have one size, and the detector's images follow each other.
cr_status cr_detector_trace_series(const cr_scene *scene, const cr_view *views, size_t count,
                                   cr_detector detector, cr_report *report);

// One view, in which the detector has the thickness images of any cylinders already. With `only`,
// it writes just the tiles that hold a flagged square.
cr_status cr_detector_trace(const cr_scene *scene, const cr_view *view, const cr_detector *detector,
                            const cr_mask *only, cr_report *report);
cr_status cr_framebuffer_trace(const cr_scene *scene, const cr_view *view,
                               const cr_framebuffer *framebuffer, const cr_mask *only,
                               cr_report *report);

// Refuses an exposure that is not finite, and a scene for looks.
cr_status cr_exposure_check(const cr_exposure *exposure, const cr_scene *scene, cr_report *report);

// The images of the view after the one that `images` start at.
cr_radiograph cr_radiograph_next(cr_radiograph images, const cr_view *view, int bands,
                                 const cr_exposure *exposure);

// Writes one band of one pixel to all images but the path length. Bands must come in order.
// `emitted` is the light that the matter sends to the ray's end.
void cr_radiograph_write(const cr_radiograph *images, const cr_exposure *exposure, size_t pixel,
                         size_t band, size_t bands, double integral, double emitted);

// Writes a premultiplied pixel.
void cr_pixel_write(const double colour[3], double opacity, uint8_t rgba[4]);
