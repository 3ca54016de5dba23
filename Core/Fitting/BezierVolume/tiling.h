// An image's voxels as boxes of a brick's size, which all threads work through.
#ifndef CR_TILING_H
#define CR_TILING_H

#include "Fitting/BezierVolume/brick.h"

typedef struct {
  int first[3], size[3];
  size_t start; // of its voxels, when all are listed box by box
} cr_box;

size_t cr_tiling_count(const cr_grid *grid);
cr_box cr_tiling_box(const cr_grid *grid, size_t number);

// Where a row of the box starts in that list.
static inline size_t cr_box_row_start(const cr_box *box, int y, int z) {
  return box->start + (size_t)(box->size[0] * (y + box->size[1] * z));
}

typedef void cr_brick_job(void *context, size_t number, cr_brick *brick);

// Runs `loop.total` jobs. Each gets its thread's brick, to load as it needs.
cr_status cr_tiling_run(const cr_convolution *convolution, cr_brick_job *job, void *context,
                        cr_loop loop);

#endif
