// The way into the kernels: one table of functions for each instruction set.
#pragma once

#include "Common/camera.h"
#include "Common/gauss.h"
#include "Common/memory.h"
#include "RayCast/Cylinders/tracer.h"
#include "Scene/Look/look.h"
#include "Scene/prepared.h"
#include "cellray/radiograph.h"

enum { CR_MAX_TILE = 64 };

// A square of the picture, which one thread draws, and the leaves that may show in it.
typedef struct {
  const cr_scene *scene;
  const cr_view *view;
  cr_rectangle pixels;
  const uint32_t *leaves;
  size_t leaf_count;
  const cr_rectangle *leaf_pixels; // by the scene's leaves
  const float *least_depths;      // with near_to_far: the least depth of each leaf and all after it
  const cr_active_ranges *active; // optional
  bool near_to_far;               // the leaves are roughly in that order, and their cells should be
  double nearest;                 // the scene's front, from which depths in floats are measured
  const cr_collocation *rules;    // by their number of nodes
  cr_workspace *workspace;        // the thread's
} cr_tile;

// What is to be made of the line integrals.
typedef struct {
  cr_exposure exposure;
  cr_radiograph images;
  uint8_t *rgba; // optional, in place of the images
  double colour[3];
  const struct cr_thickness_image *thicknesses; // by cylinder set, `thickness_stride` apart
  size_t thickness_stride;
  double own_scale; // for cylinders that have their own units
} cr_detector;

typedef struct {
  const cr_look *look;
  uint8_t *rgba; // premultiplied
  float *depths; // optional: see cr_picture
  float *maxima; // optional: an image of the largest stored values for each field
} cr_framebuffer;

// An optics: it draws one tile into `target`.
typedef cr_status cr_tile_drawer(const cr_tile *tile, const void *target, cr_report *report);

typedef struct {
  int lanes;
  cr_quadric_tracer *trace_quadric;
  cr_tile_drawer *integrate;  // into a cr_detector
  cr_tile_drawer *emit;       // likewise; fastest with the leaves from near to far
  cr_tile_drawer *composite;  // into a cr_framebuffer; likewise
  cr_tile_drawer *isosurface; // likewise
  cr_tile_drawer *maximize;   // into a cr_framebuffer
} cr_kernels;

extern const cr_kernels cr_kernels_baseline, cr_kernels_avx2, cr_kernels_avx512;
extern const cr_kernels cr_kernels_portable8, cr_kernels_portable16; // for tests

// The best kernels that the processor has and CELLRAY_SIMD allows.
cr_status cr_kernels_choose(const cr_kernels **kernels, cr_report *report);

typedef struct {
  cr_tile_drawer *draw;
  int tile_size;                  // a multiple of 4, up to CR_MAX_TILE
  bool near_to_far;               // whether a tile's leaves are sorted
  const cr_mask *only;            // optional: tiles without a flagged square are left as they are
  const cr_active_ranges *active; // optional: cells that miss it are skipped
} cr_optics;

// Draws a view tile by tile on all threads. Tiles do not depend on the number of threads, and one
// thread draws each, so neither does the picture.
cr_status cr_tiles_draw(const cr_scene *scene, const cr_view *view, cr_optics optics,
                        const void *target, cr_report *report);
