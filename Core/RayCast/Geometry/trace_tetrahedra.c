// Geometry: straight tetrahedra, in floats on the screen.
//
// The face that looks largest is the base, and s is the screen's barycentric coordinate of the
// opposite corner, the apex. Along a ray every barycentric coordinate is linear in s, with a rate
// between -1 and 1, so slivers lose no precision. Each of the other three faces bounds s by a
// plane over the screen.
#include "RayCast/Geometry/draw_group.h"
#include "RayCast/Geometry/tracers.h"

#include "Common/vector.h"

typedef struct {
  cr_group_setup common;
  cr_cell_planes lowest, highest[3];
  cr_cell_floats error_bound[4]; // a ray is left to cr_clipper where a plane's s is below this
} setup;

ALWAYS_INLINE vdouble double_area(const vdouble *x, const vdouble *y, int a, int b, int c) {
  return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
}

// Each corner's barycentric coordinate is base + s rate.
ALWAYS_INLINE void find_coordinates(const cr_projected *cells, cr_plane base[4], vdouble rates[4],
                                    cr_plane sides[3], vdouble side_rates[3]) {
  const vdouble *x = cells->x, *y = cells->y;
  const vdouble areas[4] = {-double_area(x, y, 1, 2, 3), double_area(x, y, 0, 2, 3),
                            -double_area(x, y, 0, 1, 3), double_area(x, y, 0, 1, 2)};
  vdouble largest = areas[3];
  vlong is_apex[3];
  UNROLL for (int v = 0; v < 3; v++) {
    is_apex[v] = vabs_double(areas[v]) > vabs_double(largest);
    largest = pick_double(is_apex[v], areas[v], largest);
    UNROLL for (int earlier = 0; earlier < v; earlier++) is_apex[earlier] &= ~is_apex[v];
  }
  // Corner 3 takes the apex's place in the base, which turns the base over.
  const vlong swapped = is_apex[0] | is_apex[1] | is_apex[2];
  const vdouble inverse = 1 / largest, inverse_area = pick_double(swapped, -inverse, inverse);
  vdouble bx[3], by[3];
  UNROLL for (int v = 0; v < 3; v++) {
    bx[v] = pick_double(is_apex[v], x[3], x[v]);
    by[v] = pick_double(is_apex[v], y[3], y[v]);
  }
  UNROLL for (int v = 0; v < 4; v++) rates[v] = areas[v] * inverse;
  base[3] = plane_constant(0);
  UNROLL for (int v = 0; v < 3; v++) {
    const int a = (v + 1) % 3, b = (v + 2) % 3;
    const vdouble across = (by[a] - by[b]) * inverse_area, up = (bx[b] - bx[a]) * inverse_area;
    sides[v] = (cr_plane){across, up, -across * bx[a] - up * by[a]};
    side_rates[v] = pick_double(is_apex[v], rates[3], rates[v]);
    base[v] = plane_pick(is_apex[v], plane_constant(0), sides[v]);
    base[3] = plane_pick(is_apex[v], sides[v], base[3]);
  }
}

// The rates sum to -1 and none is below it, so at most one side bounds s from below.
ALWAYS_INLINE void store_bounds(const cr_projected *cells, const cr_plane sides[3],
                                const vdouble rates[3], int first, setup *cell_setup) {
  const vdouble zero = {0};
  cr_plane lowest = plane_constant(-1);
  vdouble lowest_error = zero;
  vlong steep = {0}, needle = {0}, has_lowest = {0};
  UNROLL for (int v = 0; v < 3; v++) {
    const vlong rises = rates[v] > 1e-12;
    const vdouble factor = -1 / pick_double(rises, rates[v], vmin_double(rates[v], zero - 1e-12));
    const vdouble size = plane_size(sides[v], cells), error = size * vabs_double(factor);
    const vdouble error_bound = error_bound_of(error);
    const cr_plane bound = plane_scaled(sides[v], factor);
    needle |= ~(size < MAX_AMPLIFICATION) | (rises & has_lowest);
    steep |= error_bound > 0;
    has_lowest |= rises;
    lowest = plane_pick(rises, bound, lowest);
    lowest_error = pick_double(rises, error_bound, lowest_error);
    plane_store(cell_setup->highest[v], first, plane_pick(rises, plane_constant(2), bound));
    store_floats(cell_setup->error_bound[v], first, pick_double(rises, zero, error_bound));
  }
  plane_store(cell_setup->lowest, first, lowest);
  store_floats(cell_setup->error_bound[3], first, lowest_error);
  store_treatment(&cell_setup->common, first, cells, steep, needle);
}

ALWAYS_INLINE void store_combination(cr_interiors *interiors, int coordinate, int first,
                                     const cr_plane weighted[3], const vdouble rates[3],
                                     const vdouble factors[3]) {
  cr_plane plane = plane_scaled(weighted[0], factors[0]);
  UNROLL for (int k = 1; k < 3; k++) plane =
      plane_sum(plane, plane_scaled(weighted[k], factors[k]));
  plane_store(interiors->weighted[coordinate], first, plane);
  store_floats(interiors->rates[coordinate], first,
               rates[0] * factors[0] + rates[1] * factors[1] + rates[2] * factors[2]);
}

