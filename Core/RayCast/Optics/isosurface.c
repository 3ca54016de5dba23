// Optics: the places where rays meet isovalues, lit by the gradient there. Scene/Look/root_bounds.h
// says why no ray slips through.
#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/optics.h"
#include "RayCast/Optics/ray_polynomial.h"
#include "RayCast/Optics/roots.h"

#include "Scene/Look/root_bounds.h"
#include "Scene/leaf.h"

// A crossing is a fragment whose span is the error bound about its depth.
typedef struct {
  vfloat depth, span;
  vfloat level; // its isovalue's number
  vfloat gradient[3];
} crossing;
enum { WIDTH = FRAGMENT_WIDTH(crossing) };

typedef struct {
  crossing nearest; // of opaque surfaces
  cr_fragments fragments;
} packet_state;

typedef struct {
  cr_segment_queue queue;
  // Crossings wait here for their gradients, as segments of no length.
  cr_segment_queue probes;
  crossing waiting[QUEUE_SIZE];
  const cr_isovalues *isovalues;
  bool opaque;
  bool in_order; // segments come from near to far
  double data_to_eye[3][3];
  cr_ray_polynomial polynomial;
  packet_state packets[];
} finder;

// One segment.
typedef struct {
  const cr_segment *segment;
  vpolynomial field;
  vint meets;
  vfloat noise, jump, overhang, farthest_probe; // the last two in x
} trace;

static void keep_crossing(finder *self, int packet, const crossing *found) {
  packet_state *state = &self->packets[packet];
  crossing *nearest = &state->nearest; // it has the depth already
  const vint meets = found->span != 0;
  if (self->opaque) {
    nearest->span = pick(meets, found->span, nearest->span);
    nearest->level = pick(meets, found->level, nearest->level);
    for (int k = 0; k < 3; k++)
      nearest->gradient[k] = pick(meets, found->gradient[k], nearest->gradient[k]);
  } else if (self->queue.status == CR_OK) {
    self->queue.status = fragments_add(&state->fragments, found, 1, WIDTH, self->queue.report);
  }
}

static void flush_probes(finder *self) {
  cr_segment_queue *probes = &self->probes;
  cr_node_values slopes[3];
  probes->leaf = self->queue.leaf;
  self->queue.slope(probes, (const float[1]){0}, 1, slopes);
  float frame[3][3];
  for (int i = 0, known = -1; i < probes->count; i++) {
    const int cell = probes->segments[i].cell;
    if (cell != known)
      cr_leaf_gradients(probes->leaf, known = cell, self->data_to_eye, frame);
    const vfloat local[3] = {slopes[0][0][i], slopes[1][0][i], slopes[2][0][i]};
    const vfloat scale = reciprocal(vabs(local[0]) + vabs(local[1]) + vabs(local[2]) + 1e-30F);
    for (int k = 0; k < 3; k++)
      self->waiting[i].gradient[k] =
          scale * (frame[0][k] * local[0] + frame[1][k] * local[1] + frame[2][k] * local[2]);
    keep_crossing(self, probes->segments[i].packet, &self->waiting[i]);
  }
  probes->count = 0;
}

