// A BCC lattice between its samples: the four schemes of Mattausch, and the quintic box spline.
#include "RayCast/Geometry/reconstruction.h"

#include "RayCast/Geometry/grid_walk.h"
#include "RayCast/Geometry/tracers.h"

// The value, or the three slopes, at some nodes of one segment.
typedef struct {
  const cr_image *lattice;
  const float *values, *nodes;
  int node_count;
  const cr_active_ranges *active; // optional: any value will do that it keeps out as well
} request;
typedef vfloat results[MAX_NODES][3];

// A tetrahedron's local coordinates, from the largest to the smallest.
typedef struct {
  vint firsts[2], lasts[2]; // where coordinate 0, or 1, is that
  vint strides[3];
  vfloat entry[3], step[3];
} ranking;

ALWAYS_INLINE void rank(const ranking *order, const vfloat local[3], vfloat ranked[3]) {
  ranked[0] = pick(order->firsts[0], local[0], pick(order->firsts[1], local[1], local[2]));
  ranked[2] = pick(order->lasts[0], local[0], pick(order->lasts[1], local[1], local[2]));
  ranked[1] = pick(order->firsts[0] | order->lasts[0],
                   pick(order->firsts[1] | order->lasts[1], local[2], local[1]), local[0]);
}

ALWAYS_INLINE ranking find_ranking(const cr_image *lattice, const cr_segment *segment) {
  const vint ab = (segment->turn & FIRST_OVER_SECOND) != 0;
  const vint ac = (segment->turn & FIRST_OVER_THIRD) != 0;
  const vint bc = (segment->turn & SECOND_OVER_THIRD) != 0;
  ranking order = {{ab & ac, ~ab & bc}, {~ab & ~ac, ab & ~bc}};
  vfloat strides[3], ranked[3];
  UNROLL for (int k = 0; k < 3; k++) strides[k] =
      (vfloat)(diagonal_stride(lattice, k) / 2 + (vint){0});
  rank(&order, strides, ranked);
  UNROLL for (int k = 0; k < 3; k++) order.strides[k] = (vint)ranked[k];
  rank(&order, segment->entry, order.entry);
  rank(&order, segment->step, order.step);
  return order;
}

// In place, from slopes by rank to those along the grid's axes.
ALWAYS_INLINE void unrank_slopes(const ranking *order, vfloat slopes[3]) {
  const vfloat sum = slopes[0] + slopes[1] + slopes[2];
  vfloat local[2];
  UNROLL for (int k = 0; k < 2; k++) local[k] =
      pick(order->firsts[k], slopes[0], pick(order->lasts[k], slopes[2], slopes[1]));
  slopes[0] = sum - local[0];
  slopes[1] = sum - local[1];
  slopes[2] = local[0] + local[1];
}

ALWAYS_INLINE void barycentric(const request *asked, const cr_segment *segment, results found,
                               const bool slopes) {
  const ranking order = find_ranking(asked->lattice, segment);
  vint index = segment->voxels;
  vfloat last = gather(asked->values, index), start = last, climb = {0}, rises[3];
  UNROLL for (int k = 0; k < 3; k++) {
    const vfloat next = gather(asked->values, index += order.strides[k]);
    rises[k] = next - last;
    start += order.entry[k] * rises[k];
    climb += order.step[k] * rises[k];
    last = next;
  }
  if (slopes)
    unrank_slopes(&order, rises);
  for (int n = 0; n < asked->node_count; n++)
    UNROLL for (int k = 0; k < 1 + 2 * slopes; k++) found[n][k] =
        slopes ? rises[k] : start + asked->nodes[n] * climb;
}

// The box spline has each diagonal twice. Three of them make the trilinear field of the sheared
// cubes, and the fourth takes its mean along (1, 1, 1) with the weight 1 - |t|. That line passes
// through seven cubes.
enum { CUBES = 7 };
static const int cube_origins[CUBES][3] = {{1, 1, 1},  {1, 1, 0},   {1, 0, 0},   {0, 0, 0},
                                           {0, 0, -1}, {0, -1, -1}, {-1, -1, -1}};

