#include "Fitting/BezierVolume/tiling.h"

#include "Common/memory.h"

#include <omp.h>

static size_t boxes_along(const cr_grid *grid, int axis) {
  return ((size_t)grid->size[axis] - 2) / CR_BRICK_SIDE + 1;
}

size_t cr_tiling_count(const cr_grid *grid) {
  return boxes_along(grid, 0) * boxes_along(grid, 1) * boxes_along(grid, 2);
}

cr_box cr_tiling_box(const cr_grid *grid, size_t number) {
  cr_box box = {0};
  size_t layer = 1; // the image's voxels along the axes so far
  for (int axis = 0; axis < 3; axis++) {
    const int first = (int)(number % boxes_along(grid, axis)) * CR_BRICK_SIDE;
    const int voxels = grid->size[axis] - 1;
    box.first[axis] = first;
    box.size[axis] = voxels - first < CR_BRICK_SIDE ? voxels - first : CR_BRICK_SIDE;
    box.start = box.start * (size_t)box.size[axis] + layer * (size_t)first;
    layer *= (size_t)voxels;
    number /= boxes_along(grid, axis);
  }
  return box;
}

cr_status cr_tiling_run(const cr_convolution *convolution, cr_brick_job *job, void *context,
                        cr_loop loop) {
  cr_brick *bricks;
  CR_TRY(cr_memory_allocate_aligned(&bricks, (size_t)omp_get_max_threads(), sizeof *bricks,
                                    loop.report));
#pragma omp parallel
  {
    cr_brick *brick = bricks + omp_get_thread_num();
    cr_brick_init(brick, convolution);
#pragma omp for schedule(dynamic)
    for (size_t number = 0; number < loop.total; number++)
      if (cr_loop_continues(&loop, number))
        job(context, number, brick);
  }
  free(bricks);
  return cr_loop_status(&loop);
}
