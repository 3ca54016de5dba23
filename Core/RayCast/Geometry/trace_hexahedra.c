// Geometry: whole hexahedra, in floats on the screen. Scene/Cells/hexahedra.h says how twelve
// planes make the cell.
//
// s is the screen's depth above the cell's middle plane that looks largest, scaled to run from 0 to
// 1, so a thin cell loses no precision however it is tilted.
#include "RayCast/Geometry/draw_group.h"
#include "RayCast/Geometry/tracers.h"

#include "Common/vector.h"
#include "Scene/Cells/hexahedra.h"

// What a face's two planes do to a ray. Of two that differ, the one that it enters by is first.
enum { ENTER_BOTH, LEAVE_BOTH, ENTER_LEAVE, ENTER_EITHER, LEAVE_EITHER, LEAVE_ENTER };

typedef struct {
  cr_group_setup common;
  cr_cell_ints kinds[6], gap_faces, steep_planes;
  cr_cell_planes planes[12];
  cr_cell_floats
      error_bound[12]; // a ray is left to cr_clipper where a plane's s is smaller than this
} setup;

// The centre, then the axes, of one coordinate of the corners.
ALWAYS_INLINE void find_frame(const vdouble c[8], vdouble frame[4]) {
  const vdouble sums[4] = {c[0] + c[1], c[2] + c[3], c[4] + c[5], c[6] + c[7]};
  frame[0] = ((sums[0] + sums[1]) + (sums[2] + sums[3])) * 0.125;
  frame[1] = ((c[1] - c[0]) + (c[3] - c[2]) + (c[5] - c[4]) + (c[7] - c[6])) * 0.125;
  frame[2] = ((sums[1] - sums[0]) + (sums[3] - sums[2])) * 0.125;
  frame[3] = ((sums[2] - sums[0]) + (sums[3] - sums[1])) * 0.125;
}

// The screen's depth is the depth from corner 0 times the weight; it is base + s thickness.
ALWAYS_INLINE cr_plane find_levels(const cr_projected *cells, vdouble s[8], vdouble *thickness) {
  vdouble x[4], y[4], d[4], across = {0}, up = {0}, area = {0};
  UNROLL for (int v = 0; v < 8; v++) s[v] = (cells->depth[v] - cells->depth[0]) * cells->weight[v];
  find_frame(cells->x, x);
  find_frame(cells->y, y);
  find_frame(s, d);
  UNROLL for (int a = 1; a < 4; a++) {
    const int b = a % 3 + 1;
    const vdouble candidate = x[a] * y[b] - y[a] * x[b];
    const vlong larger = vabs_double(candidate) > vabs_double(area);
    area = pick_double(larger, candidate, area);
    across = pick_double(larger, d[a] * y[b] - y[a] * d[b], across);
    up = pick_double(larger, x[a] * d[b] - d[a] * x[b], up);
  }
  cr_plane base = plane_scaled((cr_plane){across, up}, 1 / area);
  vdouble low = splat_double(INFINITY), high = -low;
  UNROLL for (int v = 0; v < 8; v++) {
    s[v] -= base.x * cells->x[v] + base.y * cells->y[v];
    low = vmin_double(low, s[v]);
    high = vmax_double(high, s[v]);
  }
  base.one = low;
  *thickness = high - low;
  const vdouble inverse = 1 / *thickness;
  UNROLL for (int v = 0; v < 8; v++) s[v] = (s[v] - low) * inverse;
  return base;
}

