// Draws a view tile by tile on all threads. Tiles do not depend on the number of threads, and one
// thread draws each, so neither does the picture.
#ifndef CR_TILES_H
#define CR_TILES_H

#include "Common/mask.h"
#include "RayCast/kernels.h"

// The best kernels that the processor has and CELLRAY_SIMD allows.
cr_status cr_kernels_choose(const cr_kernels **kernels, cr_report *report);

typedef struct {
  cr_tile_drawer *draw;
  int tile_size;         // a multiple of 4, up to CR_MAX_TILE
  bool near_to_far;      // whether a tile's pieces are sorted
  const cr_mask *only;   // optional: tiles without a flagged square are left as they are
  const cr_sieve *sieve; // optional: cells that miss it are skipped
} cr_optics;

cr_status cr_tiles_draw(const cr_scene *scene, const cr_view *view, cr_optics optics,
                        const void *target, cr_report *report);

#endif
