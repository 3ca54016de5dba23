// The consumers of segments, one file each, and how they write their pictures.
#ifndef CR_KERNELS_OPTICS_H
#define CR_KERNELS_OPTICS_H

#include "Kernels/batch.h"

#define cr_integrate_tile CR_FOR_TARGET(cr_integrate_tile)
cr_tile_drawer cr_integrate_tile;

// Length along a block's rays for each unit of depth.
#define cr_block_stretch CR_FOR_TARGET(cr_block_stretch)
vfloat cr_block_stretch(const cr_tile *tile, int block);

// Writes four-byte values to component `component` of an image with `components` a pixel.
#define cr_block_store CR_FOR_TARGET(cr_block_store)
void cr_block_store(const cr_tile *tile, int block, vfloat values, void *image, int component,
                    int components);

// Writes one band of the film from a block's sums: of stored value times depth, and of depth.
#define cr_film_develop CR_FOR_TARGET(cr_film_develop)
void cr_film_develop(const cr_film *film, const cr_tile *tile, int block, int band, vfloat sum,
                     vfloat span);

#endif
