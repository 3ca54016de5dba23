// Optics: line integrals, by Gauss quadrature that is exact for the field's degree. Segments may
// come in any order.
#include "RayCast/Optics/optics.h"

#include "Common/memory.h"

typedef struct {
  cr_batch batch;
  cr_tally tally;
  int bands;
  vfloat sums[]; // for each block: its span, then each band
} integrator;

static void accumulate(cr_batch *batch) {
  integrator *self = (integrator *)batch;
  const int channels = batch->piece->channels[CR_ATTENUATION], stride = self->bands + 1;
  const cr_collocation *rule = &batch->tile->rules[batch->piece->degrees[CR_ATTENUATION] / 2 + 1];
  cr_samples samples;
  for (int band = 0; band < self->bands; band++) {
    if (band < channels)
      batch->sample(batch, CR_ATTENUATION, band, rule->nodes, rule->count, samples);
    for (int i = 0; i < batch->count; i++) {
      const cr_segment *segment = &batch->segments[i];
      vfloat mean = rule->weights[0] * samples[0][i];
      for (int n = 1; n < rule->count; n++)
        mean += rule->weights[n] * samples[n][i];
      vfloat *sums = self->sums + (size_t)segment->block * stride;
      sums[1 + band] += mean * segment->span;
      if (band == 0)
        sums[0] += segment->span;
    }
  }
}

static cr_tally *start_tally(cr_tally *tally, vfloat *blocks) {
  tally->blocks = blocks;
  for (int row = 0; row < 2 * CR_MAX_TILE / BLOCK_HEIGHT; row++)
    memset(tally->sums + row / 2 * TALLY_ROW + row % 2 * TALLY_SIZE, 0, TALLY_USED * sizeof(float));
  for (int i = 0; i < TALLY_USED; i++) {
    const int column = i / BLOCK_HEIGHT;
    tally->xs[i] = (float)column;
  }
  for (int row = 0; row < CR_MAX_TILE / BLOCK_HEIGHT; row++)
    tally->ys[row] = to_floats(lane_numbers() % BLOCK_HEIGHT + row * BLOCK_HEIGHT);
  return tally;
}

static void collect_tally(const integrator *self, int block, vfloat sums[2]) {
  const int across = self->batch.blocks_across;
  const float *first = self->tally.sums + block / across * TALLY_ROW + block % across * LANES;
  for (int k = 0; k < 2; k++) {
    const vfloat by_columns = load_vector(first + k * TALLY_SIZE);
    vfloat by_rows;
    UNROLL for (int lane = 0; lane < LANES; lane++) by_rows[lane] =
        by_columns[lane % BLOCK_WIDTH * BLOCK_HEIGHT + lane / BLOCK_WIDTH];
    sums[k] += by_rows;
  }
}

cr_status cr_integrate_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const cr_film *film = target;
  if (film->rgba && !tile->scene->body_count && cr_tile_clear_if_empty(tile, film->rgba))
    return CR_OK;
  const int bands = tile->scene->summary.bands, blocks = tile_blocks(tile);
  const size_t sum_bytes = (size_t)blocks * (bands + 1) * sizeof(vfloat);
  integrator *self = NULL;
  CR_TRY(cr_memory_allocate_aligned(&self, 1, sizeof *self + sum_bytes, report));
  self->bands = bands;
  memset(self->sums, 0, sum_bytes);
  cr_batch_init(&self->batch, tile, accumulate);
  if (bands == 1 && !tile->view->far && tile->piece_count)
    self->batch.tally = start_tally(&self->tally, self->sums);
  for (size_t i = 0; i < tile->piece_count; i++)
    cr_batch_draw(&self->batch, i);
  const double unit = tile->scene->units[CR_ATTENUATION];
  for (int block = 0; block < blocks; block++) {
    vfloat *sums = self->sums + (size_t)block * (bands + 1);
    if (self->batch.tally)
      collect_tally(self, block, sums);
    if (any_above(sums[0], splat(0))) {
      const vfloat stretch = cr_block_stretch(tile, block);
      sums[0] *= stretch;
      for (int band = 1; band <= bands; band++)
        sums[band] = (sums[band] * stretch - to_float(film->exposure.baseline / unit) * sums[0]) *
                     to_float(film->exposure.scale * unit);
    }
    if (tile->scene->body_count)
      cr_block_add_shadows(film, tile, block, sums);
    cr_film_develop(film, tile, block, sums, NULL);
  }
  free(self);
  return CR_OK;
}
