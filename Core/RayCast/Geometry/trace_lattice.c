// Geometry: a BCC lattice. Each reconstruction is a polynomial between some families of evenly
// spaced planes, so a ray is cut at those, and each stretch finds its cell from its middle.
#include "RayCast/Geometry/grid_walk.h"
#include "RayCast/Geometry/reconstruction.h"
#include "RayCast/Geometry/tracers.h"

#include "Common/vector.h"
#include "Scene/Images/lattice.h"

enum { MOST_FAMILIES = 9, STEPS_A_LEAP = 8 };
#define NUDGE 5e-4F // in edges: more than a place is ever rounded by

typedef struct {
  const cr_walk *rays;
  const cr_image *lattice;
  const float *presence;
  int family_count;
  vfloat at;
  vfloat lowest[3], highest[3]; // the grid's box, from the first cube
  vint origin;                  // the sample at that cube's first corner
  vint axis;                    // across the planes
  vfloat leans[2];              // of the line between two planes that a value is taken along
  vfloat crossings[MOST_FAMILIES], intervals[MOST_FAMILIES], taken[MOST_FAMILIES];
} progress;

// The planes lie where start + t slope is whole.
static void add_family(progress *way, vfloat start, vfloat slope) {
  const int family = way->family_count++;
  const vfloat behind = start - to_floats(floor_to_ints(start));
  way->intervals[family] = reciprocal(vabs(slope) + (float)(1 / NEVER));
  way->crossings[family] = pick(slope >= 0, 1 - behind, behind) * way->intervals[family];
  way->taken[family] = splat(0);
}

// The view's own direction decides, so that all rays see one field.
static void face_view(progress *way, const cr_view *view) {
  double dual[3][3], direction[3];
  (void)cr_dual_basis(way->lattice->grid.steps, dual);
  int axis = 0;
  for (int k = 0; k < 3; k++) {
    direction[k] = cr_dot(dual[k], view->rows[2]);
    axis = fabs(direction[k]) > fabs(direction[axis]) * (1 + 1e-9) ? k : axis;
  }
  way->axis = axis + (vint){0};
  for (int k = 0; k < 2; k++)
    way->leans[k] = splat(way->lattice->reconstruction != CR_SHEARED_TRILINEAR      ? 0
                          : direction[(axis + 1 + k) % 3] / direction[axis] > -1e-9 ? 1
                                                                                    : -1);
}

// A ray must not run along the planes that it takes its samples on.
static void face_rays(progress *way) {
  const vfloat *slope = way->rays->slope;
  const vint second = vabs(slope[1]) > vabs(slope[0]);
  way->axis =
      pick_ints(vabs(slope[2]) > vmax(vabs(slope[0]), vabs(slope[1])), 2 + (vint){0}, second & 1);
  UNROLL for (int k = 0; k < 2; k++) way->leans[k] =
      pick_axis(slope, way->axis, k + 1) / pick_axis(slope, way->axis, 0);
}

static void add_planes(progress *way, const cr_view *view) {
  const cr_reconstruction scheme = way->lattice->reconstruction;
  const vfloat *start = way->rays->start, *slope = way->rays->slope;
  if (scheme == CR_BILINEAR)
    face_rays(way);
  else
    face_view(way, view);
  const vfloat height = pick_axis(start, way->axis, 0), climb = pick_axis(slope, way->axis, 0);
  add_family(way, 2 * height, 2 * climb);
  const float density = scheme == CR_SHEARED_TRILINEAR ? 1 : 2;
  UNROLL for (int k = 0; k < 2; k++) if (scheme != CR_BILINEAR)
      add_family(way, density * pick_axis(start, way->axis, k + 1) - way->leans[k] * height,
                 density * pick_axis(slope, way->axis, k + 1) - way->leans[k] * climb);
}

static bool has_tetrahedra(const cr_image *lattice) {
  return lattice->reconstruction == CR_BARYCENTRIC || lattice->reconstruction == CR_BOX_SPLINE;
}