// Local coordinates are affine in view coordinates. Returns the sign of the cell's turn on the
// screen.
ALWAYS_INLINE vlong store_coordinates(const cr_tile *tile, const cr_projected *cells, cr_plane base,
                                      vdouble thickness, int first, cr_interiors *interiors) {
  const bool cone = tile->view->converges[0];
  const vdouble first_depth = cells->depth[0], zero = {0};
  const vdouble inverse_depth = cone ? 1 / first_depth : zero;
  // View coordinates, sheared to put the footprint's first pixel on the axis, and scaled to pixels.
  vdouble corners[3][8], frame[3][4];
  UNROLL for (int v = 0; v < 8; v++) {
    corners[2][v] = cells->depth[v] - first_depth;
    corners[0][v] = cells->x[v] + cells->x[v] * (corners[2][v] * inverse_depth);
    corners[1][v] = cells->y[v] + cells->y[v] * (corners[2][v] * inverse_depth);
  }
  UNROLL for (int k = 0; k < 3; k++) find_frame(corners[k], frame[k]);
  vdouble dual[3][3];
  UNROLL for (int axis = 0; axis < 3; axis++) {
    const int a = (axis + 1) % 3 + 1, b = (axis + 2) % 3 + 1;
    UNROLL for (int k = 0; k < 3; k++) dual[axis][k] =
        frame[(k + 1) % 3][a] * frame[(k + 2) % 3][b] -
        frame[(k + 2) % 3][a] * frame[(k + 1) % 3][b];
  }
  const vdouble volume =
      dual[0][0] * frame[0][1] + dual[0][1] * frame[1][1] + dual[0][2] * frame[2][1];
  const vdouble inverse = 1 / volume;
  UNROLL for (int axis = 0; axis < 3; axis++) {
    const vdouble *row = dual[axis];
    const vdouble centre = row[0] * frame[0][0] + row[1] * frame[1][0] + row[2] * frame[2][0];
    const vdouble rate = (row[2] + centre * inverse_depth) * inverse;
    plane_store(interiors->weighted[axis], first,
                plane_sum(plane_scaled((cr_plane){row[0], row[1], -centre}, inverse),
                          plane_scaled(base, rate)));
    store_floats(interiors->rates[axis], first, rate * thickness);
    store_floats(interiors->depths[axis + 1], first, frame[2][axis + 1]);
  }
  plane_store(interiors->weighted[3], first,
              plane_sum(plane_constant(1), plane_scaled(base, -inverse_depth)));
  store_floats(interiors->rates[3], first, -thickness * inverse_depth);
  store_floats(interiors->depths[0], first, frame[2][0] + (first_depth - tile->nearest));
  store_floats(interiors->thickness, first, thickness);
  store_ints(interiors->reversed, first, zero);
  return volume < 0;
}

typedef struct {
  vdouble x, y, s;
} corner;

// s over the triangle a, a + u, a + v. `turns` is where that is counter-clockwise.
ALWAYS_INLINE cr_plane find_plane(corner a, corner u, corner v, vlong *turns) {
  const vdouble area = u.x * v.y - u.y * v.x;
  const vdouble across = u.s * v.y - u.y * v.s, up = u.x * v.s - u.s * v.x;
  const vdouble least = 1e-13 * (vabs_double(across) + vabs_double(up));
  *turns = area > 0;
  const vdouble inverse =
      1 / pick_double(*turns, vmax_double(area, least), vmin_double(area, -least));
  return (cr_plane){across * inverse, up * inverse, a.s - (across * a.x + up * a.y) * inverse};
}

static bool set_up(const cr_segment_queue *queue, int first, cr_group_setup *common) {
  setup *cell_setup = (setup *)common;
  const cr_group *hexahedra = queue->leaf->geometry;
  cr_projected cells;
  if (!project_corners(queue->tile, hexahedra->corners, 8, first, &cells, &common->footprints))
    return false;
  vdouble s[8], thickness, x[4], y[4];
  find_frame(cells.x, x);
  find_frame(cells.y, y);
  UNROLL for (int axis = 0; axis < 3; axis++)
      slab_store(&common->slabs[axis], first, x[axis + 1], y[axis + 1], &cells, 8);
  const cr_plane base = find_levels(&cells, s, &thickness);
  const vlong mirrored =
      store_coordinates(queue->tile, &cells, base, thickness, first, &common->interiors);

  vlong folds, steep = {0}, needle = {0}, gap_faces = {0};
  memcpy(&folds, hexahedra->details + first, sizeof folds);
  vdouble least_error = splat_double(INFINITY);
  for (int face = 0; face < 6; face++, folds >>= 1) {
    const vlong other = (folds & CR_OTHER_DIAGONAL) != 0, inwards = (folds & CR_FOLDS_INWARDS) != 0;
    corner c[4];
    UNROLL for (int i = 0; i < 4; i++) {
      const int v = cr_hexahedron_faces[face][i], next = cr_hexahedron_faces[face][(i + 1) % 4];
      c[i] = (corner){pick_double(other, cells.x[next], cells.x[v]),
                      pick_double(other, cells.y[next], cells.y[v]),
                      pick_double(other, s[next], s[v])};
      if (i > 0)
        c[i] = (corner){c[i].x - c[0].x, c[i].y - c[0].y, c[i].s - c[0].s};
    }
    vlong turns[2];
    const cr_plane planes[2] = {find_plane(c[0], c[1], c[2], &turns[0]),
                                find_plane(c[0], c[2], c[3], &turns[1])};
    const vlong leaves = turns[0] ^ mirrored, differ = turns[0] ^ turns[1];
    UNROLL for (int i = 0; i < 2; i++) {
      const cr_plane plane = plane_pick(leaves, planes[!i], planes[i]);
      const vdouble error = plane_size(plane, &cells);
      plane_store(cell_setup->planes[2 * face + i], first, plane);
      store_floats(cell_setup->error_bound[2 * face + i], first, error_bound_of(error));
      steep |= (error > MAX_AMPLIFICATION) & 1 << (2 * face + i);
      needle |= ~(error < 1e30);
      least_error = vmin_double(least_error, error);
    }
    const vlong kind = (differ & ENTER_LEAVE) + (~differ & leaves & LEAVE_BOTH) +
                       (inwards & (ENTER_EITHER - ENTER_BOTH));
    store_counts(cell_setup->kinds[face], first, kind);
    gap_faces |= differ & inwards & 1 << face;
  }
  // Local coordinates change by 2 across the cell, so they show how slender it is in its footprint.
  const cr_interiors *interiors = &common->interiors;
  vdouble slenderness = least_error;
  UNROLL for (int axis = 0; axis < 3; axis++) slenderness +=
      plane_size(plane_load(interiors->weighted[axis], first), &cells) / 4;
  needle |= ~(slenderness < MAX_AMPLIFICATION);
  store_counts(cell_setup->gap_faces, first, gap_faces);
  store_treatment(common, first, &cells, (steep | gap_faces) != 0, needle);
  store_counts(cell_setup->steep_planes, first, steep);
  return true;
}

