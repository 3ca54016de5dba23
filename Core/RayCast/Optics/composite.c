// Optics: a transfer function, applied at every point of a ray. Segments are cut into arcs, which
// wait as fragments until no nearer one can come. They are then followed in full rows, from near to
// far, and a packet closes when it is opaque.
#include "RayCast/Optics/composite_step.h"
#include "RayCast/Optics/optics.h"
#include "RayCast/Optics/ray_polynomial.h"

#include "Common/memory.h"
#include "RayCast/overlap.h"

#include <math.h>

enum { FIRST_TRIAL = 16 };

typedef struct {
  cr_fragments fragments;
  // Rows are followed when there are this many, and the leaves have come far enough for the packet
  // to close; or when their room is full.
  int next_trial;
  float trial_depth;
  bool closed;
  cr_rays rays;
  cr_gathered gathered;
  vfloat first_room[FRAGMENTS_FIRST_ROOM];
} packet_state;

typedef struct {
  cr_segment_queue queue;
  const cr_look *look;
  int width;
  bool in_order; // fragments come from near to far
  cr_ray_polynomial fields[CR_FIELDS], gradient[3];
  packet_state packets[];
} compositor;

// The packet does not close before this, if its rays have come as far as `depth`.
static float find_opaque_depth(const compositor *self, const packet_state *state, float depth) {
  const float left = -logf(CR_OPAQUE) - state->gathered.thickness[0];
  return depth + left / (self->look->transfer.highest_opacity * state->rays.extinction[0] + 1e-30F);
}

// Overlapping fragments must wait for the end.
static void follow_ready(compositor *self, int packet) {
  packet_state *state = &self->packets[packet];
  cr_fragments *fragments = &state->fragments;
  int ready = fragments->count;
  if (!self->in_order) {
    cr_fragments_sort(fragments, self->width);
    ready = cr_fragments_overlaps(fragments, self->width)
                ? 0
                : cr_fragments_count_before(fragments, self->width, self->queue.least_depth);
  }
  cr_composite_steps(&state->rays, fragments->rows, ready, &state->gathered);
  state->closed = !any_above(state->gathered.transmission, splat(CR_OPAQUE));
  cr_fragments_drop(fragments, self->width, state->closed ? fragments->count : ready);
  state->next_trial = fragments->count + fragments->count / 2 + FIRST_TRIAL / 2;
  state->trial_depth =
      self->in_order ? -INFINITY : find_opaque_depth(self, state, self->queue.least_depth);
  if (state->closed)
    queue_close(&self->queue, packet);
}

ALWAYS_INLINE void follow_if_due(compositor *self, int packet) {
  const packet_state *state = &self->packets[packet];
  if (state->fragments.count >= state->next_trial &&
      (self->queue.least_depth >= state->trial_depth ||
       state->fragments.count == state->fragments.capacity))
    follow_ready(self, packet);
}

// See count_arcs_cubed.
ALWAYS_INLINE vfloat find_sensitivity(const compositor *self, const cr_segment *segment) {
  const cr_ramp *ramp = &self->look->transfer.ramps[0];
  const vfloat length = vabs(segment->span) * self->packets[segment->packet].rays.extinction;
  return ramp->colour_slope * (1 / CR_ARC_COLOUR_ERROR) +
         ramp->opacity_slope * (1 / CR_ARC_THICKNESS_ERROR) * length;
}

static vfloat count_arcs(const compositor *self, int i) {
  const cr_transfer_function *transfer = &self->look->transfer;
  vfloat count = ray_polynomial_count_arcs(&self->fields[0], i,
                                           find_sensitivity(self, &self->queue.segments[i]));
  if (transfer->separate)
    count = vmax(count, ray_polynomial_count_arcs(
                            &self->fields[1], i,
                            splat(transfer->ramps[1].colour_slope / CR_ARC_COLOUR_ERROR)));
  if (self->look->lighting.shading == CR_PHONG)
    count = vmax(count, cr_shade_count_arcs(self->gradient, i));
  return count;
}

