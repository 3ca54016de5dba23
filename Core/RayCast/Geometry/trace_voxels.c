// Geometry: an image of voxels, walked from face to face (Amanatides and Woo, 1987). Trilinear data
// is a cubic along each segment.
#include "RayCast/Geometry/grid_walk.h"
#include "RayCast/Geometry/tracers.h"
#include "Scene/Images/voxels.h"

// How far a packet's rays have come.
typedef struct {
  vfloat at, end;
  vfloat taken[3], room[3]; // faces crossed along each axis, and the most that may be
  vfloat signs[3];
} progress;

ALWAYS_INLINE vfloat face_after(const cr_walk *rays, int axis, vfloat taken) {
  return taken * rays->interval[axis] + rays->crossing[axis];
}

ALWAYS_INLINE vint voxel_along(const cr_walk *rays, const progress *way, int axis) {
  return rays->first[axis] + to_ints(way->taken[axis] * way->signs[axis]);
}

// Takes rays through the macrocells that miss the active ranges.
static void leap(const cr_segment_queue *queue, const cr_walk *rays, progress *way) {
  const cr_leaf *leaf = queue->leaf;
  const int *macrocells = ((const cr_image *)leaf->geometry)->macrocells;
  for (;;) {
    vint macrocell = {0};
    vfloat lasts[3], exit = way->end;
    UNROLL for (int k = 2; k >= 0; k--) {
      const vint voxel = voxel_along(rays, way, k), inner = voxel & (CR_MACROCELL - 1);
      macrocell = macrocell * macrocells[k] + voxel / CR_MACROCELL;
      const vint faces = inner ^ ((way->signs[k] > 0) & (CR_MACROCELL - 1));
      lasts[k] = vmin(way->taken[k] + to_floats(faces), way->room[k]);
      exit = vmin(exit, face_after(rays, k, lasts[k]));
    }
    const vint leaps = (way->at < way->end) &
                       ~ranges_overlap(queue->tile->active, gather(leaf->macrocell_lows, macrocell),
                                       gather(leaf->macrocell_highs, macrocell));
    if (!lanes_set(leaps))
      return;
    UNROLL for (int k = 0; k < 3; k++) {
      const vfloat passed = (exit - rays->crossing[k]) / rays->interval[k] + 1;
      const vfloat within = to_floats(to_ints(vmin(vmax(passed, way->taken[k]), lasts[k])));
      way->taken[k] =
          pick(leaps & (exit < way->end),
               pick(face_after(rays, k, lasts[k]) <= exit, lasts[k] + 1, within), way->taken[k]);
    }
    way->at = pick(leaps, vmax(exit, way->at), way->at);
  }
}

// What changes from voxel to voxel. It stays in registers.
typedef struct {
  vfloat at, taken[3], next[3];
  vint index, index_steps[3];
} stepper;

ALWAYS_INLINE stepper start_stepping(const cr_image *voxels, const cr_walk *rays,
                                     const progress *way) {
  const int *size = voxels->grid.size, strides[3] = {1, size[0], size[0] * size[1]};
  stepper self = {way->at};
  UNROLL for (int k = 0; k < 3; k++) {
    self.index += voxel_along(rays, way, k) * strides[k];
    self.index_steps[k] = to_ints(way->signs[k]) * strides[k];
    self.taken[k] = way->taken[k];
    self.next[k] = face_after(rays, k, self.taken[k]);
  }
  return self;
}

ALWAYS_INLINE vfloat find_exit(const stepper *self, const progress *way) {
  return vmax(vmin(vmin(self->next[0], self->next[1]), vmin(self->next[2], way->end)), self->at);
}

// The voxel's local coordinate where the rays have come as far as `at`.
ALWAYS_INLINE vfloat local_at(const stepper *self, const cr_walk *rays, const progress *way,
                              int axis, vfloat at) {
  return rays->start[axis] + (at * rays->slope[axis] - self->taken[axis] * way->signs[axis]);
}

