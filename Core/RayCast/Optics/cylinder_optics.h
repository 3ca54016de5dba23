// Generalised cylinders. A set expression needs all of a ray's intervals at once, so they are not
// drawn as pieces: each body casts its shadow first, and the optics add that to their blocks.
#ifndef CR_CYLINDER_OPTICS_H
#define CR_CYLINDER_OPTICS_H

#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/optics.h"

#define cr_trace_chunk CR_FOR_TARGET(cr_trace_chunk)
cr_chunk_tracer cr_trace_chunk;

// Adds to a block's path length and line integrals.
#define cr_block_add_shadows CR_FOR_TARGET(cr_block_add_shadows)
void cr_block_add_shadows(const cr_film *film, const cr_tile *tile, int block, vfloat *sums);

// Adds fragments with the thickness and the glow of each band. `numbers` has room for one.
#define cr_fragments_add_shadows CR_FOR_TARGET(cr_fragments_add_shadows)
cr_status cr_fragments_add_shadows(const cr_film *film, const cr_tile *tile, int block,
                                   vfloat *numbers, cr_fragments *fragments, cr_report *report);

#endif
