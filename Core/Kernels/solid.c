#include "Kernels/solid.h"

#include "Base/vector.h"

// Beside the source the box of the corners is all that can be said; elsewhere each corner counts.
static cr_rectangle cover(const cr_tile *tile, const double (*corners)[3], int count) {
  const cr_view *view = tile->view;
  double bounds[6];
  cr_bounds_clear(bounds);
  for (int v = 0; v < count; v++)
    cr_bounds_add(bounds, corners[v]);
  if (bounds[4] <= 0 || bounds[5] <= view->near)
    return cr_view_cover(view, bounds, tile->pixels);
  const double depth = bounds[5];
  cr_bounds_clear(bounds);
  for (int v = 0; v < count; v++) {
    double moved[3] = {corners[v][0], corners[v][1], depth};
    for (int axis = 0; axis < 2; axis++)
      moved[axis] *= view->converges[axis] ? depth / corners[v][2] : 1;
    cr_bounds_add(bounds, moved);
  }
  return cr_view_cover(view, bounds, tile->pixels);
}

bool cr_solid_init(cr_solid *solid, const cr_batch *batch, int cell, int corner_count) {
  const cr_view *view = batch->tile->view;
  const cr_packet_row(*rows)[3] = batch->piece->geometry;
  for (int v = 0; v < corner_count; v++) {
    double offset[3];
    for (int k = 0; k < 3; k++)
      offset[k] = rows[v][k][cell] - view->origin[k];
    for (int k = 0; k < 3; k++)
      solid->corners[v][k] = cr_dot(view->rows[k], offset);
  }
  solid->pixels = cover(batch->tile, solid->corners, corner_count);
  memcpy(solid->anchor, solid->corners[0], sizeof solid->anchor);
  for (int v = 0; v < corner_count; v++)
    cr_subtract(solid->corners[v], solid->anchor, solid->corners[v]);
  solid->cell = cell;
  solid->plane_count = 0;
  return !cr_rectangle_is_empty(solid->pixels);
}

void cr_solid_add_plane(cr_solid *solid, int a, int b, int c, const double inside[3]) {
  double ab[3], ac[3], *plane = solid->planes[solid->plane_count++];
  cr_subtract(solid->corners[b], solid->corners[a], ab);
  cr_subtract(solid->corners[c], solid->corners[a], ac);
  cr_cross(ab, ac, plane);
  plane[3] = -cr_dot(plane, solid->corners[a]);
  const double sign = cr_dot(plane, inside) + plane[3] < 0 ? -1 : 1;
  for (int k = 0; k < 4; k++)
    plane[k] *= sign;
}

// At the anchor's depth plus t, a ray is at start + t slope.
typedef struct {
  vdouble start[2], slope[2];
} ray;

ALWAYS_INLINE vdouble value_at_start(const double plane[4], const ray *rays) {
  return plane[0] * rays->start[0] + plane[1] * rays->start[1] + plane[3];
}

ALWAYS_INLINE vdouble rate_of_change(const double plane[4], const ray *rays) {
  return plane[0] * rays->slope[0] + plane[1] * rays->slope[1] + plane[2];
}

ALWAYS_INLINE void clip(const double plane[4], const ray *rays, vdouble *from, vdouble *to) {
  const vdouble value = value_at_start(plane, rays), rate = rate_of_change(plane, rays);
  const vlong enters = rate >= 0;
  // Along the plane this is infinite, and keeps all of the ray or none.
  const vdouble crossing = value / vabs_double(rate);
  *from = pick_double(enters, -crossing, splat_double(-INFINITY));
  *to = pick_double(enters, splat_double(INFINITY), crossing);
}

static void trace_half(const cr_solid *solid, const cr_tile *tile, const int pixel[2], int first,
                       cr_segment *segment) {
  const cr_view *view = tile->view;
  ray rays;
  for (int axis = 0; axis < 2; axis++) {
    const vdouble position =
        widen(axis ? lane_y() : lane_x(), first) + (pixel[axis] - cr_view_centre(view, axis));
    const bool converges = view->converges[axis];
    rays.start[axis] = position * (converges ? solid->anchor[2] : 1) - solid->anchor[axis];
    rays.slope[axis] = converges ? position : splat_double(0);
  }
  vdouble entry = splat_double(view->near - solid->anchor[2]), exit = splat_double(INFINITY);
  for (int p = 0; p < solid->plane_count; p++) {
    vdouble from, to;
    clip(solid->planes[p], &rays, &from, &to);
    entry = vmax_double(from, entry);
    exit = vmin_double(to, exit);
  }
  const vdouble zero = {0};
  const vlong hit = (exit > entry) & (exit - entry < INFINITY);
  entry = pick_double(hit, entry, zero);
  exit = pick_double(hit, exit, zero);
  store_floats(&segment->depth, first, entry + (solid->anchor[2] - tile->nearest));
  store_floats(&segment->span, first, exit - entry);
  for (int k = 0; k < 3; k++) {
    // The clamp is for rays that miss, and for cells whose thickness is lost in rounding.
    const vdouble value = value_at_start(solid->frame[k], &rays);
    const vdouble rate = rate_of_change(solid->frame[k], &rays);
    const vdouble in = vclamp_double(value + entry * rate, -4, 4);
    store_floats(&segment->entry[k], first, in);
    store_floats(&segment->step[k], first, vclamp_double(value + exit * rate, -4, 4) - in);
  }
}

void cr_solid_draw_block(const cr_solid *solid, cr_batch *batch, int column, int row) {
  const cr_tile *tile = batch->tile;
  const int pixel[2] = {tile->pixels.x0 + column * BLOCK_WIDTH,
                        tile->pixels.y0 + row * BLOCK_HEIGHT};
  cr_segment *segment = batch_append(batch);
  segment->cell = solid->cell;
  segment->block = row * batch->blocks_across + column;
  for (int first = 0; first < LANES; first += HALF)
    trace_half(solid, tile, pixel, first, segment);
  batch->count -= !any_above(segment->span, splat(0));
}

void cr_solid_draw(const cr_solid *solid, cr_batch *batch) {
  const cr_rectangle tile = batch->tile->pixels, cell = solid->pixels;
  for (int row = (cell.y0 - tile.y0) / BLOCK_HEIGHT; row <= (cell.y1 - tile.y0) / BLOCK_HEIGHT;
       row++)
    for (int column = (cell.x0 - tile.x0) / BLOCK_WIDTH;
         column <= (cell.x1 - tile.x0) / BLOCK_WIDTH; column++)
      cr_solid_draw_block(solid, batch, column, row);
}
