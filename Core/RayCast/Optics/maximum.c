// Optics: the largest value along each ray, shown by the transfer function. Segments may come in
// any order.
#include "RayCast/Optics/knots.h"
#include "RayCast/Optics/optics.h"

typedef struct {
  cr_segment_queue queue;
  const cr_transfer_function *transfer;
  cr_ray_polynomial polynomial;
  vfloat largest[][CR_FIELDS]; // by packet
} maximizer;

static void raise_largest(const cr_ray_polynomial *polynomial, int i, vint meets, float sensitivity,
                          vfloat *largest) {
  const vfloat middle = polynomial->powers[0][i];
  const vint is_nan = middle > CR_STORED_NAN / 2;
  vfloat best = pick(meets & is_nan, vmax(*largest, splat(CR_ONLY_NAN)), *largest);
  meets &= ~is_nan & (middle + ray_polynomial_swing(polynomial, i) > best);
  const vint counts = round_arcs(ray_polynomial_count_arcs(polynomial, i, splat(sensitivity)));
  const vfloat width = 2 * reciprocal(to_floats(counts));
  for (int n = 0, most = largest_lane(counts & meets); n < most; n++) {
    const vfloat from = (float)n * width - 1;
    const cr_arc arc = ray_polynomial_arc(polynomial, i, from, from + width);
    const vfloat inner = ray_polynomial_at(polynomial, i, from + width * arc_turn(arc));
    best = pick(meets & (counts > n), vmax(vmax(best, inner), vmax(arc.start, arc.end)), best);
  }
  *largest = best;
}

static void compare(cr_segment_queue *queue) {
  maximizer *self = (maximizer *)queue;
  for (int field = 0; field <= self->transfer->separate; field++) {
    const cr_ramp *ramp = &self->transfer->ramps[field];
    cr_ray_polynomial_find(&self->polynomial, queue, field);
    for (int i = 0; i < queue->count; i++)
      raise_largest(&self->polynomial, i, queue->segments[i].span > 0,
                    (ramp->colour_slope + ramp->opacity_slope) / CR_ARC_COLOUR_ERROR,
                    &self->largest[queue->segments[i].packet][field]);
  }
}

static vfloat show(const maximizer *self, int packet, int field, int number) {
  const vfloat largest = self->largest[packet][field];
  return ramp_at(&self->transfer->ramps[field], number,
                 pick(largest > CR_ONLY_NAN, largest, splat(CR_STORED_NAN)));
}

cr_status cr_maximize_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const cr_framebuffer *framebuffer = target;
  const int packets = tile_packets(tile);
  CR_TRY(cr_workspace_require(
      tile->workspace, sizeof(maximizer) + (size_t)packets * sizeof(vfloat[CR_FIELDS]), report));
  maximizer *self = tile->workspace->memory;
  self->transfer = &framebuffer->look->transfer;
  for (int packet = 0; packet < packets; packet++)
    self->largest[packet][0] = self->largest[packet][1] = splat(CR_NO_MAXIMUM);
  cr_queue_init(&self->queue, tile, compare, report);
  cr_queue_draw(&self->queue);
  for (int packet = 0; packet < packets; packet++) {
    vfloat levels[4];
    levels[3] = keep(self->largest[packet][0] > CR_NO_MAXIMUM,
                     vmin(show(self, packet, 0, CR_KNOT_OPACITY), splat(1)));
    for (int k = 0; k < 3; k++)
      levels[k] = levels[3] * show(self, packet, self->transfer->separate, CR_KNOT_COLOUR + k);
    const size_t pixels = (size_t)tile->view->size[0] * (size_t)tile->view->size[1];
    for (size_t field = 0; field <= self->transfer->separate && framebuffer->maxima; field++)
      cr_packet_store(tile, packet, self->largest[packet][field],
                      framebuffer->maxima + field * pixels);
    cr_packet_paint(tile, packet, levels, framebuffer->rgba);
  }
  return CR_OK;
}