// Gouraud's shading is lit where the ray enters and leaves the cell.
static void find_gradients(const compositor *self, int i, vfloat from, vfloat to,
                           cr_arc_gradients *found) {
  const bool phong = self->look->lighting.shading == CR_PHONG;
  for (int k = 0; k < 3; k++) {
    found->places[0][k] = ray_polynomial_at(&self->gradient[k], i, phong ? from : splat(-1));
    found->places[1][k] = ray_polynomial_at(&self->gradient[k], i, phong ? to : splat(1));
  }
  found->from = phong ? splat(0) : 0.5F + 0.5F * from;
  found->to = phong ? splat(1) : 0.5F + 0.5F * to;
}

// `span` is zero for rays that have no such arc.
ALWAYS_INLINE void add_arc(compositor *self, int i, vfloat from, vfloat to, vfloat span) {
  const cr_segment *segment = &self->queue.segments[i];
  cr_fragments *fragments = &self->packets[segment->packet].fragments;
  const cr_arc arc = ray_polynomial_arc(&self->fields[0], i, from, to);
  const vfloat bulge = 0.25F * vabs(arc.bend);
  span = keep(ranges_overlap(self->queue.tile->active, vmin(arc.start, arc.end) - bulge,
                             vmax(arc.start, arc.end) + bulge),
              span);
  if (!lanes_set(span != 0) || self->queue.status != CR_OK)
    return;
  vfloat room[FRAGMENT_WIDTH(cr_arc_fragment) + FRAGMENT_WIDTH(cr_arc_gradients)];
  cr_arc_fragment *fragment = (cr_arc_fragment *)room;
  fragment->depth = segment->depth + (0.5F + 0.25F * (from + to)) * vabs(segment->span);
  fragment->span = span;
  fragment->arc = arc;
  if (self->look->transfer.separate)
    fragment->tint = ray_polynomial_arc(&self->fields[1], i, from, to);
  if (self->look->lighting.shading)
    find_gradients(self, i, from, to, (cr_arc_gradients *)(room + gradients_offset(self->look)));
  self->queue.status = fragments_add(fragments, room, 1, self->width, self->queue.report);
}

static void add_arcs(compositor *self, int i, vint counts) {
  const vfloat middle = self->fields[0].powers[0][i],
               swing = ray_polynomial_swing(&self->fields[0], i);
  const vfloat span = self->queue.segments[i].span, share = reciprocal(to_floats(counts));
  counts &= (span != 0) & ranges_overlap(self->queue.tile->active, middle - swing, middle + swing);
  for (int arc = 0, most = largest_lane(counts); arc < most; arc++) {
    const vfloat from = vmin(2 * (float)arc * share - 1, splat(1));
    add_arc(self, i, from, vmin(from + 2 * share, splat(1)), keep(counts > arc, span * share));
  }
}

static void add_segment(compositor *self, int i) {
  const cr_segment *segment = &self->queue.segments[i];
  const vfloat count = keep(segment->span != 0, count_arcs(self, i));
  if (any_above(count, splat(1)))
    add_arcs(self, i, round_arcs(count));
  else
    add_arc(self, i, splat(-1), splat(1), segment->span);
}

