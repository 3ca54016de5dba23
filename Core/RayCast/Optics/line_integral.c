// Optics: line integrals, by Gauss quadrature that is exact for the field's degree. Segments may
// come in any order.
#include "RayCast/Optics/optics.h"

#include "Common/memory.h"

typedef struct {
  cr_segment_queue queue;
  cr_accumulator accumulator;
  int bands;
  vfloat sums[]; // for each packet: its span, then each band
} integrator;

static void accumulate(cr_segment_queue *queue) {
  integrator *self = (integrator *)queue;
  const int channels = queue->leaf->channels[CR_ATTENUATION], stride = self->bands + 1;
  const cr_collocation *rule = &queue->tile->rules[queue->leaf->degrees[CR_ATTENUATION] / 2 + 1];
  cr_node_values samples;
  for (int band = 0; band < self->bands; band++) {
    if (band < channels)
      queue->sample(queue, CR_ATTENUATION, band, rule->nodes, rule->count, samples);
    for (int i = 0; i < queue->count; i++) {
      const cr_segment *segment = &queue->segments[i];
      vfloat mean = rule->weights[0] * samples[0][i];
      for (int n = 1; n < rule->count; n++)
        mean += rule->weights[n] * samples[n][i];
      vfloat *sums = self->sums + (size_t)segment->packet * stride;
      sums[1 + band] += mean * segment->span;
      if (band == 0)
        sums[0] += segment->span;
    }
  }
}

static cr_accumulator *start_accumulator(cr_accumulator *accumulator, vfloat *packets) {
  accumulator->packets = packets;
  for (int row = 0; row < 2 * CR_MAX_TILE / PACKET_HEIGHT; row++)
    memset(accumulator->sums + row / 2 * ACCUMULATOR_ROW + row % 2 * ACCUMULATOR_SIZE, 0,
           ACCUMULATOR_USED * sizeof(float));
  for (int i = 0; i < ACCUMULATOR_USED; i++) {
    const int column = i / PACKET_HEIGHT;
    accumulator->xs[i] = (float)column;
  }
  for (int row = 0; row < CR_MAX_TILE / PACKET_HEIGHT; row++)
    accumulator->ys[row] = to_floats(lane_numbers() % PACKET_HEIGHT + row * PACKET_HEIGHT);
  return accumulator;
}

static void collect_accumulator(const integrator *self, int packet, vfloat sums[2]) {
  const int across = self->queue.packets_across;
  const float *first =
      self->accumulator.sums + packet / across * ACCUMULATOR_ROW + packet % across * LANES;
  for (int k = 0; k < 2; k++) {
    const vfloat by_columns = load_vector(first + k * ACCUMULATOR_SIZE);
    vfloat by_rows;
    UNROLL for (int lane = 0; lane < LANES; lane++) by_rows[lane] =
        by_columns[lane % PACKET_WIDTH * PACKET_HEIGHT + lane / PACKET_WIDTH];
    sums[k] += by_rows;
  }
}

cr_status cr_integrate_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const cr_detector *detector = target;
  if (detector->rgba && !tile->scene->cylinder_count &&
      cr_tile_clear_if_empty(tile, detector->rgba))
    return CR_OK;
  const int bands = tile->scene->summary.bands, packets = tile_packets(tile);
  const size_t sum_bytes = (size_t)packets * (bands + 1) * sizeof(vfloat);
  integrator *self = NULL;
  CR_TRY(cr_memory_allocate_aligned(&self, 1, sizeof *self + sum_bytes, report));
  self->bands = bands;
  memset(self->sums, 0, sum_bytes);
  cr_queue_init(&self->queue, tile, accumulate, report);
  if (bands == 1 && !tile->view->far && tile->leaf_count)
    self->queue.accumulator = start_accumulator(&self->accumulator, self->sums);
  cr_queue_draw(&self->queue);
  const double unit = tile->scene->units[CR_ATTENUATION];
  for (int packet = 0; packet < packets; packet++) {
    vfloat *sums = self->sums + (size_t)packet * (bands + 1);
    if (self->queue.accumulator)
      collect_accumulator(self, packet, sums);
    if (any_above(sums[0], splat(0))) {
      const vfloat stretch = cr_packet_stretch(tile, packet);
      sums[0] *= stretch;
      for (int band = 1; band <= bands; band++)
        sums[band] =
            (sums[band] * stretch - cr_to_float(detector->exposure.baseline / unit) * sums[0]) *
            cr_to_float(detector->exposure.scale * unit);
    }
    if (tile->scene->cylinder_count)
      cr_packet_add_cylinders(detector, tile, packet, sums);
    cr_detector_write(detector, tile, packet, sums, NULL);
  }
  free(self);
  return CR_OK;
}
