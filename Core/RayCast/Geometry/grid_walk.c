#include "RayCast/Geometry/grid_walk.h"

#include "Common/vector.h"

// Index coordinates = origin + matrix (view coordinates).
typedef struct {
  double origin[3], matrix[3][3];
  double scale; // index units for each unit of depth, roughly; it keeps the floats near 1
} index_frame;

static index_frame find_frame(const cr_view *view, const cr_grid *grid) {
  double seen[3][3], dual[3][3];
  index_frame frame = {0};
  // Through the data's own space, so that axes which are aligned stay exactly so.
  if (!cr_dual_basis(grid->steps, dual) || !cr_dual_basis(view->rows, seen))
    return frame;
  cr_coordinates(dual, grid->origin, view->origin, frame.origin);
  for (int k = 0; k < 3; k++) {
    for (int i = 0; i < 3; i++)
      frame.matrix[k][i] = cr_dot(dual[k], seen[i]);
    frame.scale += fabs(frame.matrix[k][2]);
  }
  return frame;
}

static void start_half(const cr_segment_queue *queue, const index_frame *frame, const int pixel[2],
                       int first, cr_walk *rays) {
  const cr_view *view = queue->tile->view;
  const cr_image *voxels = queue->leaf->geometry;
  const vdouble zero = {0};
  vdouble start[3], slope[3], entry = splat_double(view->near * frame->scale);
  vdouble exit = splat_double(INFINITY);
  for (int k = 0; k < 3; k++) {
    start[k] = splat_double(frame->origin[k]);
    slope[k] = splat_double(frame->matrix[k][2]);
    for (int axis = 0; axis < 2; axis++) {
      const vdouble position =
          widen(axis ? lane_y() : lane_x(), first) + (pixel[axis] - cr_view_centre(view, axis));
      *(view->converges[axis] ? &slope[k] : &start[k]) += frame->matrix[k][axis] * position;
    }
    slope[k] /= frame->scale;
    slope[k] = pick_double(vabs_double(slope[k]) < 1 / NEVER, zero + 1 / NEVER, slope[k]);
    const vdouble low = -start[k] / slope[k];
    const vdouble high = ((double)(voxels->grid.size[k] - 1) - start[k]) / slope[k];
    entry = vmax_double(vmin_double(low, high), entry);
    exit = vmin_double(vmax_double(low, high), exit);
  }
  const vlong hit = exit > entry;
  entry = pick_double(hit, entry, zero);
  store_floats(&rays->depth, first,
               pick_double(hit, entry / frame->scale - queue->tile->nearest, zero));
  store_floats(&rays->end, first, pick_double(hit, exit - entry, zero));
  for (int k = 0; k < 3; k++) {
    const vdouble position = pick_double(hit, start[k] + entry * slope[k], zero);
    const vdouble voxel = vfloor_double(vclamp_double(position, 0, voxels->grid.size[k] - 2));
    const vdouble face = voxel + pick_double(slope[k] > 0, zero + 1, zero);
    store_ints(&rays->first[k], first, voxel);
    store_floats(&rays->start[k], first, position - voxel);
    store_floats(&rays->slope[k], first, slope[k]);
    store_floats(&rays->crossing[k], first, vclamp_double((face - position) / slope[k], 0, NEVER));
    store_floats(&rays->interval[k], first, 1 / vabs_double(slope[k]));
  }
}

void cr_walk_packets(cr_segment_queue *queue, cr_walker *walker) {
  const cr_tile *tile = queue->tile;
  const cr_image *voxels = queue->leaf->geometry;
  const index_frame frame = find_frame(tile->view, &voxels->grid);
  double seen[6];
  cr_view_transform_bounds(tile->view, queue->leaf->bounds, seen);
  const cr_rectangle pixels = tile->pixels, covered = cr_view_cover(tile->view, seen, pixels);
  for (int row = (covered.y0 - pixels.y0) / PACKET_HEIGHT;
       pixels.y0 + row * PACKET_HEIGHT <= covered.y1; row++)
    for (int column = (covered.x0 - pixels.x0) / PACKET_WIDTH;
         pixels.x0 + column * PACKET_WIDTH <= covered.x1; column++) {
      const int pixel[2] = {pixels.x0 + column * PACKET_WIDTH, pixels.y0 + row * PACKET_HEIGHT};
      cr_walk rays;
      rays.depth_unit = (float)(1 / frame.scale);
      for (int first = 0; first < LANES; first += HALF)
        start_half(queue, &frame, pixel, first, &rays);
      if (tile->view->far)
        rays.end = vmin(rays.end, (queue->ends[row * queue->packets_across + column] - rays.depth) /
                                      rays.depth_unit);
      walker(queue, &rays, column, row);
    }
}
