// Geometry: a block of voxels, walked from face to face (Amanatides and Woo, 1987). Trilinear data
// is a cubic along each segment.
#include "Kernels/geometry.h"

#include "Base/vector.h"

#define NEVER 1e30

// Index coordinates = origin + matrix (view coordinates).
typedef struct {
  double origin[3], matrix[3][3];
  double scale; // index units for each unit of depth, roughly; it keeps the floats near 1
} index_frame;

// A block's rays. Their parameter is zero where they enter the grid.
typedef struct {
  vfloat depth, end;
  vfloat start[3], slope[3]; // in the coordinates of the first voxel
  vfloat crossing[3], interval[3];
  vint first[3];
} walk;

static index_frame find_frame(const cr_view *view, const cr_grid *grid) {
  double seen[3][3], offset[3], dual[3][3];
  index_frame frame = {0};
  // Through the data's own space, so that axes which are aligned stay exactly so.
  if (!cr_dual_basis(grid->steps, dual) || !cr_dual_basis(view->rows, seen))
    return frame;
  cr_subtract(view->origin, grid->origin, offset);
  for (int k = 0; k < 3; k++) {
    frame.origin[k] = cr_dot(dual[k], offset);
    for (int i = 0; i < 3; i++)
      frame.matrix[k][i] = cr_dot(dual[k], seen[i]);
    frame.scale += fabs(frame.matrix[k][2]);
  }
  return frame;
}

static void start_half(const cr_batch *batch, const index_frame *frame, const int pixel[2],
                       int first, walk *rays) {
  const cr_view *view = batch->tile->view;
  const cr_voxels *voxels = batch->piece->geometry;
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
               pick_double(hit, entry / frame->scale - batch->tile->nearest, zero));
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

static void walk_block(cr_batch *batch, const walk *rays, float depth_unit, int block) {
  const cr_voxels *voxels = batch->piece->geometry;
  const int *size = voxels->grid.size, strides[3] = {1, size[0], size[0] * size[1]};
  vint index = {0}, index_steps[3];
  vfloat at = {0}, end = rays->end, taken[3], next[3], origins[3], signs[3];
  if (batch->tile->view->far)
    end = vmin(end, (batch->ends[block] - rays->depth) / depth_unit);
  UNROLL for (int k = 0; k < 3; k++) {
    const vint forward = rays->slope[k] > 0;
    index += rays->first[k] * strides[k];
    index_steps[k] = (forward & 2 * strides[k]) - strides[k];
    signs[k] = pick(forward, splat(1), splat(-1));
    origins[k] = rays->start[k];
    taken[k] = splat(0);
    next[k] = rays->crossing[k];
    // Rounding must not take a ray through the grid's last face.
    const vint room = (forward & (size[k] - 2 - rays->first[k])) | (~forward & rays->first[k]);
    const vfloat last = __builtin_convertvector(room, vfloat) * rays->interval[k] + next[k];
    end = vmin(end, last * (1 - 2 * FLT_EPSILON));
  }
  end = vmax(end, at);
  while (any_above(end, at)) {
    const vfloat exit = vmin(vmin(vmin(next[0], next[1]), next[2]), end), length = exit - at;
    cr_segment *segment = batch_append(batch);
    segment->block = block;
    segment->voxels = index;
    segment->depth = rays->depth + at * depth_unit;
    segment->span = length * depth_unit;
    if (voxels->presence)
      segment->span *= gather(voxels->presence, index);
    const vint goes_on = exit < end;
    UNROLL for (int k = 0; k < 3; k++) {
      segment->entry[k] = origins[k] + (at * rays->slope[k] - taken[k] * signs[k]);
      segment->step[k] = length * rays->slope[k];
      const vint crosses = goes_on & (next[k] <= exit);
      index += crosses & index_steps[k];
      taken[k] += keep(crosses, splat(1));
      next[k] = taken[k] * rays->interval[k] + rays->crossing[k];
    }
    at = exit;
  }
}

static void make_segments(cr_batch *batch) {
  const cr_tile *tile = batch->tile;
  const cr_voxels *voxels = batch->piece->geometry;
  const index_frame frame = find_frame(tile->view, &voxels->grid);
  double seen[6];
  cr_view_transform_bounds(tile->view, batch->piece->bounds, seen);
  const cr_rectangle pixels = tile->pixels, covered = cr_view_cover(tile->view, seen, pixels);
  for (int row = (covered.y0 - pixels.y0) / BLOCK_HEIGHT;
       pixels.y0 + row * BLOCK_HEIGHT <= covered.y1; row++)
    for (int column = (covered.x0 - pixels.x0) / BLOCK_WIDTH;
         pixels.x0 + column * BLOCK_WIDTH <= covered.x1; column++) {
      const int pixel[2] = {pixels.x0 + column * BLOCK_WIDTH, pixels.y0 + row * BLOCK_HEIGHT};
      walk rays;
      for (int first = 0; first < LANES; first += HALF)
        start_half(batch, &frame, pixel, first, &rays);
      walk_block(batch, &rays, (float)(1 / frame.scale), row * batch->blocks_across + column);
    }
}

// A voxel with a NaN at a corner is empty.
ALWAYS_INLINE vfloat without_nan(vfloat value) {
  return keep(vabs(value) < INFINITY, value);
}

static void sample_voxels(const cr_batch *batch, int field, int channel, const float *nodes,
                          int node_count, cr_samples samples) {
  const cr_voxels *voxels = batch->piece->geometry;
  const float *values = batch->piece->terms[field] + (size_t)channel * voxels->point_count;
  const size_t row = (size_t)voxels->grid.size[0], slice = row * (size_t)voxels->grid.size[1];
  for (int i = 0; i < batch->count; i++) {
    const cr_segment *segment = &batch->segments[i];
    if (batch->piece->degrees[field] == 0) {
      const vfloat value = without_nan(gather(values, segment->voxels));
      for (int n = 0; n < node_count; n++)
        samples[n][i] = value;
      continue;
    }
    vfloat low[4], rise[4];
    UNROLL for (size_t edge = 0; edge < 4; edge++) {
      const float *first = values + (edge & 1) * row + (edge >> 1) * slice;
      low[edge] = gather(first, segment->voxels);
      rise[edge] = gather(first + 1, segment->voxels) - low[edge];
    }
    for (int n = 0; n < node_count; n++) {
      vfloat u[3], edges[4];
      UNROLL for (int k = 0; k < 3; k++) u[k] = segment->entry[k] + nodes[n] * segment->step[k];
      UNROLL for (int edge = 0; edge < 4; edge++) edges[edge] = low[edge] + u[0] * rise[edge];
      const vfloat bottom = edges[0] + u[1] * (edges[1] - edges[0]);
      const vfloat top = edges[2] + u[1] * (edges[3] - edges[2]);
      samples[n][i] = without_nan(bottom + u[2] * (top - bottom));
    }
  }
}

const cr_geometry cr_voxels_geometry = {make_segments, sample_voxels};
