// The part of the exact method that each instruction set has its own copy of.
#ifndef CR_TRACER_H
#define CR_TRACER_H

#include "Common/camera.h"

// See strip.h.
typedef struct cr_strip cr_strip;
typedef struct cr_sighting cr_sighting;

// Adds where the rays of `pixels` pass through a chunk.
typedef cr_status cr_quadric_tracer(const cr_sighting *chunk, cr_rectangle pixels, cr_strip *strip);

#endif