static bool set_up(const cr_segment_queue *queue, int first, cr_group_setup *common) {
  setup *cell_setup = (setup *)common;
  const cr_group *tetrahedra = queue->leaf->geometry;
  cr_projected cells;
  if (!project_corners(queue->tile, tetrahedra->corners, 4, first, &cells, &common->footprints))
    return false;
  UNROLL for (int a = 1, edge = 0; a < 4; a++) UNROLL for (int b = 0; b < a; b++) slab_store(
      &common->slabs[edge++], first, cells.x[a] - cells.x[b], cells.y[a] - cells.y[b], &cells, 4);
  cr_plane base[4], sides[3];
  vdouble rates[4], side_rates[3];
  find_coordinates(&cells, base, rates, sides, side_rates);
  store_bounds(&cells, sides, side_rates, first, cell_setup);

  cr_plane sum = base[0], weighted[3];
  vdouble sum_rate = rates[0], thickness = {0}, depths[3];
  UNROLL for (int v = 1; v < 4; v++) {
    weighted[v - 1] = plane_scaled(base[v], cells.weight[v]);
    rates[v] *= cells.weight[v];
    depths[v - 1] = cells.depth[v] - cells.depth[0];
    sum = plane_sum(sum, weighted[v - 1]);
    sum_rate += rates[v];
    thickness += rates[v] * depths[v - 1];
  }
  if (queue->linear) {
    const float *terms = queue->leaf->terms[0] + 4 * (size_t)first;
    cr_cell_floats cell_slopes[3];
    UNROLL for (int cell = 0; cell < HALF; cell++) {
      // Unused places hold no terms.
      const float *own = terms + (first + cell < queue->leaf->count ? 4 * cell : 0);
      common->interiors.origins[first + cell] = own[0];
      UNROLL for (int k = 0; k < 3; k++) cell_slopes[k][cell] = own[k + 1];
    }
    const vdouble slopes[3] = {load_floats(cell_slopes[0]), load_floats(cell_slopes[1]),
                               load_floats(cell_slopes[2])};
    store_combination(&common->interiors, 0, first, weighted, rates + 1, slopes);
    store_combination(&common->interiors, 1, first, weighted, rates + 1, depths);
  } else {
    UNROLL for (int k = 0; k < 3; k++) {
      plane_store(common->interiors.weighted[k], first, weighted[k]);
      store_floats(common->interiors.rates[k], first, rates[k + 1]);
      store_floats(common->interiors.depths[k + 1], first, depths[k]);
    }
  }
  plane_store(common->interiors.weighted[3], first, sum);
  store_floats(common->interiors.rates[3], first, sum_rate);
  store_floats(common->interiors.depths[0], first, cells.depth[0] - queue->tile->nearest);
  store_floats(common->interiors.thickness, first, vabs_double(thickness));
  store_ints(common->interiors.reversed, first,
             pick_double(thickness < 0, splat_double(1), splat_double(0)));
  return true;
}

static bool make_clipper(cr_clipper *clipper, const cr_segment_queue *queue, int cell) {
  if (!cr_clipper_init(clipper, queue, cell, 4))
    return false;
  // One volume turns all four planes. In a sliver, each plane's own test could go either way.
  static const int faces[4][3] = {{1, 3, 2}, {0, 2, 3}, {0, 3, 1}, {0, 1, 2}};
  const double(*c)[3] = clipper->corners;
  const double volume = cr_tetrahedron_volume(c[0], c[1], c[2], c[3]);
  if (volume == 0)
    return false;
  for (int v = 0; v < 4; v++)
    cr_plane_through(c[faces[v][0]], c[faces[v][1]], c[faces[v][2]], 1 / (6 * volume),
                     clipper->planes[v]);
  memcpy(clipper->frame, &clipper->planes[1], sizeof clipper->frame);
  clipper->plane_count = 4;
  if (queue->linear) {
    const float *terms = cr_leaf_terms(queue->leaf, 0, cell);
    clipper->origin = terms[0];
    for (int k = 0; k < 4; k++)
      clipper->frame[0][k] = terms[1] * clipper->planes[1][k] + terms[2] * clipper->planes[2][k] +
                             terms[3] * clipper->planes[3][k];
    clipper->reach = fabsf(terms[1]) + fabsf(terms[2]) + fabsf(terms[3]);
  }
  return true;
}

ALWAYS_INLINE vfloat bound_at(const setup *cells, int cell, int which, const cr_run *run, int i) {
  return plane_at(which < 3 ? cells->highest[which] : cells->lowest, cell, run->x[i], run->y[i]);
}

ALWAYS_INLINE void bound(const cr_group_setup *common, int cell, cr_run *run) {
  const setup *cells = (const setup *)common;
  EACH_PACKET run->low[i] = vmax(bound_at(cells, cell, 3, run, i), splat(0));
  EACH_PACKET run->high[i] = bound_at(cells, cell, 0, run, i);
  UNROLL for (int which = 1; which < 3; which++) EACH_PACKET run->high[i] =
      vmin(run->high[i], bound_at(cells, cell, which, run, i));
}

ALWAYS_INLINE unsigned find_uncertain(const cr_group_setup *common, int cell, cr_run *run) {
  const setup *cells = (const setup *)common;
  unsigned uncertain = 0;
  UNROLL for (int which = 0; which < 4; which++) EACH_PACKET uncertain |=
      (unsigned)any_above(splat(cells->error_bound[which][cell]),
                          vabs(bound_at(cells, cell, which, run, i)))
      << i;
  return uncertain;
}

static void make_segments(cr_segment_queue *queue) {
  setup cells;
  draw_group(queue, &cells.common,
             (cr_group_method){6, true, set_up, bound, find_uncertain, make_clipper,
                               cr_bernstein_count, polynomial_evaluate});
}

const cr_tracer cr_tetrahedra_tracer = {make_segments, cr_sample_polynomials, cr_slope_polynomials,
                                        .has_linear_path = true};