// Each cube has a face of the one before.
ALWAYS_INLINE void gather_cubes(const float *values, vint first, const vint strides[3],
                                vfloat cubes[CUBES][8]) {
  UNROLL for (int cube = 0; cube < CUBES; cube++) UNROLL for (int v = 0; v < 8; v++) {
    const int shared = cube ? 4 >> (cube - 1) % 3 : 0;
    vint index = first;
    UNROLL for (int k = 0; k < 3; k++) index += (cube_origins[cube][k] + (v >> k & 1)) * strides[k];
    cubes[cube][v] = v & shared ? cubes[cube - 1][v - shared] : gather(values, index);
  }
}

ALWAYS_INLINE bool is_kept_out(const cr_active_ranges *active, const vfloat cubes[CUBES][8],
                               vint meets) {
  vfloat low = cubes[0][0], high = low, sum = {0};
  UNROLL for (int cube = 0; cube < CUBES; cube += 2) UNROLL for (int v = 0; v < 8; v++) {
    low = vmin(low, cubes[cube][v]);
    high = vmax(high, cubes[cube][v]);
    sum += cubes[cube][v];
  }
  return !lanes_set(meets & (ranges_overlap(active, low, high) | ~(vabs(sum) < INFINITY)));
}

// Gauss's three nodes are exact for it.
ALWAYS_INLINE void add_stretch(const vfloat t[8], const vfloat local[3], vfloat from, vfloat to,
                               const float side, vfloat sums[3], const bool slopes) {
  static const float nodes[3] = {0.1127016654F, 0.5F, 0.8872983346F};
  static const float weights[3] = {5.0F / 18, 8.0F / 18, 5.0F / 18};
  vfloat part[3] = {0};
  UNROLL for (int g = 0; g < 3; g++) {
    const vfloat along = from + nodes[g] * (to - from), weight = weights[g] * (1 - side * along);
    const vfloat u[3] = {local[0] - along, local[1] - along, local[2] - along};
    vfloat found[3] = {(t[0] + t[1] * u[0] + (t[2] + t[3] * u[0]) * u[1]) +
                       (t[4] + t[5] * u[0] + (t[6] + t[7] * u[0]) * u[1]) * u[2]};
    if (slopes)
      find_trilinear_slopes(t, u, found);
    UNROLL for (int k = 0; k < 1 + 2 * slopes; k++) part[k] += weight * found[k];
  }
  UNROLL for (int k = 0; k < 1 + 2 * slopes; k++) sums[k] += (to - from) * part[k];
}

ALWAYS_INLINE void box_spline(const request *asked, const cr_segment *segment, results found,
                              const bool slopes) {
  const ranking order = find_ranking(asked->lattice, segment);
  vfloat cubes[CUBES][8];
  gather_cubes(asked->values, segment->voxels, order.strides, cubes);
  const bool hidden = asked->active && is_kept_out(asked->active, cubes, segment->span > 0);
  // Taking the base out keeps a constant exact.
  const vfloat base = cubes[CUBES / 2][0];
  for (int cube = 0; cube < CUBES && !hidden; cube++) {
    find_trilinear_terms(cubes[cube]);
    cubes[cube][0] -= base;
  }
  for (int n = 0; n < asked->node_count; n++) {
    vfloat u[3], sums[3] = {0};
    UNROLL for (int k = 0; k < 3; k++) u[k] = order.entry[k] + asked->nodes[n] * order.step[k];
    const vfloat ends[CUBES + 2] = {splat(-1), u[2] - 1, u[1] - 1, u[0] - 1, splat(0),
                                    u[2],      u[1],     u[0],     splat(1)};
    for (int stretch = 0; stretch <= CUBES && !hidden; stretch++) {
      const int cube = stretch - (stretch > CUBES / 2);
      vfloat local[3];
      UNROLL for (int k = 0; k < 3; k++) local[k] = u[k] - (float)cube_origins[cube][k];
      add_stretch(cubes[cube], local, ends[stretch], ends[stretch + 1],
                  stretch > CUBES / 2 ? 1 : -1, sums, slopes);
    }
    if (slopes)
      unrank_slopes(&order, sums);
    UNROLL for (int k = 0; k < 1 + 2 * slopes; k++) found[n][k] = slopes ? sums[k] : base + sums[0];
  }
}