// A ray leaves by one triangle of a face that folds inwards, and may come back by the other. That
// is left to cr_clipper; here the gap only shortens the stretch.
ALWAYS_INLINE unsigned close_gap(const setup *cells, int cell, int face, cr_run *run) {
  unsigned twice = 0;
  EACH_PACKET {
    const vfloat to = plane_at(cells->planes[2 * face], cell, run->x[i], run->y[i]);
    const vfloat from = plane_at(cells->planes[2 * face + 1], cell, run->x[i], run->y[i]);
    const vfloat low = run->low[i], high = run->high[i];
    twice |=
        (unsigned)((lanes_above(to, from) & lanes_above(from, low) & lanes_above(high, to)) != 0)
        << i;
    run->low[i] = pick(from <= low, vmax(low, to), low);
    run->high[i] = pick(to >= high, vmin(high, from), high);
  }
  return twice;
}

ALWAYS_INLINE void apply_face(const setup *cells, int cell, int face, cr_run *run) {
  vfloat a[RUN], b[RUN], *low = run->low, *high = run->high;
  EACH_PACKET {
    a[i] = plane_at(cells->planes[2 * face], cell, run->x[i], run->y[i]);
    b[i] = plane_at(cells->planes[2 * face + 1], cell, run->x[i], run->y[i]);
  }
  const int kind = cells->kinds[face][cell];
  if (kind == ENTER_BOTH) {
    EACH_PACKET low[i] = vmax(low[i], vmax(a[i], b[i]));
  } else if (kind == LEAVE_BOTH) {
    EACH_PACKET high[i] = vmin(high[i], vmin(a[i], b[i]));
  } else if (kind == ENTER_EITHER) {
    EACH_PACKET low[i] = vmax(low[i], vmin(a[i], b[i]));
  } else if (kind == LEAVE_EITHER) {
    EACH_PACKET high[i] = vmin(high[i], vmax(a[i], b[i]));
  } else if (kind == ENTER_LEAVE) {
    EACH_PACKET low[i] = vmax(low[i], a[i]);
    EACH_PACKET high[i] = vmin(high[i], b[i]);
  }
}

// Returns a bit for each packet in which a ray comes back.
ALWAYS_INLINE unsigned find_bounds(const setup *cells, int cell, cr_run *run) {
  EACH_PACKET {
    run->low[i] = splat(0);
    run->high[i] = splat(1);
  }
  UNROLL for (int face = 0; face < 6; face++) apply_face(cells, cell, face, run);
  unsigned twice = 0;
  for (unsigned rest = (unsigned)cells->gap_faces[cell]; rest; rest &= rest - 1)
    twice |= close_gap(cells, cell, __builtin_ctz(rest), run);
  return twice;
}

ALWAYS_INLINE void bound(const cr_group_setup *common, int cell, cr_run *run) {
  find_bounds((const setup *)common, cell, run);
}

