// Geometry: straight tetrahedra, in floats on the screen.
//
// The face that looks largest is the base, and s is the screen's barycentric coordinate of the
// opposite corner, the apex. Along a ray every barycentric coordinate is linear in s, with a rate
// between -1 and 1, so slivers lose no precision. Each of the other three faces bounds s by a
// plane over the screen. A face seen almost edge-on makes a steep plane; rays near it are left to
// cr_solid, and so a ray between two cells is counted once.
#include "Kernels/footprint.h"
#include "Kernels/geometry.h"
#include "Kernels/solid.h"

#include "Base/vector.h"

enum { PLAIN, STEEP, CAREFUL };

typedef struct {
  cr_footprints footprints;
  cr_cell_ints treatment, reversed; // reversed: s falls along the ray
  cr_cell_planes lowest, highest[3];
  cr_cell_floats doubt[4]; // a ray is left to cr_solid where a bound is smaller than this
  // Barycentric coordinates 1 to 3 times their perspective weights, and the sum of all four.
  cr_cell_planes weighted[4];
  cr_cell_floats rates[4];
  cr_cell_floats depths[4]; // of corner 0, and of the others from it
  cr_cell_floats thickness;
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
  vdouble lowest_doubt = zero;
  vlong steep = {0}, careful = cells->unsafe, has_lowest = {0};
  UNROLL for (int v = 0; v < 3; v++) {
    const vlong rises = rates[v] > 1e-12;
    const vdouble factor = -1 / pick_double(rises, rates[v], vmin_double(rates[v], zero - 1e-12));
    const vdouble size = plane_size(sides[v], cells), error = size * vabs_double(factor);
    const vdouble doubt = pick_double(error > MAX_AMPLIFICATION, 2 + ROUNDING * error, zero);
    const cr_plane bound = plane_scaled(sides[v], factor);
    careful |= ~(size < MAX_AMPLIFICATION) | (rises & has_lowest);
    steep |= doubt > 0;
    has_lowest |= rises;
    lowest = plane_pick(rises, bound, lowest);
    lowest_doubt = pick_double(rises, doubt, lowest_doubt);
    plane_store(cell_setup->highest[v], first, plane_pick(rises, plane_constant(2), bound));
    store_floats(cell_setup->doubt[v], first, pick_double(rises, zero, doubt));
  }
  plane_store(cell_setup->lowest, first, lowest);
  store_floats(cell_setup->doubt[3], first, lowest_doubt);
  // A needle off the tile is no work at all.
  careful &= cells->unsafe | (cells->width * cells->height > 0);
  store_ints(cell_setup->treatment, first,
             pick_double(careful, splat_double(CAREFUL),
                         pick_double(steep, splat_double(STEEP), splat_double(PLAIN))));
}

static void set_up(const cr_batch *batch, int first, setup *cell_setup) {
  const cr_tetrahedra *tetrahedra = batch->piece->geometry;
  cr_projected cells;
  project_corners(batch->tile, tetrahedra->corners, 4, first, &cells, &cell_setup->footprints);
  cr_plane base[4], sides[3];
  vdouble rates[4], side_rates[3];
  find_coordinates(&cells, base, rates, sides, side_rates);
  store_bounds(&cells, sides, side_rates, first, cell_setup);

  cr_plane sum = base[0];
  vdouble sum_rate = rates[0], thickness = {0};
  UNROLL for (int v = 1; v < 4; v++) {
    const cr_plane weighted = plane_scaled(base[v], cells.weight[v]);
    const vdouble rate = rates[v] * cells.weight[v], depth = cells.depth[v] - cells.depth[0];
    plane_store(cell_setup->weighted[v - 1], first, weighted);
    store_floats(cell_setup->rates[v - 1], first, rate);
    store_floats(cell_setup->depths[v], first, depth);
    sum = plane_sum(sum, weighted);
    sum_rate += rate;
    thickness += rate * depth;
  }
  plane_store(cell_setup->weighted[3], first, sum);
  store_floats(cell_setup->rates[3], first, sum_rate);
  store_floats(cell_setup->depths[0], first, cells.depth[0] - batch->tile->nearest);
  store_floats(cell_setup->thickness, first, vabs_double(thickness));
  store_ints(cell_setup->reversed, first,
             pick_double(thickness < 0, splat_double(1), splat_double(0)));
}

static bool make_solid(cr_solid *solid, const cr_batch *batch, int cell) {
  if (!cr_solid_init(solid, batch, cell, 4))
    return false;
  for (int v = 0; v < 4; v++) {
    cr_solid_add_plane(solid, v == 0, v <= 1 ? 2 : 1, v == 3 ? 2 : 3, solid->corners[v]);
    const double *plane = solid->planes[v];
    const double height = cr_dot(plane, solid->corners[v]) + plane[3];
    if (!(height > 0))
      return false;
    for (int k = 0; k < 4 && v > 0; k++)
      solid->frame[v - 1][k] = plane[k] / height;
  }
  return true;
}

