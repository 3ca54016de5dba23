// The consumers of segments, one file each, and how they write their pictures.
#ifndef CR_KERNELS_OPTICS_H
#define CR_KERNELS_OPTICS_H

#include "Kernels/batch.h"

#define cr_integrate_tile CR_FOR_TARGET(cr_integrate_tile)
#define cr_emit_tile CR_FOR_TARGET(cr_emit_tile)
cr_tile_drawer cr_integrate_tile, cr_emit_tile;

// Length along a block's rays for each unit of depth.
#define cr_block_stretch CR_FOR_TARGET(cr_block_stretch)
vfloat cr_block_stretch(const cr_tile *tile, int block);

// Writes a block of the film. Its sums are the path length, and then each band's line integral.
// `glows` is optional: the light that each band's matter sends to the ray's end.
#define cr_film_develop CR_FOR_TARGET(cr_film_develop)
void cr_film_develop(const cr_film *film, const cr_tile *tile, int block, const vfloat *sums,
                     const vfloat *glows);

#endif
