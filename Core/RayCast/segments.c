#include "RayCast/segments.h"

#include "RayCast/Geometry/tracers.h"

#include <math.h>

static const cr_geometry *const geometries[CR_SHAPES] = {
    [CR_TETRAHEDRA] = &cr_tetrahedra_geometry,
    [CR_HEXAHEDRA] = &cr_hexahedra_geometry,
    [CR_VOXELS] = &cr_voxels_geometry,
};

static void load_depths(const cr_tile *tile, const float *depths, vfloat *blocks) {
  for (int block = 0; block < tile_blocks(tile); block++) {
    const int x0 = block_x(tile, block), y0 = block_y(tile, block);
    for (int lane = 0; lane < LANES; lane++) {
      const int x = x0 + lane % BLOCK_WIDTH, y = y0 + lane / BLOCK_WIDTH;
      const size_t pixel = (size_t)y * (size_t)tile->view->size[0] + (size_t)x;
      const bool inside = x <= tile->pixels.x1 && y <= tile->pixels.y1;
      blocks[block][lane] = inside ? to_float(depths[pixel] - tile->nearest) : 0;
    }
  }
}

void cr_batch_init(cr_batch *batch, const cr_tile *tile, void (*consume)(cr_batch *batch)) {
  batch->tile = tile;
  batch->blocks_across = tile_blocks_across(tile);
  batch->consume = consume;
  batch->count = 0;
  batch->tally = NULL;
  batch->needs_coordinates = batch->ignores_starts = false;
  memset(batch->open, 0xff, sizeof batch->open);
  for (int column = 0; column < CR_MAX_TILE / BLOCK_WIDTH; column++)
    batch->xs[column] = lane_x() + (float)(column * BLOCK_WIDTH);
  for (int row = 0; row < CR_MAX_TILE / BLOCK_HEIGHT; row++)
    batch->ys[row] = lane_y() + (float)(row * BLOCK_HEIGHT);
  if (tile->view->far && tile->piece_count)
    load_depths(tile, tile->view->far, batch->ends);
  if (tile->view->starts && tile->piece_count)
    load_depths(tile, tile->view->starts, batch->starts);
}

// Segments that are cut away altogether are dropped.
static void cut_at_ends(cr_batch *batch) {
  int kept = 0;
  for (cr_segment *segment = batch->segments; segment < batch->segments + batch->count; segment++) {
    const vfloat room = batch->ends[segment->block] - segment->depth;
    const vfloat wait = batch->tile->view->starts && !batch->ignores_starts
                            ? batch->starts[segment->block] - segment->depth
                            : splat(0);
    if (any_above(segment->span, room) || any_above(wait, splat(0))) {
      const vfloat from = vclamp(wait / segment->span, 0, 1);
      const vfloat share = vmax(vclamp(room / segment->span, 0, 1) - from, splat(0));
      segment->depth += from * segment->span;
      segment->span *= share;
      for (int k = 0; k < (batch->linear ? 1 : 3); k++) {
        segment->entry[k] += from * segment->step[k];
        segment->step[k] *= share;
      }
    }
    if (segment != batch->segments + kept)
      batch->segments[kept] = *segment;
    kept += any_above(segment->span, splat(0));
  }
  batch->count = kept;
}

void cr_batch_flush(cr_batch *batch) {
  if (batch->tile->view->far)
    cut_at_ends(batch);
  for (int i = 0; batch->piece->negative && i < batch->count; i++)
    batch->segments[i].span = -batch->segments[i].span;
  if (batch->count)
    batch->consume(batch);
  batch->count = 0;
}

static bool may_show(const cr_batch *batch, cr_rectangle pixels) {
  const cr_rectangle tile = batch->tile->pixels;
  const int column = (pixels.x0 > tile.x0 ? pixels.x0 - tile.x0 : 0) / BLOCK_WIDTH;
  const int row = (pixels.y0 > tile.y0 ? pixels.y0 - tile.y0 : 0) / BLOCK_HEIGHT;
  const int last_column = ((pixels.x1 < tile.x1 ? pixels.x1 : tile.x1) - tile.x0) / BLOCK_WIDTH;
  const int last_row = ((pixels.y1 < tile.y1 ? pixels.y1 : tile.y1) - tile.y0) / BLOCK_HEIGHT;
  return batch_is_open(batch, column, row, last_column - column + 1, last_row - row + 1);
}

static unsigned find_wanted(const cr_sieve *sieve, const cr_piece *piece) {
  if (!sieve || piece->shape == CR_VOXELS)
    return ~0U;
  unsigned wanted = 0;
  for (int first = 0; first < CR_PACKET_CELLS; first += LANES)
    wanted |= lanes_set(sieve_passes(sieve, load_vector(piece->lows + first),
                                     load_vector(piece->highs + first)))
              << first;
  return wanted;
}

static void sample_linear(const cr_batch *batch, int field, int channel, const float *nodes,
                          int node_count, cr_samples samples) {
  (void)field;
  (void)channel;
  for (int n = 0; n < node_count; n++)
    for (int i = 0, count = batch->count; i < count; i++)
      samples[n][i] = batch->segments[i].entry[0] + nodes[n] * batch->segments[i].step[0];
}

// A tile's pieces lie scattered in memory.
static void prefetch_after(const cr_tile *tile, size_t number) {
  const cr_piece *pieces = tile->scene->packer.pieces;
  if (number + 2 < tile->piece_count)
    cr_memory_prefetch(&pieces[tile->pieces[number + 2]], 0, sizeof *pieces);
  const cr_piece *next = number + 1 < tile->piece_count ? &pieces[tile->pieces[number + 1]] : NULL;
  if (!next || next->shape == CR_VOXELS)
    return;
  cr_memory_prefetch(next->geometry, 0,
                     (size_t)cr_piece_corner_count(next) * 3 * sizeof(cr_packet_row));
  cr_memory_prefetch(next->terms[0], 0, sizeof(float[CR_PACKET_CELLS][4]));
  if (tile->sieve)
    cr_memory_prefetch(next->lows, 0, sizeof(float[2][CR_PACKET_CELLS]));
}

void cr_batch_draw(cr_batch *batch, size_t number) {
  const cr_tile *tile = batch->tile;
  prefetch_after(tile, number);
  if (!may_show(batch, tile->piece_pixels[tile->pieces[number]]))
    return;
  batch->piece = &tile->scene->packer.pieces[tile->pieces[number]];
  batch->wanted = find_wanted(tile->sieve, batch->piece);
  const cr_geometry *geometry =
      cr_piece_is_lattice(batch->piece) ? &cr_lattice_geometry : geometries[batch->piece->shape];
  batch->horizon = tile->near_to_far ? tile->horizons[number] : -INFINITY;
  batch->linear = !batch->needs_coordinates && batch->piece->shape == CR_TETRAHEDRA &&
                  batch->piece->degrees[0] == 1 && batch->piece->channels[0] == 1 &&
                  batch->piece->channels[1] == 0;
  batch->sample = batch->linear ? sample_linear : geometry->sample;
  batch->slope = geometry->slope;
  geometry->make_segments(batch);
  cr_batch_flush(batch);
}
