// The consumers of segments, one file each, and how they write their pictures.
#pragma once

#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/ray_polynomial.h"

#define cr_integrate_tile CR_FOR_TARGET(cr_integrate_tile)
#define cr_emit_tile CR_FOR_TARGET(cr_emit_tile)
#define cr_composite_tile CR_FOR_TARGET(cr_composite_tile)
#define cr_isosurface_tile CR_FOR_TARGET(cr_isosurface_tile)
#define cr_maximize_tile CR_FOR_TARGET(cr_maximize_tile)
cr_tile_drawer cr_integrate_tile, cr_emit_tile, cr_composite_tile, cr_isosurface_tile,
    cr_maximize_tile;

// The way that a packet's rays go for each unit of depth.
#define cr_packet_rays CR_FOR_TARGET(cr_packet_rays)
void cr_packet_rays(const cr_tile *tile, int packet, vfloat rays[3]);

// Length along a packet's rays for each unit of depth.
#define cr_packet_stretch CR_FOR_TARGET(cr_packet_stretch)
vfloat cr_packet_stretch(const cr_tile *tile, int packet);

// Writes a packet of the detector. Its sums are the path length, and then each band's line
// integral. `glows` is optional: the light that each band's matter sends to the ray's end.
#define cr_detector_write CR_FOR_TARGET(cr_detector_write)
void cr_detector_write(const cr_detector *detector, const cr_tile *tile, int packet,
                       const vfloat *sums, const vfloat *glows);

// Writes a packet of an image, if there is one.
#define cr_packet_store CR_FOR_TARGET(cr_packet_store)
void cr_packet_store(const cr_tile *tile, int packet, vfloat values, float *image);

// If the tile has no leaves, clears its RGBA and returns true.
#define cr_tile_clear_if_empty CR_FOR_TARGET(cr_tile_clear_if_empty)
bool cr_tile_clear_if_empty(const cr_tile *tile, uint8_t *rgba);

// Writes a packet of premultiplied RGBA, from levels of 0 to 1.
#define cr_packet_paint CR_FOR_TARGET(cr_packet_paint)
void cr_packet_paint(const cr_tile *tile, int packet, const vfloat levels[4], uint8_t *rgba);

// Generalised cylinders are not leaves. Each set has a thickness image, which the optics add.

#define cr_trace_quadric CR_FOR_TARGET(cr_trace_quadric)
cr_quadric_tracer cr_trace_quadric;

// Adds to a packet's path length and line integrals.
#define cr_packet_add_cylinders CR_FOR_TARGET(cr_packet_add_cylinders)
void cr_packet_add_cylinders(const cr_detector *detector, const cr_tile *tile, int packet,
                             vfloat *sums);

// A fragment that emits: the light leaves it as exp(-thickness) times what entered, plus the glow.
typedef struct {
  vfloat depth, span;
  struct cr_band_light {
    vfloat thickness, glow;
  } bands[];
} cr_light_fragment;

ALWAYS_INLINE int light_fragment_width(int bands) {
  return FRAGMENT_WIDTH(cr_light_fragment) + bands * FRAGMENT_WIDTH(struct cr_band_light);
}

// Adds such fragments. `room` can hold one.
#define cr_fragments_add_cylinders CR_FOR_TARGET(cr_fragments_add_cylinders)
cr_status cr_fragments_add_cylinders(const cr_detector *detector, const cr_tile *tile, int packet,
                                     cr_light_fragment *room, cr_fragments *fragments,
                                     cr_report *report);

// What each segment does to the light that passes through it, under dI/ds = e - mu I.

// The mean of exp(-thickness t) for t from 0 to 1.
ALWAYS_INLINE vfloat mean_transmission(vfloat x) {
  const vfloat series = CR_MEAN_TRANSMISSION(x);
  if (!any_above(vabs(x), splat(CR_SERIES_LIMIT)))
    return series;
  return pick(vabs(x) > CR_SERIES_LIMIT, (1 - vexp(-x)) * reciprocal(x), series);
}

// Of each of a queue's segments, in one band.
typedef struct {
  vfloat thicknesses[QUEUE_SIZE];
  vfloat glows[QUEUE_SIZE]; // in the emission's stored unit
} cr_segment_light;

// `lengths` are those of the queue's segments.
#define cr_radiative_transfer CR_FOR_TARGET(cr_radiative_transfer)
void cr_radiative_transfer(const cr_segment_queue *queue, const cr_exposure *exposure,
                           const vfloat *lengths, int band, cr_segment_light *light);