static void start_way(progress *way, const cr_view *view) {
  const cr_walk *rays = way->rays;
  way->origin = way->lattice->first + (vint){0};
  for (int k = 0; k < 3; k++) {
    way->origin += rays->first[k] * way->lattice->strides[k];
    way->lowest[k] = -to_floats(rays->first[k]);
    way->highest[k] = way->lowest[k] + (float)(way->lattice->grid.size[k] - 1);
  }
  if (!has_tetrahedra(way->lattice))
    add_planes(way, view);
  for (int family = 0; family < 6 && has_tetrahedra(way->lattice); family++) {
    const int a = family % 3, b = (a + 1) % 3;
    const float sign = family < 3 ? 1 : -1;
    add_family(way, rays->start[a] + sign * rays->start[b], rays->slope[a] + sign * rays->slope[b]);
  }
  for (int k = 0; k < 3 && way->presence; k++)
    add_family(way, rays->start[k], rays->slope[k]);
}

ALWAYS_INLINE void find_place(const progress *way, vfloat at, vfloat place[3]) {
  UNROLL for (int k = 0; k < 3; k++) place[k] =
      vmin(vmax(way->rays->start[k] + at * way->rays->slope[k], way->lowest[k]), way->highest[k]);
}

// From the grid's first.
ALWAYS_INLINE vint find_cube(const progress *way, const vfloat place[3], int k) {
  return floor_to_ints(vmin(place[k], way->highest[k] - 1)) + way->rays->first[k];
}

// Takes rays through the macrocells that miss the active ranges.
static void leap(const cr_segment_queue *queue, progress *way) {
  const cr_walk *rays = way->rays;
  vint leapt = {0};
  for (;;) {
    const vfloat nudge = NUDGE + 4 * FLT_EPSILON * way->at;
    vfloat place[3], exit = rays->end;
    find_place(way, way->at + nudge, place);
    vint macrocell = {0};
    UNROLL for (int k = 2; k >= 0; k--) {
      const vint along = find_cube(way, place, k) / CR_LATTICE_MACROCELL;
      macrocell = macrocell * way->lattice->macrocells[k] + along;
      const vint face = (along - (rays->slope[k] > 0)) * CR_LATTICE_MACROCELL - rays->first[k];
      const vfloat left = vmax(vabs(to_floats(face) - place[k]), nudge);
      exit = vmin(exit, way->at + nudge + left * rays->interval[k]);
    }
    const vint leaps =
        (way->at < rays->end) & ~ranges_overlap(queue->tile->active,
                                                gather(queue->leaf->macrocell_lows, macrocell),
                                                gather(queue->leaf->macrocell_highs, macrocell));
    if (!lanes_set(leaps))
      break;
    way->at = pick(leaps, exit, way->at);
    leapt |= leaps;
  }
  for (int f = 0; f < way->family_count && lanes_set(leapt); f++) {
    const vfloat passed = (way->at - way->crossings[f]) / way->intervals[f] + 1;
    way->taken[f] = pick(leapt, to_floats(to_ints(vmax(passed, splat(0)))), way->taken[f]);
  }
}

ALWAYS_INLINE void find_tetrahedron(const progress *way, const vfloat middle[3], vfloat length,
                                    cr_segment *segment) {
  const vfloat *start = way->rays->start, *slope = way->rays->slope;
  vfloat shares[3];
  segment->voxels = way->origin;
  UNROLL for (int k = 0; k < 3; k++) {
    const int a = (k + 1) % 3, b = (k + 2) % 3;
    const vint whole = floor_to_ints(middle[a] + middle[b]);
    shares[k] = middle[a] + middle[b] - to_floats(whole);
    segment->voxels += whole * (diagonal_stride(way->lattice, k) / 2);
    segment->entry[k] = start[a] + start[b] + (way->at * (slope[a] + slope[b]) - to_floats(whole));
    segment->step[k] = length * (slope[a] + slope[b]);
  }
  segment->turn = ((shares[0] >= shares[1]) & FIRST_OVER_SECOND) |
                  ((shares[0] >= shares[2]) & FIRST_OVER_THIRD) |
                  ((shares[1] >= shares[2]) & SECOND_OVER_THIRD);
}