static void add_crossing(finder *self, const trace *ray, int level, vfloat x, vint crosses) {
  const cr_segment *segment = ray->segment;
  vfloat *nearest = &self->packets[segment->packet].nearest.depth;
  if (!lanes_set(crosses))
    return;
  // A root outside the segment keeps its place, so that rounding never chooses between two cells.
  const vjet jet = polynomial_at(&ray->field, x);
  const vfloat beyond =
      keep(vabs(x) == 1, (self->isovalues->levels[level][3] - jet.value) * reciprocal(jet.slope));
  const vfloat root = x + vmin(vmax(beyond, -ray->overhang), ray->overhang);
  const vfloat depth = segment->depth + (0.5F + 0.5F * root) * segment->span;
  crosses &= depth < *nearest;
  if (self->queue.tile->view->starts) {
    crosses &= depth < self->queue.ends[segment->packet];
    crosses &= self->opaque ? depth >= self->queue.starts[segment->packet] : crosses;
  }
  if (!lanes_set(crosses))
    return;
  if (self->opaque)
    *nearest = pick(crosses, depth, *nearest);
  if (self->probes.count == QUEUE_SIZE)
    flush_probes(self);
  const vfloat reach = ray->overhang + vmin(find_reach(jet.slope, jet.bend, ray->noise + ray->jump),
                                            100 * ray->farthest_probe);
  crossing *found = &self->waiting[self->probes.count];
  found->depth = depth;
  found->span =
      keep(crosses, 0.5F * reach * segment->span + CR_DEPTH_NOISE * vabs(depth) + FLT_MIN);
  found->level = splat((float)level);

  // A double root has no gradient, but there is one just before it.
  x -= vmin(find_reach(jet.slope, jet.bend, ray->noise), ray->farthest_probe);
  cr_segment *probe = &self->probes.segments[self->probes.count++];
  *probe = *segment;
  for (int k = 0; k < 3; k++)
    probe->entry[k] += keep(crosses, 0.5F + 0.5F * x) * segment->step[k];
}

// At x = `end`, which is -1 or 1: whether the value lies just outside the segment.
ALWAYS_INLINE vint lies_outside(const trace *ray, float value, float end) {
  const vjet jet = polynomial_at(&ray->field, splat(end));
  const vint approaches = (jet.value < value) == (end * jet.slope > 0);
  return vabs(jet.value - value) <=
         ray->noise + keep(approaches, ray->jump + ray->overhang * vabs(jet.slope));
}

static void cross_level(finder *self, const trace *ray, int level, const vfloat *places,
                        int stretches) {
  const float value = self->isovalues->levels[level][3];
  add_crossing(self, ray, level, places[0], ray->meets & lies_outside(ray, value, -1));
  vfloat excess = polynomial_at(&ray->field, places[0]).value - value;
  for (int i = 1; i <= stretches; i++) {
    const vint was_below = excess < 0;
    excess = polynomial_at(&ray->field, places[i]).value - value;
    const vint crosses = ray->meets & (was_below ^ (excess < 0));
    const vint touches =
        ray->meets & (i < stretches ? vabs(excess) <= ray->noise : lies_outside(ray, value, 1));
    vfloat x = places[i];
    if (lanes_set(crosses))
      x = pick(crosses, find_root(&ray->field, value, places[i - 1], x, crosses), x);
    add_crossing(self, ray, level, x, crosses | touches);
  }
}

static void cross_segment(finder *self, int i) {
  const cr_segment *segment = &self->queue.segments[i];
  const cr_error_bounds errors = cr_error_bounds_of(self->queue.leaf, segment->cell);
  const int degree = self->polynomial.degree;
  const vfloat middle = self->polynomial.powers[0][i],
               swing = ray_polynomial_swing(&self->polynomial, i);
  const vfloat *step = segment->step;
  const vfloat unit = 2 * reciprocal(vabs(step[0]) + vabs(step[1]) + vabs(step[2]) + 1e-4F);
  trace ray;
  ray.segment = segment;
  ray.meets = (segment->span > 0) & (swing > 0) &
              (segment->depth < self->packets[segment->packet].nearest.depth);
  ray.noise = find_noise(middle, swing, degree, errors.noise);
  ray.jump = splat(errors.jump);
  ray.overhang = errors.overhang * unit;
  ray.farthest_probe = CR_FARTHEST_PROBE * unit;
  const vfloat reach = swing + swing * (float)degree * ray.overhang + ray.noise + ray.jump;

  vfloat places[MAX_NODES];
  for (int level = 0, stretches = 0; level < self->isovalues->count; level++) {
    if (!lanes_set(ray.meets & (vabs(middle - self->isovalues->levels[level][3]) <= reach)))
      continue;
    if (!stretches) {
      ray.field.degree = degree;
      for (int p = 0; p <= degree; p++)
        ray.field.powers[p] = self->polynomial.powers[p][i];
      stretches = find_turns(&ray.field, ray.meets, places);
    }
    cross_level(self, &ray, level, places, stretches);
  }
}

