// Convolves an image with a stencil, a block of voxels at a time, and selects the tetrahedra whose
// coefficients touch a range. Only the selection is stored, in a byte a voxel.
#pragma once

#include "Common/report.h"
#include "Fitting/BezierVolume/kernel_stencil.h"

// Along each side of a block: its samples, its voxels, and the samples within reach of those.
enum { CR_ROW_SAMPLES = 16, CR_BLOCK_SIDE = CR_ROW_SAMPLES - 1 };
enum { CR_PADDED_SIDE = CR_BLOCK_SIDE + 2 * CR_MAX_KERNEL_RADIUS };

typedef struct {
  cr_grid grid; // a point for each sample, and no hidden cells
  cr_field field;
  cr_hidden blanked, hidden_voxels;
  double negligible; // smaller values are read as zero
  cr_stencil stencil;
  cr_voxel_split split;
  // Writes the nodes of a row of samples, phase by phase. `taps` is the first sample's first.
  void (*sum_row)(const cr_stencil *stencil, const float *taps, float *nodes);
  float low, high; // the range that is selected
  size_t block_count;
  // Once selected; the caller frees both.
  uint8_t *masks;      // for each voxel, block by block: a bit for each tetrahedron that is kept
  size_t *first_cells; // for each block, and one more: the tetrahedra kept before it
} cr_convolution;

// Checks the arguments of cr_bezier_volume_build. It reads no sample, and keeps no memory.
cr_status cr_convolution_init(cr_convolution *self, const cr_grid *grid, const cr_field *field,
                              cr_hidden blanked, const cr_bezier_options *options,
                              cr_report *report);

// From a few thousand voxels: the likely number of tetrahedra, and one that is surely reached.
cr_status cr_convolution_estimate(const cr_convolution *self, double *likely, double *at_least,
                                  cr_loop loop);

// Also finds the samples' range of `values`, and refuses what floats cannot hold.
cr_status cr_convolution_select(cr_convolution *self, double values[2], cr_report *report);

typedef struct {
  int first[3], size[3];
  size_t start; // of its voxels in `masks`
} cr_voxel_block;

cr_voxel_block cr_convolution_block(const cr_convolution *self, size_t number);

// Where a row starts in `masks`. Here and below, y and z count from the block's first voxel.
static inline size_t cr_block_row_start(const cr_voxel_block *block, int y, int z) {
  return block->start + (size_t)(block->size[0] * (y + block->size[1] * z));
}

typedef struct {
  float low, high;
  uint32_t nan_mask; // a bit for each x that has a NaN
} cr_row_summary;

// One thread's block. Only the rows along x that are asked for are convolved.
typedef struct {
  // One more row pads the end, for whole vectors that start at a row's second sample.
  _Alignas(64) float nodes[CR_ROW_SAMPLES * CR_ROW_SAMPLES + 1][CR_PHASES * CR_ROW_SAMPLES];
  bool computed[CR_ROW_SAMPLES * CR_ROW_SAMPLES];
  float samples[CR_PADDED_SIDE * CR_PADDED_SIDE * CR_PADDED_SIDE];
  cr_row_summary summaries[CR_PADDED_SIDE][CR_PADDED_SIDE];
  int node_offsets[CR_SPLIT_CELLS][CR_SPLIT_COEFFICIENTS];
  const cr_convolution *convolution;
} cr_convolver;

void cr_convolver_load(cr_convolver *self, const cr_voxel_block *block);

// The coefficients of voxel x lie at the result + x + `node_offsets`. A node's value does not
// depend on the block that it is computed in, so neighbours agree to the bit.
const float *cr_convolver_row(cr_convolver *self, int y, int z);

// Runs `loop.total` jobs on all threads. Each gets its thread's convolver, to load as it needs.
typedef void cr_convolver_job(void *context, size_t number, cr_convolver *convolver);
cr_status cr_convolution_run(const cr_convolution *self, cr_convolver_job *job, void *context,
                             cr_loop loop);