ALWAYS_INLINE unsigned find_uncertain(const cr_group_setup *common, int cell, cr_run *run) {
  const setup *cells = (const setup *)common;
  unsigned uncertain = cells->gap_faces[cell] ? find_bounds(cells, cell, run) : 0;
  for (unsigned rest = (unsigned)cells->steep_planes[cell]; rest; rest &= rest - 1) {
    const int p = __builtin_ctz(rest);
    EACH_PACKET {
      const vfloat s = plane_at(cells->planes[p], cell, run->x[i], run->y[i]);
      uncertain |= (unsigned)any_above(splat(cells->error_bound[p][cell]), vabs(s)) << i;
    }
  }
  return uncertain;
}

static bool make_clipper(cr_clipper *clipper, const cr_segment_queue *queue, int cell) {
  if (!cr_clipper_init(clipper, queue, cell, 8))
    return false;
  const unsigned folds = (unsigned)((const cr_group *)queue->leaf->geometry)->details[cell];
  const cr_frame frame = cr_hexahedron_find_frame(clipper->corners);
  const double volume =
      6 * cr_tetrahedron_volume((const double[3]){0}, frame.axes[0], frame.axes[1], frame.axes[2]);
  cr_hexahedron_find_planes(clipper->corners, volume < 0, folds, clipper->planes);
  clipper->plane_count = 12;
  clipper->unions = folds / CR_FOLDS_INWARDS;
  for (int axis = 0; axis < 3; axis++) {
    double *row = clipper->frame[axis];
    cr_cross(frame.axes[(axis + 1) % 3], frame.axes[(axis + 2) % 3], row);
    for (int k = 0; k < 3; k++)
      row[k] /= volume;
    row[3] = -cr_dot(row, frame.origin);
  }
  return true;
}

ALWAYS_INLINE int count_terms(int degree) {
  return degree ? 8 : 1;
}

ALWAYS_INLINE void evaluate(const float *terms, const int degree, const vfloat (*u)[3],
                            const int count, vfloat *values) {
  (void)degree;
  UNROLL for (int n = 0; n < count; n++) values[n] = trilinear_at(terms, u[n]);
}

static void make_segments(cr_segment_queue *queue) {
  setup cells;
  draw_group(queue, &cells.common,
             (cr_group_method){3, false, set_up, bound, find_uncertain, make_clipper, count_terms,
                               evaluate});
}

ALWAYS_INLINE void sample_nodes(const cr_segment_queue *queue, const cr_leaf *group, int field,
                                int channel, const float *restrict nodes,
                                vfloat (*restrict samples)[QUEUE_SIZE], const int node_count) {
  for (int i = 0, count = queue->count; i < count; i++) {
    const cr_segment *segment = &queue->segments[i];
    const float *terms = group_terms(group, field, segment->cell, channel, 8);
    UNROLL for (int n = 0; n < node_count; n++) {
      vfloat u[3];
      UNROLL for (int k = 0; k < 3; k++) u[k] = segment->entry[k] + nodes[n] * segment->step[k];
      samples[n][i] = trilinear_at(terms, u);
    }
  }
}

static void sample_trilinear(const cr_segment_queue *queue, int field, int channel,
                             const float *nodes, int node_count, cr_node_values samples) {
  const cr_leaf group = *queue->leaf;
  if (group.degrees[field] == 0) {
    cr_sample_polynomials(queue, field, channel, nodes, node_count, samples);
    return;
  }
  int done = 0;
  for (; done + 4 <= node_count; done += 4)
    sample_nodes(queue, &group, field, channel, nodes + done, samples + done, 4);
  for (; done < node_count; done++)
    sample_nodes(queue, &group, field, channel, nodes + done, samples + done, 1);
}

static void slope_hexahedra(const cr_segment_queue *queue, const float *nodes, int node_count,
                            cr_node_values slopes[3]) {
  for (int i = 0; i < queue->count; i++) {
    const float *stored = group_terms(queue->leaf, CR_PRIMARY, queue->segments[i].cell, 0, 8);
    vfloat terms[8], slope[3];
    UNROLL for (int t = 0; t < 8; t++) terms[t] = splat(stored[t]);
    for (int n = 0; n < node_count; n++) {
      slope_trilinear(terms, &queue->segments[i], nodes[n], slope);
      UNROLL for (int k = 0; k < 3; k++) slopes[k][n][i] = slope[k];
    }
  }
}

const cr_tracer cr_hexahedra_tracer = {make_segments, sample_trilinear, slope_hexahedra,
                                       .reads_details = true};
