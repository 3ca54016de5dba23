// Optics: emission with absorption, in every band at once. Each ray's segments are kept, sorted,
// and then followed in the direction of the light.
#include "Kernels/fragments.h"
#include "Kernels/optics.h"
#include "Kernels/transfer.h"

#include "Base/memory.h"
#include "Transport/mixture.h"

#include <math.h>

typedef struct {
  cr_batch batch;
  const cr_film *film;
  int bands, width; // a fragment's data is the thickness and the glow of each band
  cr_status status;
  cr_report *report;
  cr_fragments *fragments;       // by block
  vfloat *stretches, *sums;      // by block; the sums are as the film wants them
  vfloat (*numbers)[BATCH_SIZE]; // of the batch's fragments
} emitter;

static void record(cr_batch *batch) {
  emitter *self = (emitter *)batch;
  vfloat lengths[BATCH_SIZE];
  const size_t sums_each = (size_t)self->bands + 1;
  for (int i = 0; i < batch->count; i++) {
    const cr_segment *segment = &batch->segments[i];
    lengths[i] = segment->span * self->stretches[segment->block];
    self->numbers[FRAGMENT_DEPTH][i] = segment->depth + 0.5F * vabs(segment->span);
    self->numbers[FRAGMENT_SPAN][i] = segment->span;
    self->sums[segment->block * sums_each] += segment->span;
  }
  for (int band = 0; band < self->bands; band++) {
    vfloat means[BATCH_SIZE];
    const cr_transfers transfers = {means, self->numbers[FRAGMENT_DATA + 2 * band],
                                    self->numbers[FRAGMENT_DATA + 2 * band + 1]};
    cr_transfers_find(batch, &self->film->exposure, lengths, band, &transfers);
    for (int i = 0; i < batch->count; i++)
      self->sums[batch->segments[i].block * sums_each + 1 + band] +=
          means[i] * batch->segments[i].span;
  }
  for (int i = 0; i < batch->count && self->status == CR_OK; i++) {
    cr_fragments *fragments = &self->fragments[batch->segments[i].block];
    const unsigned lanes = lanes_above(vabs(batch->segments[i].span), splat(0));
    const vfloat *numbers = &self->numbers[0][i];
    self->status =
        self->bands == 1
            ? fragments_add(fragments, lanes, numbers, BATCH_SIZE, FRAGMENT_DATA + 2, self->report)
            : fragments_add(fragments, lanes, numbers, BATCH_SIZE, self->width, self->report);
  }
}

static cr_status mix_lane(const emitter *self, const cr_fragments *fragments,
                          const cr_sorted_row *sorted, int lane, vfloat *glows) {
  const size_t count = (size_t)fragments->counts[lane];
  cr_layer *layers = NULL;
  CR_TRY(CR_ALLOCATE(layers, count, self->report));
  for (int band = 0; band < self->bands; band++) {
    for (size_t i = 0; i < count; i++) {
      const float *numbers = (const float *)fragments->rows + sorted[i].place[lane];
      const float *data = numbers + (size_t)(FRAGMENT_DATA + 2 * band) * LANES;
      const double middle = numbers[FRAGMENT_DEPTH * LANES],
                   half = fabsf(numbers[FRAGMENT_SPAN * LANES]) / 2;
      const double travelled = self->batch.tile->view->inward ? -middle : middle;
      layers[self->batch.tile->view->inward ? count - 1 - i : i] =
          (cr_layer){travelled - half, travelled + half, data[0], data[LANES]};
    }
    glows[band][lane] = (float)cr_layers_glow(layers, count);
  }
  free(layers);
  return CR_OK;
}

static cr_status follow(const emitter *self, int block, cr_sorted_row *sorted, vfloat *glows) {
  const cr_fragments *fragments = &self->fragments[block];
  const int count = cr_fragments_sort(fragments, self->width, sorted);
  for (int band = 0; band < self->bands; band++) {
    vfloat glow = {0};
    for (int step = 0; step < count; step++) {
      const cr_sorted_row *row = &sorted[self->batch.tile->view->inward ? count - 1 - step : step];
      glow = glow * transmission_of(fragment_number(fragments, row, FRAGMENT_DATA + 2 * band)) +
             fragment_number(fragments, row, FRAGMENT_DATA + 2 * band + 1);
    }
    glows[band] = glow;
  }
  for (unsigned lanes = cr_fragments_overlaps(fragments, sorted, count); lanes; lanes &= lanes - 1)
    CR_TRY(mix_lane(self, fragments, sorted, __builtin_ctz(lanes), glows));
  return CR_OK;
}

static cr_status draw(emitter *self, const cr_tile *tile, cr_sorted_row **sorted) {
  const size_t blocks = (size_t)tile_blocks(tile), sums_each = (size_t)self->bands + 1;
  const size_t vectors = blocks * (1 + sums_each) + (size_t)self->width * BATCH_SIZE;
  CR_TRY(cr_memory_allocate_aligned(&self->stretches, vectors, sizeof(vfloat), self->report));
  self->sums = self->stretches + blocks;
  self->numbers = (vfloat(*)[BATCH_SIZE])(self->sums + blocks * sums_each);
  memset(self->sums, 0, blocks * sums_each * sizeof(vfloat));
  for (size_t block = 0; block < blocks && tile->piece_count; block++)
    self->stretches[block] = cr_block_stretch(tile, (int)block);

  cr_batch_init(&self->batch, tile, record);
  for (size_t i = 0; i < tile->piece_count && self->status == CR_OK; i++)
    cr_batch_draw(&self->batch, tile->pieces[i]);
  CR_TRY(self->status);

  int capacity = 0;
  for (size_t block = 0; block < blocks; block++)
    capacity =
        self->fragments[block].capacity > capacity ? self->fragments[block].capacity : capacity;
  CR_TRY(cr_memory_allocate_aligned(sorted, (size_t)capacity, sizeof **sorted, self->report));
  vfloat *glows = self->numbers[0];
  for (size_t block = 0; block < blocks; block++) {
    CR_TRY(follow(self, (int)block, *sorted, glows));
    cr_film_develop(self->film, tile, (int)block, self->sums + block * sums_each, glows);
  }
  return CR_OK;
}

cr_status cr_emit_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const size_t blocks = (size_t)tile_blocks(tile), bytes = blocks * sizeof(cr_fragments);
  emitter *self = NULL;
  CR_TRY(cr_memory_allocate_aligned(&self, 1, sizeof *self + bytes, report));
  self->film = target;
  self->bands = tile->scene->summary.bands;
  self->width = FRAGMENT_DATA + 2 * self->bands;
  self->status = CR_OK;
  self->report = report;
  self->stretches = NULL;
  self->fragments = memset(self + 1, 0, bytes);
  cr_sorted_row *sorted = NULL;
  const cr_status status = draw(self, tile, &sorted);
  for (size_t block = 0; block < blocks; block++)
    free(self->fragments[block].rows);
  free(sorted);
  free(self->stretches);
  free(self);
  return status;
}