// The common case: one field of a low degree, no light, and a single arc. False where it is not.
ALWAYS_INLINE bool add_plain_segment(compositor *self, int i, bool culls, const int degree,
                                     const int width) {
  const cr_segment *segment = &self->queue.segments[i];
  packet_state *state = &self->packets[segment->packet];
  vfloat powers[4] = {0};
  const bool direct = degree == 1 && self->queue.linear;
  UNROLL for (int p = 0; p <= degree; p++) if (!direct) powers[p] = self->fields[0].powers[p][i];
  if (direct) {
    powers[1] = 0.5F * segment->step[0];
    powers[0] = segment->entry[0] + powers[1];
  }
  if (degree == 3 &&
      any_above(CR_ARC_MISS(3) * vabs(powers[3]) * find_sensitivity(self, segment), splat(1)))
    return false;
  const vfloat even = degree > 1 ? powers[0] + powers[2] : powers[0];
  const vfloat odd = degree > 2 ? powers[1] + powers[3] : powers[1];
  cr_arc_fragment fragment = {segment->depth + 0.5F * vabs(segment->span),
                              segment->span,
                              {direct ? segment->entry[0] : even - odd, even + odd, 4 * powers[2]}};
  const vfloat swing = vabs(odd) + vabs(powers[2]);
  if (culls)
    fragment.span =
        keep(ranges_overlap(self->queue.tile->active, powers[0] - swing, powers[0] + swing),
             segment->span);
  self->queue.status = fragments_add(&state->fragments, &fragment, 1, width, self->queue.report);
  return true;
}

// A negative degree stands for any other case.
ALWAYS_INLINE void add_segments(compositor *self, const int degree, const int width) {
  const cr_segment_queue *queue = &self->queue;
  const bool culls =
      !cr_ranges_contain(queue->tile->active, queue->leaf->range[0], queue->leaf->range[1]);
  for (int i = 0, count = queue->count; i < count && self->queue.status == CR_OK; i++) {
    const int packet = queue->segments[i].packet;
    if (self->packets[packet].closed)
      continue;
    if (degree < 0 || !add_plain_segment(self, i, culls, degree, width))
      add_segment(self, i);
    follow_if_due(self, packet);
  }
}

static void record(cr_segment_queue *queue) {
  compositor *self = (compositor *)queue;
  const cr_look *look = self->look;
  if (queue->linear && self->width <= PLAIN_WIDTH) {
    if (self->width == STRAIGHT_WIDTH)
      add_segments(self, 1, STRAIGHT_WIDTH);
    else
      add_segments(self, 1, PLAIN_WIDTH);
    return;
  }
  for (int field = 0; field <= look->transfer.separate; field++)
    cr_ray_polynomial_find(&self->fields[field], queue, field);
  if (look->lighting.shading)
    cr_ray_polynomial_find_gradient(self->gradient, &self->fields[0], queue);
  const int degree = self->fields[0].degree;
  if (self->width == STRAIGHT_WIDTH && degree == 0)
    add_segments(self, 0, STRAIGHT_WIDTH);
  else if (self->width == STRAIGHT_WIDTH && degree == 1)
    add_segments(self, 1, STRAIGHT_WIDTH);
  else if (self->width == PLAIN_WIDTH && degree == 2)
    add_segments(self, 2, PLAIN_WIDTH);
  else if (self->width == PLAIN_WIDTH && degree == 3)
    add_segments(self, 3, PLAIN_WIDTH);
  else
    add_segments(self, -1, self->width);
}

// `owns` is what each fragment gives by itself. The light travels towards the eye.
static void mix_lane(const compositor *self, packet_state *state, const cr_gathered *owns, int lane,
                     cr_layer *layers) {
  const int count = state->fragments.count;
  double total = 0;
  for (int k = 0; k < 3; k++) {
    total = 0;
    for (int row = 0; row < count; row++) {
      const cr_fragment *fragment = fragments_row(&state->fragments, row, self->width);
      const double middle = -fragment->depth[lane], span = fragment->span[lane];
      const double thickness = copysign(owns[row].thickness[lane], span),
                   opacity = 1 - owns[row].transmission[lane];
      const double colour = opacity > 0 ? owns[row].colour[k][lane] / opacity : 0;
      layers[count - 1 - row] =
          cr_layer_of_colour(middle - fabs(span) / 2, middle + fabs(span) / 2, thickness, colour);
      total += thickness;
    }
    state->gathered.colour[k][lane] +=
        state->gathered.transmission[lane] * (float)cr_layers_glow(layers, (size_t)count);
  }
  state->gathered.transmission[lane] *= (float)exp(-fmax(total, 0));
}

