// Optics: emission with absorption, in every band at once. Each ray's segments are kept, sorted,
// and then followed in the direction of the light.
#include "RayCast/Optics/fragments.h"
#include "RayCast/Optics/optics.h"

#include "Common/memory.h"
#include "RayCast/overlap.h"

#include <math.h>

// A fragment's data is the thickness and the glow of each band.
typedef struct {
  cr_batch batch;
  const cr_film *film;
  size_t bands;
  int width;
  cr_status status;
  cr_report *report;
  vfloat (*numbers)[BATCH_SIZE]; // of the batch's fragments
  cr_fragments *fragments;       // by block
  vfloat stretches[];            // by block
} emitter;

static void record(cr_batch *batch) {
  emitter *self = (emitter *)batch;
  vfloat lengths[BATCH_SIZE];
  const int count = batch->count;
  for (int i = 0; i < count; i++) {
    const cr_segment *segment = &batch->segments[i];
    lengths[i] = segment->span * self->stretches[segment->block];
    self->numbers[FRAGMENT_DEPTH][i] = segment->depth + 0.5F * vabs(segment->span);
    self->numbers[FRAGMENT_SPAN][i] = segment->span;
  }
  for (size_t band = 0; band < self->bands; band++) {
    const cr_transfers transfers = {self->numbers[FRAGMENT_DATA + 2 * band],
                                    self->numbers[FRAGMENT_DATA + 2 * band + 1]};
    cr_transfers_find(batch, &self->film->exposure, lengths, (int)band, &transfers);
  }
  for (int i = 0; i < count && self->status == CR_OK; i++) {
    cr_fragments *fragments = &self->fragments[batch->segments[i].block];
    const vfloat *numbers = self->numbers[0] + i;
    self->status =
        self->bands == 1
            ? fragments_add(fragments, numbers, BATCH_SIZE, FRAGMENT_DATA + 2, self->report)
            : fragments_add(fragments, numbers, BATCH_SIZE, self->width, self->report);
  }
}

// The rows in the order in which the light passes them.
static const vfloat *passed_row(const emitter *self, const cr_fragments *fragments, int step) {
  const int row = self->batch.tile->view->inward ? fragments->count - 1 - step : step;
  return fragments->rows + (size_t)row * self->width;
}

static cr_status mix_lane(const emitter *self, const cr_fragments *fragments, int lane,
                          vfloat *glows) {
  const double direction = self->batch.tile->view->inward ? -1 : 1;
  cr_layer *layers = NULL;
  CR_TRY(CR_ALLOCATE(layers, (size_t)fragments->count, self->report));
  for (size_t band = 0; band < self->bands; band++) {
    for (int step = 0; step < fragments->count; step++) {
      const vfloat *numbers = passed_row(self, fragments, step),
                   *data = numbers + FRAGMENT_DATA + 2 * band;
      const double middle = direction * numbers[FRAGMENT_DEPTH][lane];
      const double half = fabsf(numbers[FRAGMENT_SPAN][lane]) / 2;
      layers[step] = (cr_layer){middle - half, middle + half, data[0][lane], data[1][lane]};
    }
    glows[band][lane] = (float)cr_layers_glow(layers, (size_t)fragments->count);
  }
  free(layers);
  return CR_OK;
}

static cr_status follow(emitter *self, int block, vfloat *sums, vfloat *glows) {
  cr_fragments *fragments = &self->fragments[block];
  cr_fragments_sort(fragments, self->width);
  for (size_t band = 0; band < self->bands; band++) {
    vfloat glow = {0}, span = {0}, integral = {0};
    for (int step = 0; step < fragments->count; step++) {
      const vfloat *numbers = passed_row(self, fragments, step),
                   *data = numbers + FRAGMENT_DATA + 2 * band;
      glow = glow * transmission_of(data[0]) + data[1];
      span += numbers[FRAGMENT_SPAN];
      integral += data[0];
    }
    glows[band] = glow;
    sums[0] = span * self->stretches[block];
    sums[1 + band] = integral;
  }
  for (unsigned lanes = cr_fragments_overlaps(fragments, self->width); lanes; lanes &= lanes - 1)
    CR_TRY(mix_lane(self, fragments, __builtin_ctz(lanes), glows));
  return CR_OK;
}

cr_status cr_emit_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const size_t blocks = (size_t)tile_blocks(tile), bands = (size_t)tile->scene->summary.bands;
  const size_t width = FRAGMENT_DATA + 2 * bands;
  const size_t vectors = blocks * (1 + FRAGMENTS_FIRST_ROOM) + width * BATCH_SIZE;
  CR_TRY(cr_workspace_require(
      tile->workspace, sizeof(emitter) + blocks * sizeof(cr_fragments) + vectors * sizeof(vfloat),
      report));
  emitter *self = tile->workspace->memory;
  self->film = target;
  self->bands = bands;
  self->width = (int)width;
  self->status = CR_OK;
  self->report = report;
  self->fragments = (cr_fragments *)(self->stretches + vectors);
  self->numbers = (vfloat(*)[BATCH_SIZE])(self->stretches + blocks);
  vfloat *rooms = self->stretches + blocks + width * BATCH_SIZE;
  for (size_t block = 0; block < blocks; block++) {
    self->stretches[block] = cr_block_stretch(tile, (int)block);
    self->fragments[block] = fragments_in(rooms + block * FRAGMENTS_FIRST_ROOM, self->width);
  }

  cr_batch_init(&self->batch, tile, record);
  for (size_t i = 0; i < tile->piece_count && self->status == CR_OK; i++)
    cr_batch_draw(&self->batch, i);
  cr_status status = self->status;
  vfloat *glows = self->stretches + blocks,
         *sums = glows + bands; // the batch's numbers are done with
  for (size_t block = 0; block < blocks; block++) {
    if (status == CR_OK && tile->scene->body_count)
      status = cr_fragments_add_shadows(self->film, tile, (int)block, glows,
                                        &self->fragments[block], report);
    if (status == CR_OK)
      status = follow(self, (int)block, sums, glows);
    if (status == CR_OK)
      cr_film_develop(self->film, tile, (int)block, sums, glows);
    free(self->fragments[block].grown);
  }
  return status;
}
