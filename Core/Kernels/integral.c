// Optics: line integrals, by Gauss quadrature that is exact for the field's degree. Segments may
// come in any order.
#include "Kernels/optics.h"

#include "Base/memory.h"
#include "Polynomial/gauss.h"

typedef struct {
  cr_batch batch;
  int node_count; // of the rule below
  float nodes[MAX_NODES], weights[MAX_NODES];
  int bands;
  vfloat sums[]; // for each block: its span, then each band
} integrator;

static void choose_rule(integrator *self, int degree) {
  const int count = degree / 2 + 1;
  if (self->node_count == count)
    return;
  double nodes[MAX_NODES], weights[MAX_NODES];
  cr_gauss_rule(count, nodes, weights);
  for (int n = 0; n < count; n++) {
    self->nodes[n] = (float)nodes[n];
    self->weights[n] = (float)weights[n];
  }
  self->node_count = count;
}

static void accumulate(cr_batch *batch) {
  integrator *self = (integrator *)batch;
  const int channels = batch->piece->channels[CR_ATTENUATION], stride = self->bands + 1;
  choose_rule(self, batch->piece->degrees[CR_ATTENUATION]);
  cr_samples samples;
  for (int band = 0; band < self->bands; band++) {
    if (band < channels)
      batch->sample(batch, CR_ATTENUATION, band, self->nodes, self->node_count, samples);
    for (int i = 0; i < batch->count; i++) {
      const cr_segment *segment = &batch->segments[i];
      vfloat mean = self->weights[0] * samples[0][i];
      for (int n = 1; n < self->node_count; n++)
        mean += self->weights[n] * samples[n][i];
      vfloat *sums = self->sums + (size_t)segment->block * stride;
      sums[1 + band] += mean * segment->span;
      if (band == 0)
        sums[0] += segment->span;
    }
  }
}

cr_status cr_integrate_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const int bands = tile->scene->summary.bands, blocks = tile_blocks(tile);
  const size_t sum_bytes = (size_t)blocks * (bands + 1) * sizeof(vfloat);
  integrator *self = NULL;
  CR_TRY(cr_memory_allocate_aligned(&self, 1, sizeof *self + sum_bytes, report));
  self->node_count = 0;
  self->bands = bands;
  memset(self->sums, 0, sum_bytes);
  cr_batch_init(&self->batch, tile, accumulate);
  for (size_t i = 0; i < tile->piece_count; i++)
    cr_batch_draw(&self->batch, tile->pieces[i]);
  for (int block = 0; block < blocks; block++) {
    const vfloat *sums = self->sums + (size_t)block * (bands + 1);
    for (int band = 0; band < bands; band++)
      cr_film_develop(target, tile, block, band, sums[1 + band], sums[0]);
  }
  free(self);
  return CR_OK;
}