ALWAYS_INLINE void step_to(stepper *self, const cr_walk *rays, const progress *way, vfloat exit) {
  const vint goes_on = exit < way->end;
  UNROLL for (int k = 0; k < 3; k++) {
    const vint crosses = goes_on & (self->next[k] <= exit);
    self->index += crosses & self->index_steps[k];
    self->taken[k] += keep(crosses, splat(1));
    self->next[k] = face_after(rays, k, self->taken[k]);
  }
  self->at = exit;
}

static void walk_steps(cr_segment_queue *queue, const cr_walk *rays, progress *way, int steps,
                       int packet) {
  const cr_image *voxels = queue->leaf->geometry;
  stepper self = start_stepping(voxels, rays, way);
  for (; steps > 0 && any_above(way->end, self.at); steps--) {
    const vfloat exit = find_exit(&self, way), length = exit - self.at;
    cr_segment *segment = queue_append(queue);
    segment->cell = 0;
    segment->packet = packet;
    segment->voxels = self.index;
    segment->depth = rays->depth + self.at * rays->depth_unit;
    segment->span = length * rays->depth_unit;
    if (queue->leaf->presence)
      segment->span *= gather(queue->leaf->presence, self.index);
    UNROLL for (int k = 0; k < 3; k++) {
      segment->entry[k] = local_at(&self, rays, way, k, self.at);
      segment->step[k] = length * rays->slope[k];
    }
    step_to(&self, rays, way, exit);
  }
  way->at = self.at;
  memcpy(way->taken, self.taken, sizeof self.taken);
}

// The values at the starts of a voxel's four edges along x, and their rises.
ALWAYS_INLINE void load_edges(const cr_image *voxels, const float *values, const int32_t *indices,
                              vfloat lows[4], vfloat rises[4]) {
  const size_t row = (size_t)voxels->grid.size[0], slice = row * (size_t)voxels->grid.size[1];
  UNROLL for (size_t edge = 0; edge < 4; edge++) {
    vfloat ends[2];
    gather_pairs(values + (edge & 1) * row + (edge >> 1) * slice, indices, ends);
    lows[edge] = ends[0];
    rises[edge] = ends[1] - ends[0];
  }
}

// Where every voxel is present, so that none has a NaN. A cubic's mean is its value at the middle,
// plus a 24th of its second derivative there.
static void integrate_steps(cr_segment_queue *queue, const cr_walk *rays, const progress *way,
                            vfloat sums[2]) {
  const cr_image *voxels = queue->leaf->geometry;
  const float *values = queue->leaf->terms[CR_PRIMARY];
  vfloat twists[3], sum = {0};
  UNROLL for (int k = 0; k < 3; k++) twists[k] =
      rays->slope[(k + 1) % 3] * rays->slope[(k + 2) % 3] * (1.0F / 12);
  for (stepper self = start_stepping(voxels, rays, way); any_above(way->end, self.at);) {
    struct {
      vfloat length, u[3];
      int32_t indices[LANES];
    } steps[QUEUE_SIZE];
    int count = 0;
    for (; count < QUEUE_SIZE && any_above(way->end, self.at); count++) {
      const vfloat exit = find_exit(&self, way), middle = 0.5F * (self.at + exit);
      steps[count].length = exit - self.at;
      UNROLL for (int k = 0; k < 3; k++) steps[count].u[k] = local_at(&self, rays, way, k, middle);
      memcpy(steps[count].indices, &self.index, sizeof self.index);
      step_to(&self, rays, way, exit);
    }
    vfloat part = {0};
    for (int i = 0; i < count; i++) {
      const vfloat *u = steps[i].u, length = steps[i].length;
      vfloat edges[4], rises[4];
      load_edges(voxels, values, steps[i].indices, edges, rises);
      UNROLL for (int edge = 0; edge < 4; edge++) edges[edge] += u[0] * rises[edge];
      const vfloat by_y[2] = {edges[1] - edges[0], edges[3] - edges[2]}, by_yz = by_y[1] - by_y[0];
      const vfloat by_xy = rises[1] - rises[0], by_xyz = rises[3] - rises[2] - by_xy;
      const vfloat value = edges[0] + u[1] * by_y[0] + u[2] * (edges[2] - edges[0] + u[1] * by_yz);
      const vfloat bend = by_yz * twists[0] + (rises[2] - rises[0] + u[1] * by_xyz) * twists[1] +
                          (by_xy + u[2] * by_xyz) * twists[2];
      part += length * (value + length * length * bend);
    }
    sum += part;
  }
  sums[0] += (way->end - way->at) * rays->depth_unit;
  sums[1] += sum * rays->depth_unit;
}

