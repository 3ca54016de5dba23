// An image's samples, continued past its borders.
#ifndef CR_CONVOLUTION_H
#define CR_CONVOLUTION_H

#include "Common/report.h"
#include "Fitting/BezierVolume/kernel_stencil.h"
#include "cellray/data.h"

typedef struct {
  cr_grid grid; // a point for each sample, and no hidden cells
  cr_field field;
  cr_hidden blanked, hidden_voxels;
  double negligible; // smaller values are read as zero
} cr_padded_image;

cr_status cr_padded_image_init(cr_padded_image *samples, const cr_grid *grid, const cr_field *field,
                               cr_hidden blanked, cr_report *report);

// Reads every sample, to find their range and to refuse what floats cannot hold.
cr_status cr_padded_image_find_range(cr_padded_image *samples, double range[2], cr_loop loop);

enum { CR_MAX_RUN = 32 };

bool cr_padded_image_hides_voxel(const cr_padded_image *samples, const int voxel[3]);

// The inner loop of the convolution, for each instruction set. A vector lane is a sample of a row.

enum { CR_ROW_SAMPLES = 16 };

// Writes the nodes that a row of samples owns, phase by phase. `taps` is the first owner's first.
typedef void cr_tap_sum(const cr_stencil *stencil, const float *taps, int row_stride,
                        int slice_stride, float nodes[CR_PHASES * CR_ROW_SAMPLES]);

cr_status cr_tap_sum_choose(cr_tap_sum **sum, cr_report *report);

// Convolution in a small block of voxels, a row along x at a time. Only rows that are asked for are
// computed. `y` and `z` count from the block's first voxel.

typedef struct {
  cr_padded_image samples;
  cr_stencil stencil;
  cr_voxel_split split;
  cr_tap_sum *sum;
} cr_convolution;

// The most voxels along each axis, their corners, and the samples within reach of those.
enum { CR_BLOCK_SAMPLES = CR_ROW_SAMPLES, CR_BLOCK_SIDE = CR_BLOCK_SAMPLES - 1 };
enum { CR_PADDED_SIDE = CR_BLOCK_SIDE + 2 * CR_MAX_KERNEL_RADIUS };

typedef struct {
  float low, high;
  uint32_t nan_mask; // a bit for each place along x that NaN spoils
} cr_row_summary;

typedef struct {
  // One more row pads the end, for whole vectors that start at a row's second owner.
  _Alignas(64) float nodes[CR_BLOCK_SAMPLES * CR_BLOCK_SAMPLES + 1][CR_PHASES * CR_ROW_SAMPLES];
  bool computed[CR_BLOCK_SAMPLES * CR_BLOCK_SAMPLES];
  float samples[CR_PADDED_SIDE * CR_PADDED_SIDE * CR_PADDED_SIDE];
  cr_row_summary summaries[CR_PADDED_SIDE][CR_PADDED_SIDE];
  int node_offsets[CR_SPLIT_CELLS][CR_SPLIT_COEFFICIENTS];
  const cr_convolution *convolution;
} cr_convolver;

void cr_convolver_load(cr_convolver *convolver, const int first[3], const int size[3]);

// Bounds on a row's coefficients, and its voxels that have a NaN within reach.
cr_row_summary cr_convolver_bound(const cr_convolver *convolver, int y, int z);

// The coefficients of voxel x lie at the result + x + `node_offsets`. A node's value does not
// depend on the convolver that computes it, so neighbours agree to the bit.
const float *cr_convolver_convolve(cr_convolver *convolver, int y, int z);

// An image's voxels as blocks of a convolver's size, which all threads work through.

typedef struct {
  int first[3], size[3];
  size_t start; // of its voxels, when all are listed block by block
} cr_voxel_block;

size_t cr_tiling_count(const cr_grid *grid);
cr_voxel_block cr_tiling_block(const cr_grid *grid, size_t number);

// Where a row of the block starts in that list.
static inline size_t cr_block_row_start(const cr_voxel_block *block, int y, int z) {
  return block->start + (size_t)(block->size[0] * (y + block->size[1] * z));
}

typedef void cr_convolver_job(void *context, size_t number, cr_convolver *convolver);

// Runs `loop.total` jobs. Each gets its thread's convolver, to load as it needs.
cr_status cr_tiling_run(const cr_convolution *convolution, cr_convolver_job *job, void *context,
                        cr_loop loop);

#endif