// Blocks that a cell meets. Finding them first and making segments later leaves both loops free
// of branches that could not be predicted.
typedef struct {
  vfloat ends[2];
  float x, y;
  int cell, block;
} hit;

typedef struct {
  hit hits[BATCH_SIZE];
  int count;
} hit_list;

static void make_segments_of_hits(const setup *cells, hit_list *list, cr_batch *batch) {
  if (batch->count + list->count > BATCH_SIZE)
    cr_batch_flush(batch);
  cr_segment *segment = batch->segments + batch->count;
  batch->count += list->count;
  for (const hit *h = list->hits, *end = h + list->count; h < end; h++, segment++) {
    const int cell = h->cell, reversed = cells->reversed[cell];
    const vfloat x = lane_x() + h->x, y = lane_y() + h->y;
    const vint meets = h->ends[1] > h->ends[0];
    const vfloat in = h->ends[reversed], out = h->ends[!reversed];
    const vfloat sum = plane_at(cells->weighted[3], cell, x, y);
    const vfloat sum_in = sum + in * cells->rates[3][cell];
    const vfloat sum_out = sum + out * cells->rates[3][cell];
    const vfloat both = reciprocal(sum_in * sum_out);
    const vfloat scale_in = keep(meets, both * sum_out), scale_out = keep(meets, both * sum_in);
    vfloat depth = splat(cells->depths[0][cell]);
    UNROLL for (int k = 0; k < 3; k++) {
      const vfloat weighted = plane_at(cells->weighted[k], cell, x, y);
      const vfloat entry = (weighted + in * cells->rates[k][cell]) * scale_in;
      segment->entry[k] = entry;
      segment->step[k] = (weighted + out * cells->rates[k][cell]) * scale_out - entry;
      depth += entry * cells->depths[k + 1][cell];
    }
    segment->depth = depth;
    segment->span = keep(meets, (h->ends[1] - h->ends[0]) * cells->thickness[cell] * both);
    segment->cell = cell;
    segment->block = h->block;
  }
  list->count = 0;
}

// `solid` is given for a cell with a steep bound.
ALWAYS_INLINE void find_hits(const setup *cells, int cell, const cr_solid *solid, hit_list *list,
                             cr_batch *batch) {
  const cr_footprints *footprints = &cells->footprints;
  const int columns = footprints->columns[cell], blocks = columns * footprints->rows[cell];
  const int across = batch->blocks_across;
  const int first_block = footprints->row[cell] * across + footprints->column[cell];
  int count = list->count;
  for (int i = 0, column = 0, row = 0; i < blocks; i++) {
    hit *h = &list->hits[count];
    h->x = (float)(column * BLOCK_WIDTH);
    h->y = (float)(row * BLOCK_HEIGHT);
    h->cell = cell;
    h->block = first_block + row * across + column;
    const vfloat x = lane_x() + h->x, y = lane_y() + h->y;
    const vfloat bounds[4] = {
        plane_at(cells->highest[0], cell, x, y), plane_at(cells->highest[1], cell, x, y),
        plane_at(cells->highest[2], cell, x, y), plane_at(cells->lowest, cell, x, y)};
    h->ends[0] = vmax(bounds[3], splat(0));
    h->ends[1] = vmin(vmin(bounds[0], bounds[1]), bounds[2]);
    bool doubtful = false;
    UNROLL for (int b = 0; b < 4; b++) doubtful |=
        solid && any_above(splat(cells->doubt[b][cell]), vabs(bounds[b]));
    if (doubtful)
      cr_solid_draw_block(solid, batch, footprints->column[cell] + column,
                          footprints->row[cell] + row);
    else
      count += any_above(h->ends[1], h->ends[0]);
    if (count == BATCH_SIZE) {
      list->count = count;
      make_segments_of_hits(cells, list, batch);
      count = 0;
    }
    const bool wraps = column + 1 == columns;
    row += wraps;
    column = (column + 1) & (wraps - 1);
  }
  list->count = count;
}

static void make_segments(cr_batch *batch) {
  const cr_view *view = batch->tile->view;
  const bool pushbroom = view->converges[0] != view->converges[1];
  setup cells;
  for (int first = 0; first < batch->piece->count && !pushbroom; first += HALF)
    set_up(batch, first, &cells);
  hit_list list;
  list.count = 0;
  for (int cell = 0; cell < batch->piece->count; cell++) {
    const int treatment = pushbroom ? CAREFUL : cells.treatment[cell];
    cr_solid solid;
    if (treatment == PLAIN)
      find_hits(&cells, cell, NULL, &list, batch);
    else if (treatment == STEEP && cells.footprints.rows[cell] && make_solid(&solid, batch, cell))
      find_hits(&cells, cell, &solid, &list, batch);
    else if (treatment == CAREFUL && make_solid(&solid, batch, cell))
      cr_solid_draw(&solid, batch);
  }
  make_segments_of_hits(&cells, &list, batch);
}

const cr_geometry cr_tetrahedra_geometry = {make_segments, cr_sample_polynomials};
