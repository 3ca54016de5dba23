// Convolution in a small box of voxels, a row along x at a time. Only rows that are asked for are
// computed. `y` and `z` count from the box's first voxel.
#ifndef CR_BRICK_H
#define CR_BRICK_H

#include "Fitting/BezierVolume/samples.h"
#include "Fitting/BezierVolume/split.h"
#include "Fitting/BezierVolume/taps.h"

typedef struct {
  cr_samples samples;
  cr_stencil stencil;
  cr_split split;
  cr_tap_sum *sum;
} cr_convolution;

// The most voxels along each axis, their corners, and the samples within reach of those.
enum { CR_BRICK_OWNERS = CR_ROW_OWNERS, CR_BRICK_SIDE = CR_BRICK_OWNERS - 1 };
enum { CR_BRICK_REACH = CR_BRICK_SIDE + 2 * CR_MAX_KERNEL_RADIUS };

typedef struct {
  float low, high;
  uint32_t gaps; // a bit for each place along x that NaN spoils
} cr_row_summary;

typedef struct {
  // One more row pads the end, for whole vectors that start at a row's second owner.
  _Alignas(64) float nodes[CR_BRICK_OWNERS * CR_BRICK_OWNERS + 1][CR_PHASES * CR_ROW_OWNERS];
  bool computed[CR_BRICK_OWNERS * CR_BRICK_OWNERS];
  float samples[CR_BRICK_REACH * CR_BRICK_REACH * CR_BRICK_REACH];
  cr_row_summary summaries[CR_BRICK_REACH][CR_BRICK_REACH];
  int node_offsets[CR_SPLIT_CELLS][CR_SPLIT_COEFFICIENTS];
  const cr_convolution *convolution;
} cr_brick;

void cr_brick_init(cr_brick *brick, const cr_convolution *convolution);
void cr_brick_load(cr_brick *brick, const int first[3], const int size[3]);

// Bounds on a row's coefficients, and its voxels that have a NaN within reach.
cr_row_summary cr_brick_bound(const cr_brick *brick, int y, int z);

// The coefficients of voxel x lie at the result + x + `node_offsets`. A node's value does not
// depend on the brick that computes it, so neighbours agree to the bit.
const float *cr_brick_convolve(cr_brick *brick, int y, int z);

#endif