static void walk_packet(cr_segment_queue *queue, const cr_walk *rays, int column, int row) {
  const cr_image *voxels = queue->leaf->geometry;
  const int *size = voxels->grid.size;
  const int packet = row * queue->packets_across + column;
  progress way = {.end = rays->end};
  UNROLL for (int k = 0; k < 3; k++) {
    const vint forward = rays->slope[k] > 0;
    way.signs[k] = pick(forward, splat(1), splat(-1));
    way.room[k] =
        to_floats((forward & (size[k] - 2 - rays->first[k])) | (~forward & rays->first[k]));
    // Rounding must not take a ray through the grid's last face.
    way.end = vmin(way.end, face_after(rays, k, way.room[k]) * (1 - 2 * FLT_EPSILON));
  }
  way.end = vmax(way.end, way.at);
  if (queue->accumulator && queue->leaf->degrees[CR_PRIMARY] && !queue->leaf->presence) {
    integrate_steps(queue, rays, &way, queue->accumulator->packets + 2 * (size_t)packet);
    return;
  }
  while (any_above(way.end, way.at) && queue_is_open(queue, column, row, 1, 1)) {
    if (queue->tile->active)
      leap(queue, rays, &way);
    walk_steps(queue, rays, &way, queue->tile->active ? CR_MACROCELL : INT32_MAX, packet);
  }
}

static void make_segments(cr_segment_queue *queue) {
  cr_walk_packets(queue, walk_packet);
}

static void sample_voxels(const cr_segment_queue *queue, int field, int channel, const float *nodes,
                          int node_count, cr_node_values samples) {
  const cr_image *voxels = queue->leaf->geometry;
  const float *values = queue->leaf->terms[field] + (size_t)channel * voxels->point_count;
  for (int i = 0; i < queue->count; i++) {
    const cr_segment *segment = &queue->segments[i];
    if (queue->leaf->degrees[field] == 0) {
      const vfloat value = without_nan(gather(values, segment->voxels), voxels->fill);
      for (int n = 0; n < node_count; n++)
        samples[n][i] = value;
      continue;
    }
    vfloat low[4], rise[4];
    load_edges(voxels, values, (const int32_t *)&segment->voxels, low, rise);
    for (int n = 0; n < node_count; n++) {
      vfloat u[3], edges[4];
      UNROLL for (int k = 0; k < 3; k++) u[k] = segment->entry[k] + nodes[n] * segment->step[k];
      UNROLL for (int edge = 0; edge < 4; edge++) edges[edge] = low[edge] + u[0] * rise[edge];
      const vfloat bottom = edges[0] + u[1] * (edges[1] - edges[0]);
      const vfloat top = edges[2] + u[1] * (edges[3] - edges[2]);
      samples[n][i] = without_nan(bottom + u[2] * (top - bottom), voxels->fill);
    }
  }
}

static void slope_voxels(const cr_segment_queue *queue, const float *nodes, int node_count,
                         cr_node_values slopes[3]) {
  const cr_image *voxels = queue->leaf->geometry;
  const size_t row = (size_t)voxels->grid.size[0], slice = row * (size_t)voxels->grid.size[1];
  for (int i = 0; i < queue->count; i++) {
    vfloat terms[8], slope[3];
    UNROLL for (size_t edge = 0; edge < 4; edge++)
        gather_pairs(queue->leaf->terms[CR_PRIMARY] + (edge & 1) * row + (edge >> 1) * slice,
                     (const int32_t *)&queue->segments[i].voxels, terms + 2 * edge);
    find_trilinear_terms(terms);
    for (int n = 0; n < node_count; n++) {
      slope_trilinear(terms, &queue->segments[i], nodes[n], slope);
      UNROLL for (int k = 0; k < 3; k++) slopes[k][n][i] = without_nan(slope[k], 0);
    }
  }
}

const cr_tracer cr_voxels_tracer = {make_segments, sample_voxels, slope_voxels, .in_order = true};