// Three schemes are bilinear in two planes, and linear along a line between those. The line is the
// ray, the planes' normal, or a diagonal.
ALWAYS_INLINE void between_planes(const request *asked, const cr_segment *segment, results found,
                                  const bool slopes) {
  const cr_reconstruction scheme = asked->lattice->reconstruction;
  const vint axis = segment->turn & ACROSS_AXIS;
  const vfloat climb = keep(vabs(segment->step[2]) > 1e-30F, reciprocal(segment->step[2]));
  vint strides[2], to_upper = pick_stride(asked->lattice->strides, axis, 0);
  vfloat shifts[2], leans[2], squares[2][4];
  UNROLL for (int k = 0; k < 2; k++) {
    const vint ahead = (segment->turn & UPPER_AHEAD << k) != 0;
    strides[k] = pick_stride(asked->lattice->strides, axis, k + 1);
    to_upper += pick_ints(ahead, strides[k], -strides[k]);
    shifts[k] = pick(ahead, splat(1), splat(-1));
    leans[k] = scheme == CR_BILINEAR            ? segment->step[k] * climb
               : scheme == CR_SHEARED_TRILINEAR ? shifts[k]
                                                : splat(0);
  }
  UNROLL for (int plane = 0; plane < 2; plane++) {
    const vint first = segment->voxels + plane * (to_upper / 2);
    vfloat *t = squares[plane];
    t[0] = gather(asked->values, first);
    t[1] = gather(asked->values, first + strides[0]) - t[0];
    t[2] = gather(asked->values, first + strides[1]) - t[0];
    t[3] = gather(asked->values, first + strides[0] + strides[1]) - t[0] - t[1] - t[2];
  }
  for (int n = 0; n < asked->node_count; n++) {
    const vfloat height = segment->entry[2] + asked->nodes[n] * segment->step[2];
    vfloat values[2], local[3] = {0};
    UNROLL for (int plane = 0; plane < 2; plane++) {
      // What is linear along a ray has one gradient.
      const vfloat *t = squares[plane], share = scheme == CR_BILINEAR ? splat(0.5F)
                                                : plane               ? height
                                                                      : 1 - height;
      vfloat u[2];
      UNROLL for (int k = 0; k < 2; k++) u[k] =
          0.5F * (segment->entry[k] + asked->nodes[n] * segment->step[k] +
                  ((float)plane - height) * leans[k] - (plane ? shifts[k] : splat(0)));
      values[plane] = t[0] + (t[1] * u[0] + (t[2] + t[3] * u[0]) * u[1]);
      UNROLL for (int k = 0; k < 2; k++) local[k + 1] += share * (t[k + 1] + t[3] * u[!k]);
    }
    local[0] = 2 * (values[1] - values[0]) - local[1] * leans[0] - local[2] * leans[1];
    UNROLL for (int k = 0; k < 1 + 2 * slopes; k++) found[n][k] =
        slopes ? pick_axis(local, (3 - axis) & (axis != 0), k)
               : values[0] + height * (values[1] - values[0]);
  }
}

ALWAYS_INLINE void reconstruct(const cr_segment_queue *queue, const request *asked,
                               cr_node_values *targets, const bool slopes) {
  const cr_reconstruction scheme = asked->lattice->reconstruction;
  for (int i = 0; i < queue->count; i++) {
    results found;
    if (scheme == CR_BARYCENTRIC)
      barycentric(asked, &queue->segments[i], found, slopes);
    else if (scheme == CR_BOX_SPLINE)
      box_spline(asked, &queue->segments[i], found, slopes);
    else
      between_planes(asked, &queue->segments[i], found, slopes);
    for (int n = 0; n < asked->node_count; n++)
      UNROLL for (int k = 0; k < 1 + 2 * slopes; k++) targets[k][n][i] =
          without_nan(found[n][k], slopes ? 0 : asked->lattice->fill);
  }
}

void cr_sample_lattice(const cr_segment_queue *queue, int field, int channel, const float *nodes,
                       int node_count, cr_node_values samples) {
  const cr_image *lattice = queue->leaf->geometry;
  const request asked = {lattice,
                         queue->leaf->terms[field] + (size_t)channel * lattice->point_count, nodes,
                         node_count, field == CR_PRIMARY ? queue->tile->active : NULL};
  reconstruct(queue, &asked, (cr_node_values *)samples, false);
}

void cr_slope_lattice(const cr_segment_queue *queue, const float *nodes, int node_count,
                      cr_node_values slopes[3]) {
  const request asked = {queue->leaf->geometry, queue->leaf->terms[CR_PRIMARY], nodes, node_count,
                         queue->tile->active};
  reconstruct(queue, &asked, slopes, true);
}
