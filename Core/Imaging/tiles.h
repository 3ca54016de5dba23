// Draws a view tile by tile on all threads. Tiles do not depend on the number of threads, and one
// thread draws each, so neither does the picture.
#ifndef CR_IMAGING_TILES_H
#define CR_IMAGING_TILES_H

#include "Kernels/kernels.h"

// The best kernels that the processor has and CELLRAY_SIMD allows.
cr_status cr_kernels_choose(const cr_kernels **kernels, cr_report *report);

cr_status cr_tiles_draw(const cr_scene *scene, const cr_view *view, int tile_size,
                        cr_tile_drawer *draw, const void *target, cr_report *report);

#endif