static cr_status mix(const compositor *self, packet_state *state, unsigned lanes) {
  const size_t count = (size_t)state->fragments.count;
  cr_gathered *owns = NULL, ordered = state->gathered;
  CR_TRY(cr_memory_allocate_aligned(&owns, count, sizeof *owns + sizeof(cr_layer),
                                    self->queue.report));
  for (size_t row = 0; row < count; row++) {
    owns[row] = (cr_gathered){.transmission = splat(1)};
    cr_composite_steps(&state->rays, fragments_row(&state->fragments, (int)row, self->width), 1,
                       &owns[row]);
    for (int k = 0; k < 3; k++)
      ordered.colour[k] += ordered.transmission * owns[row].colour[k];
    ordered.transmission *= owns[row].transmission;
  }
  for (; lanes; lanes &= lanes - 1) {
    const int lane = __builtin_ctz(lanes);
    mix_lane(self, state, owns, lane, (cr_layer *)(owns + count));
    for (int k = 0; k < 3; k++)
      ordered.colour[k][lane] = state->gathered.colour[k][lane];
    ordered.transmission[lane] = state->gathered.transmission[lane];
  }
  state->gathered = ordered;
  free(owns);
  return CR_OK;
}

static cr_status finish(compositor *self, int packet, uint8_t *rgba) {
  packet_state *state = &self->packets[packet];
  cr_fragments *fragments = &state->fragments;
  if (fragments->count && !self->in_order)
    cr_fragments_sort(fragments, self->width);
  const unsigned tangled = self->in_order ? 0 : cr_fragments_overlaps(fragments, self->width);
  if (tangled)
    CR_TRY(mix(self, state, tangled));
  else if (fragments->count)
    cr_composite_steps(&state->rays, fragments->rows, fragments->count, &state->gathered);
  const vfloat *colour = state->gathered.colour;
  cr_packet_paint(
      self->queue.tile, packet,
      (const vfloat[4]){colour[0], colour[1], colour[2], 1 - state->gathered.transmission}, rgba);
  return CR_OK;
}

static void start_packet(const cr_tile *tile, const cr_look *look, int packet,
                         packet_state *state) {
  state->fragments = fragments_in(state->first_room, fragment_width(look));
  state->gathered = (cr_gathered){.transmission = splat(1)};
  state->next_trial = FIRST_TRIAL;
  state->trial_depth = -INFINITY;
  state->closed = false;
  state->rays.look = look;
  cr_packet_rays(tile, packet, state->rays.direction);
  const vfloat stretch = vsqrt(vdot(state->rays.direction, state->rays.direction));
  state->rays.extinction = stretch * (float)fmin(1 / look->transfer.unit_distance, 1e34);
  for (int k = 0; k < 3; k++)
    state->rays.direction[k] *= reciprocal(stretch);
}

cr_status cr_composite_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const cr_framebuffer *framebuffer = target;
  if (cr_tile_clear_if_empty(tile, framebuffer->rgba))
    return CR_OK;
  const int packets = tile_packets(tile);
  CR_TRY(cr_workspace_require(tile->workspace,
                              sizeof(compositor) + (size_t)packets * sizeof(packet_state), report));
  compositor *self = tile->workspace->memory;
  self->look = framebuffer->look;
  self->width = fragment_width(framebuffer->look);
  self->in_order = cr_tile_is_in_order(tile);
  for (int packet = 0; packet < packets; packet++)
    start_packet(tile, framebuffer->look, packet, &self->packets[packet]);
  cr_queue_init(&self->queue, tile, record, report);
  cr_queue_draw(&self->queue);
  cr_status status = self->queue.status;
  for (int packet = 0; packet < packets; packet++) {
    CR_THEN(status, finish(self, packet, framebuffer->rgba));
    free(self->packets[packet].fragments.grown);
  }
  return status;
}