ALWAYS_INLINE void find_squares(const progress *way, const vfloat middle[3], vfloat length,
                                cr_segment *segment) {
  const vint axis = way->axis, plane = floor_to_ints(2 * pick_axis(middle, axis, 0));
  const vfloat height = 2 * pick_axis(middle, axis, 0) - to_floats(plane);
  vint places[3] = {[2] = plane}, offset = {0};
  segment->turn = axis;
  UNROLL for (int k = 0; k < 2; k++) {
    const vfloat lower = 2 * pick_axis(middle, axis, k + 1) - height * way->leans[k];
    places[k] = 2 * floor_to_ints(0.5F * (lower - to_floats(plane & 1))) + (plane & 1);
    const vint ahead = way->lattice->reconstruction == CR_SHEARED_TRILINEAR
                           ? way->leans[k] > 0
                           : lower + way->leans[k] >= to_floats(places[k] + 1);
    segment->turn |= ahead & UPPER_AHEAD << k;
  }
  UNROLL for (int k = 0; k < 3; k++) {
    const vfloat slope = 2 * pick_axis(way->rays->slope, axis, k + 1);
    offset += places[k] * pick_stride(way->lattice->strides, axis, k + 1);
    segment->entry[k] =
        2 * pick_axis(way->rays->start, axis, k + 1) + (way->at * slope - to_floats(places[k]));
    segment->step[k] = length * slope;
  }
  segment->voxels = way->origin + offset / 2;
}

static void take_step(cr_segment_queue *queue, progress *way, int packet) {
  const cr_walk *rays = way->rays;
  vfloat nexts[MOST_FAMILIES], exit = rays->end, middle[3];
  for (int f = 0; f < way->family_count; f++)
    exit = vmin(exit, nexts[f] = way->crossings[f] + way->taken[f] * way->intervals[f]);
  exit = vmax(exit, way->at);
  for (int f = 0; f < way->family_count; f++)
    way->taken[f] += keep(nexts[f] <= exit, splat(1));
  const vfloat length = exit - way->at;
  find_place(way, way->at + 0.5F * length, middle);
  cr_segment *segment = queue_append(queue);
  segment->cell = 0;
  segment->packet = packet;
  segment->depth = rays->depth + way->at * rays->depth_unit;
  segment->span = length * rays->depth_unit;
  if (way->presence) {
    vint cube = {0};
    UNROLL for (int k = 2; k >= 0; k--) cube =
        cube * (way->lattice->grid.size[k] - 1) + find_cube(way, middle, k);
    segment->span *= gather(way->presence, cube);
  }
  if (has_tetrahedra(way->lattice))
    find_tetrahedron(way, middle, length, segment);
  else
    find_squares(way, middle, length, segment);
  way->at = exit;
}

static void walk_packet(cr_segment_queue *queue, const cr_walk *rays, int column, int row) {
  progress way = {rays, queue->leaf->geometry, queue->leaf->presence};
  start_way(&way, queue->tile->view);
  for (int steps = 0; any_above(rays->end, way.at) && queue_is_open(queue, column, row, 1, 1);
       steps++) {
    if (queue->tile->active && steps % STEPS_A_LEAP == 0)
      leap(queue, &way);
    take_step(queue, &way, row * queue->packets_across + column);
  }
}

static void make_segments(cr_segment_queue *queue) {
  cr_walk_packets(queue, walk_packet);
}

const cr_tracer cr_lattice_tracer = {make_segments, cr_sample_lattice, cr_slope_lattice,
                                     .in_order = true};