static void record(cr_segment_queue *queue) {
  finder *self = (finder *)queue;
  int kept = 0;
  for (int i = 0; i < queue->count; i++) {
    const cr_segment *segment = &queue->segments[i];
    const vfloat nearest = self->packets[segment->packet].nearest.depth;
    if (cr_has_slope(queue->leaf, queue->segments[i].cell) &&
        lanes_set((segment->span > 0) & (segment->depth < nearest)))
      queue->segments[kept++] = *segment;
  }
  queue->count = kept;
  if (!kept)
    return;
  cr_ray_polynomial_find(&self->polynomial, queue, CR_PRIMARY);
  for (int i = 0; i < kept; i++) {
    const int packet = queue->segments[i].packet;
    cross_segment(self, i);
    if (!any_above(self->packets[packet].nearest.depth,
                   splat(self->in_order ? FLT_MAX : queue->least_depth)))
      queue_close(queue, packet);
  }
  if (self->probes.count)
    flush_probes(self);
}

// The rows are in order.
static void paint(const finder *self, int packet, const crossing *rows, int count,
                  const cr_framebuffer *framebuffer) {
  const cr_tile *tile = self->queue.tile;
  vfloat ray[3], levels[4] = {0};
  crossing last = {.level = splat(-1)};
  cr_packet_rays(tile, packet, ray);
  const vfloat scale = reciprocal(vsqrt(vdot(ray, ray)));
  for (int k = 0; k < 3; k++)
    ray[k] *= scale;
  for (; count > 0 && any_above(splat(1 - CR_OPAQUE), levels[3]); count--, rows++) {
    const vint is_new = (rows->span != 0) & ((rows->level != last.level) |
                                             (rows->depth - last.depth > rows->span + last.span));
    if (!lanes_set(is_new))
      continue;
    last = (crossing){pick(is_new, rows->depth, last.depth), pick(is_new, rows->span, last.span),
                      pick(is_new, rows->level, last.level)};
    const cr_shade light = cr_shade_find(&framebuffer->look->lighting, rows->gradient, ray);
    const vint shows =
        tile->view->starts ? is_new & (rows->depth >= self->queue.starts[packet]) : is_new;
    const vfloat weight = keep(shows, self->isovalues->opacity * (1 - levels[3]));
    for (int k = 0; k < 3; k++) {
      const vfloat colour = gather(self->isovalues->levels[0] + k, 4 * to_ints(rows->level));
      levels[k] += weight * vmin(colour * light.diffuse[k] + light.specular[k], splat(1));
    }
    levels[3] += weight;
  }
  cr_packet_paint(tile, packet, levels, framebuffer->rgba);
}

cr_status cr_isosurface_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const cr_framebuffer *framebuffer = target;
  const int packets = tile_packets(tile);
  CR_TRY(cr_workspace_require(tile->workspace,
                              sizeof(finder) + (size_t)packets * sizeof(packet_state), report));
  finder *self = tile->workspace->memory;
  self->isovalues = &framebuffer->look->isovalues;
  self->opaque = self->isovalues->opacity == 1;
  self->in_order = cr_tile_is_in_order(tile);
  self->probes.tile = tile;
  self->probes.count = 0;
  cr_view_to_eye(tile->view, self->data_to_eye);
  for (int packet = 0; packet < packets; packet++)
    self->packets[packet] = (packet_state){{.depth = splat(INFINITY)}, {UINT64_MAX}};
  cr_queue_init(&self->queue, tile, record, report);
  self->queue.needs_coordinates = true;
  self->queue.ignores_starts = !self->opaque;
  cr_queue_draw(&self->queue);

  for (int packet = 0; packet < packets; packet++) {
    packet_state *state = &self->packets[packet];
    if (self->opaque) {
      paint(self, packet, &state->nearest, 1, framebuffer);
      cr_packet_store(tile, packet, state->nearest.depth + (float)tile->nearest,
                      framebuffer->depths);
    } else {
      cr_fragments_sort(&state->fragments, WIDTH);
      paint(self, packet, (const crossing *)state->fragments.rows, state->fragments.count,
            framebuffer);
    }
    free(state->fragments.grown);
  }
  return self->queue.status;
}
