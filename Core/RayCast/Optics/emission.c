// Optics: emission with absorption, in every band at once. Each ray's segments are kept, sorted,
// and then followed in the direction of the light.
#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/optics.h"

#include "Common/memory.h"
#include "RayCast/overlap.h"

#include <math.h>

// The fragments of a whole queue: a cr_light_fragment with an array for each of its vectors.
typedef struct {
  vfloat depths[QUEUE_SIZE], spans[QUEUE_SIZE];
  cr_segment_light bands[];
} queue_fragments;

typedef struct {
  cr_segment_queue queue;
  const cr_detector *detector;
  size_t bands;
  int width;
  queue_fragments *queued;
  cr_fragments *fragments; // by packet
  vfloat stretches[];      // by packet
} emitter;

static void record(cr_segment_queue *queue) {
  emitter *self = (emitter *)queue;
  vfloat lengths[QUEUE_SIZE];
  const int count = queue->count;
  for (int i = 0; i < count; i++) {
    const cr_segment *segment = &queue->segments[i];
    lengths[i] = segment->span * self->stretches[segment->packet];
    self->queued->depths[i] = segment->depth + 0.5F * vabs(segment->span);
    self->queued->spans[i] = segment->span;
  }
  for (size_t band = 0; band < self->bands; band++)
    cr_radiative_transfer(queue, &self->detector->exposure, lengths, (int)band,
                          &self->queued->bands[band]);
  for (int i = 0; i < count && self->queue.status == CR_OK; i++) {
    cr_fragments *fragments = &self->fragments[queue->segments[i].packet];
    const vfloat *first = self->queued->depths + i;
    self->queue.status =
        self->bands == 1
            ? fragments_add(fragments, first, QUEUE_SIZE, light_fragment_width(1),
                            self->queue.report)
            : fragments_add(fragments, first, QUEUE_SIZE, self->width, self->queue.report);
  }
}

// The rows in the order in which the light passes them.
static const cr_light_fragment *passed_row(const emitter *self, const cr_fragments *fragments,
                                           int step) {
  const int row = self->queue.tile->view->inward ? fragments->count - 1 - step : step;
  return fragments_row(fragments, row, self->width);
}

static cr_status mix_lane(const emitter *self, const cr_fragments *fragments, int lane,
                          vfloat *glows) {
  const double direction = self->queue.tile->view->inward ? -1 : 1;
  cr_layer *layers = NULL;
  CR_TRY(CR_ALLOCATE(layers, (size_t)fragments->count, self->queue.report));
  for (size_t band = 0; band < self->bands; band++) {
    for (int step = 0; step < fragments->count; step++) {
      const cr_light_fragment *row = passed_row(self, fragments, step);
      const struct cr_band_light *light = &row->bands[band];
      const double middle = direction * row->depth[lane];
      const double half = fabsf(row->span[lane]) / 2;
      layers[step] =
          (cr_layer){middle - half, middle + half, light->thickness[lane], light->glow[lane]};
    }
    glows[band][lane] = (float)cr_layers_glow(layers, (size_t)fragments->count);
  }
  free(layers);
  return CR_OK;
}

static cr_status follow(emitter *self, int packet, vfloat *sums, vfloat *glows) {
  cr_fragments *fragments = &self->fragments[packet];
  cr_fragments_sort(fragments, self->width);
  for (size_t band = 0; band < self->bands; band++) {
    vfloat glow = {0}, span = {0}, integral = {0};
    for (int step = 0; step < fragments->count; step++) {
      const cr_light_fragment *row = passed_row(self, fragments, step);
      const struct cr_band_light *light = &row->bands[band];
      glow = glow * transmission_of(light->thickness) + light->glow;
      span += row->span;
      integral += light->thickness;
    }
    glows[band] = glow;
    sums[0] = span * self->stretches[packet];
    sums[1 + band] = integral;
  }
  for (unsigned lanes = cr_fragments_overlaps(fragments, self->width); lanes; lanes &= lanes - 1)
    CR_TRY(mix_lane(self, fragments, __builtin_ctz(lanes), glows));
  return CR_OK;
}

cr_status cr_emit_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const size_t packets = (size_t)tile_packets(tile), bands = (size_t)tile->scene->summary.bands;
  const size_t width = (size_t)light_fragment_width((int)bands);
  const size_t vectors = packets * (1 + FRAGMENTS_FIRST_ROOM) + width * QUEUE_SIZE;
  CR_TRY(cr_workspace_require(
      tile->workspace, sizeof(emitter) + packets * sizeof(cr_fragments) + vectors * sizeof(vfloat),
      report));
  emitter *self = tile->workspace->memory;
  self->detector = target;
  self->bands = bands;
  self->width = (int)width;
  self->fragments = (cr_fragments *)(self->stretches + vectors);
  self->queued = (queue_fragments *)(self->stretches + packets);
  vfloat *rooms = self->stretches + packets + width * QUEUE_SIZE;
  for (size_t packet = 0; packet < packets; packet++) {
    self->stretches[packet] = cr_packet_stretch(tile, (int)packet);
    self->fragments[packet] = fragments_in(rooms + packet * FRAGMENTS_FIRST_ROOM, self->width);
  }

  cr_queue_init(&self->queue, tile, record, report);
  cr_queue_draw(&self->queue);
  cr_status status = self->queue.status;
  vfloat *glows = (vfloat *)self->queued, *sums = glows + bands; // its room is free now
  for (size_t packet = 0; packet < packets; packet++) {
    if (status == CR_OK && tile->scene->cylinder_count)
      status =
          cr_fragments_add_cylinders(self->detector, tile, (int)packet, (cr_light_fragment *)glows,
                                     &self->fragments[packet], report);
    CR_THEN(status, follow(self, (int)packet, sums, glows));
    if (status == CR_OK)
      cr_detector_write(self->detector, tile, (int)packet, sums, glows);
    free(self->fragments[packet].grown);
  }
  return status;
}
