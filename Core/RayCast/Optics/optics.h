// The consumers of segments, one file each, and how they write their pictures.
#ifndef CR_OPTICS_H
#define CR_OPTICS_H

#include "RayCast/Optics/fragments.h"
#include "RayCast/segments.h"

#define cr_integrate_tile CR_FOR_TARGET(cr_integrate_tile)
#define cr_emit_tile CR_FOR_TARGET(cr_emit_tile)
#define cr_composite_tile CR_FOR_TARGET(cr_composite_tile)
#define cr_surface_tile CR_FOR_TARGET(cr_surface_tile)
#define cr_maximize_tile CR_FOR_TARGET(cr_maximize_tile)
cr_tile_drawer cr_integrate_tile, cr_emit_tile, cr_composite_tile, cr_surface_tile,
    cr_maximize_tile;

// The way that a block's rays go for each unit of depth.
#define cr_block_rays CR_FOR_TARGET(cr_block_rays)
void cr_block_rays(const cr_tile *tile, int block, vfloat rays[3]);

// Length along a block's rays for each unit of depth.
#define cr_block_stretch CR_FOR_TARGET(cr_block_stretch)
vfloat cr_block_stretch(const cr_tile *tile, int block);

// Writes a block of the film. Its sums are the path length, and then each band's line integral.
// `glows` is optional: the light that each band's matter sends to the ray's end.
#define cr_film_develop CR_FOR_TARGET(cr_film_develop)
void cr_film_develop(const cr_film *film, const cr_tile *tile, int block, const vfloat *sums,
                     const vfloat *glows);

// Writes a block of an image, if there is one.
#define cr_block_store CR_FOR_TARGET(cr_block_store)
void cr_block_store(const cr_tile *tile, int block, vfloat values, float *image);

// If the tile has no pieces, clears its RGBA and returns true.
#define cr_tile_clear_if_empty CR_FOR_TARGET(cr_tile_clear_if_empty)
bool cr_tile_clear_if_empty(const cr_tile *tile, uint8_t *rgba);

// Writes a block of premultiplied RGBA, from levels of 0 to 1.
#define cr_block_paint CR_FOR_TARGET(cr_block_paint)
void cr_block_paint(const cr_tile *tile, int block, const vfloat levels[4], uint8_t *rgba);

// Generalised cylinders. A set expression needs all of a ray's intervals at once, so they are not
// drawn as pieces: each body casts its shadow first, and the optics add that to their blocks.

#define cr_trace_chunk CR_FOR_TARGET(cr_trace_chunk)
cr_chunk_tracer cr_trace_chunk;

// Adds to a block's path length and line integrals.
#define cr_block_add_shadows CR_FOR_TARGET(cr_block_add_shadows)
void cr_block_add_shadows(const cr_film *film, const cr_tile *tile, int block, vfloat *sums);

// Adds fragments with the thickness and the glow of each band. `numbers` has room for one.
#define cr_fragments_add_shadows CR_FOR_TARGET(cr_fragments_add_shadows)
cr_status cr_fragments_add_shadows(const cr_film *film, const cr_tile *tile, int block,
                                   vfloat *numbers, cr_fragments *fragments, cr_report *report);

// What each segment does to the light that passes through it, under dI/ds = e - mu I.

// The light leaves a segment as exp(-thickness) times what entered, plus the glow.
typedef struct {
  vfloat *thicknesses;
  vfloat *glows; // in the emission's stored unit
} cr_transfers;

// `lengths` are those of the batch's segments.
#define cr_transfers_find CR_FOR_TARGET(cr_transfers_find)
void cr_transfers_find(const cr_batch *batch, const cr_exposure *exposure, const vfloat *lengths,
                       int band, const cr_transfers *transfers);

#endif
