#include "RayCast/Geometry/clipper.h"

#include "Common/vector.h"

// Beside the source the box of the corners is all that can be said; elsewhere each corner counts.
static cr_rectangle cover(const cr_tile *tile, const double (*corners)[3], int count) {
  const cr_view *view = tile->view;
  double bounds[6];
  cr_bounds_of(corners, count, bounds);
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

bool cr_clipper_init(cr_clipper *clipper, const cr_segment_queue *queue, int cell,
                     int corner_count) {
  const cr_view *view = queue->tile->view;
  const cr_group *group = queue->leaf->geometry;
  for (int v = 0; v < corner_count; v++) {
    const cr_group_row *corner = group->corners[v];
    cr_coordinates(view->rows, view->origin,
                   (const double[3]){corner[0][cell], corner[1][cell], corner[2][cell]},
                   clipper->corners[v]);
  }
  clipper->pixels = cover(queue->tile, clipper->corners, corner_count);
  memcpy(clipper->anchor, clipper->corners[0], sizeof clipper->anchor);
  for (int v = 0; v < corner_count; v++)
    cr_subtract(clipper->corners[v], clipper->anchor, clipper->corners[v]);
  clipper->cell = cell;
  clipper->plane_count = 0;
  clipper->unions = 0;
  clipper->origin = 0;
  clipper->reach = 1;
  return !cr_rectangle_is_empty(clipper->pixels);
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

// Where a ray is outside both planes of a union, as fractions of its segment.
typedef struct {
  vfloat from, to;
} gap;

// Returns the number of gaps.
static int trace_half(const cr_clipper *clipper, const cr_tile *tile, const int pixel[2], int first,
                      cr_segment *segment, gap *gaps) {
  const cr_view *view = tile->view;
  ray rays;
  for (int axis = 0; axis < 2; axis++) {
    const vdouble position =
        widen(axis ? lane_y() : lane_x(), first) + (pixel[axis] - cr_view_centre(view, axis));
    const bool converges = view->converges[axis];
    rays.start[axis] = position * (converges ? clipper->anchor[2] : 1) - clipper->anchor[axis];
    rays.slope[axis] = converges ? position : splat_double(0);
  }
  vdouble entry = splat_double(view->near - clipper->anchor[2]), exit = splat_double(INFINITY);
  vdouble outside[MAX_PLANES / 2][2];
  int gap_count = 0;
  for (int p = 0; p < clipper->plane_count; p += 2) {
    vdouble from[2], to[2];
    clip(clipper->planes[p], &rays, &from[0], &to[0]);
    clip(clipper->planes[p + 1], &rays, &from[1], &to[1]);
    const vdouble last_from = vmax_double(from[0], from[1]), first_to = vmin_double(to[0], to[1]);
    if (clipper->unions >> p / 2 & 1) {
      entry = vmax_double(vmin_double(from[0], from[1]), entry);
      exit = vmin_double(vmax_double(to[0], to[1]), exit);
      outside[gap_count][0] = first_to;
      outside[gap_count++][1] = last_from;
    } else {
      entry = vmax_double(last_from, entry);
      exit = vmin_double(first_to, exit);
    }
  }
  const vdouble zero = {0};
  const vlong hit = (exit > entry) & (exit - entry < INFINITY);
  entry = pick_double(hit, entry, zero);
  exit = pick_double(hit, exit, zero);
  store_floats(&segment->depth, first, entry + (clipper->anchor[2] - tile->nearest));
  store_floats(&segment->span, first, exit - entry);
  for (int k = 0; k < 3; k++) {
    // The clamp is for rays that miss, and for cells whose thickness is lost in rounding.
    const vdouble value = value_at_start(clipper->frame[k], &rays);
    const vdouble rate = rate_of_change(clipper->frame[k], &rays);
    const double most = k ? 4 : 4 * clipper->reach;
    const vdouble in = vclamp_double(value + entry * rate, -most, most);
    store_floats(&segment->entry[k], first, k ? in : in + clipper->origin);
    store_floats(&segment->step[k], first, vclamp_double(value + exit * rate, -most, most) - in);
  }
  for (int g = 0; g < gap_count; g++) {
    store_floats(&gaps[g].from, first,
                 vclamp_double((outside[g][0] - entry) / (exit - entry), 0, 1));
    store_floats(&gaps[g].to, first, vclamp_double((outside[g][1] - entry) / (exit - entry), 0, 1));
  }
  return gap_count;
}

static void append_part(const cr_segment *whole, vfloat from, vfloat to, cr_segment_queue *queue) {
  if (!any_above((to - from) * whole->span, splat(0)))
    return;
  cr_segment *part = queue_append(queue);
  *part = *whole;
  part->depth += from * whole->span;
  part->span *= to - from;
  for (int k = 0; k < 3; k++) {
    part->entry[k] += from * whole->step[k];
    part->step[k] *= to - from;
  }
}

static void append_between_gaps(const cr_segment *whole, const gap *gaps, int count,
                                cr_segment_queue *queue) {
  for (vfloat start = splat(0); any_above(splat(1), start);) {
    gap next = {splat(1), splat(1)};
    for (int g = 0; g < count; g++) {
      const vint sooner = (gaps[g].to > vmax(start, gaps[g].from)) & (gaps[g].from < next.from);
      next = (gap){pick(sooner, gaps[g].from, next.from), pick(sooner, gaps[g].to, next.to)};
    }
    append_part(whole, start, vmax(next.from, start), queue);
    start = next.to;
  }
}

void cr_clipper_draw_packet(const cr_clipper *clipper, cr_segment_queue *queue, int column,
                            int row) {
  const cr_tile *tile = queue->tile;
  const int pixel[2] = {tile->pixels.x0 + column * PACKET_WIDTH,
                        tile->pixels.y0 + row * PACKET_HEIGHT};
  cr_segment whole;
  gap gaps[MAX_PLANES / 2];
  whole.cell = clipper->cell;
  whole.packet = row * queue->packets_across + column;
  trace_half(clipper, tile, pixel, 0, &whole, gaps);
  const int gap_count = trace_half(clipper, tile, pixel, HALF, &whole, gaps);
  append_between_gaps(&whole, gaps, gap_count, queue);
}

void cr_clipper_draw(const cr_clipper *clipper, cr_segment_queue *queue) {
  const cr_rectangle tile = queue->tile->pixels, cell = clipper->pixels;
  for (int row = (cell.y0 - tile.y0) / PACKET_HEIGHT; row <= (cell.y1 - tile.y0) / PACKET_HEIGHT;
       row++)
    for (int column = (cell.x0 - tile.x0) / PACKET_WIDTH;
         column <= (cell.x1 - tile.x0) / PACKET_WIDTH; column++)
      cr_clipper_draw_packet(clipper, queue, column, row);
}
