#include "Kernels/batch.h"

#include "Kernels/geometry.h"

static const cr_geometry *const geometries[CR_SHAPES] = {
    [CR_TETRAHEDRA] = &cr_tetrahedra_geometry,
    [CR_HEXAHEDRA] = &cr_hexahedra_geometry,
    [CR_VOXELS] = &cr_voxels_geometry,
};

static void load_ends(cr_batch *batch) {
  const cr_tile *tile = batch->tile;
  for (int block = 0; block < tile_blocks(tile); block++) {
    const int x0 = block_x(tile, block), y0 = block_y(tile, block);
    for (int lane = 0; lane < LANES; lane++) {
      const int x = x0 + lane % BLOCK_WIDTH, y = y0 + lane / BLOCK_WIDTH;
      const size_t pixel = (size_t)y * (size_t)tile->view->size[0] + (size_t)x;
      const bool inside = x <= tile->pixels.x1 && y <= tile->pixels.y1;
      batch->ends[block][lane] = inside ? (float)(tile->view->far[pixel] - tile->nearest) : 0;
    }
  }
}

void cr_batch_init(cr_batch *batch, const cr_tile *tile, void (*consume)(cr_batch *batch)) {
  batch->tile = tile;
  batch->blocks_across = tile_blocks_across(tile);
  batch->consume = consume;
  batch->count = 0;
  if (tile->view->far && tile->piece_count)
    load_ends(batch);
}

static void cut_at_ends(cr_batch *batch) {
  for (int i = 0; i < batch->count; i++) {
    cr_segment *segment = &batch->segments[i];
    const vfloat room = batch->ends[segment->block] - segment->depth;
    if (!any_above(segment->span, room))
      continue;
    const vfloat share = vclamp(room / segment->span, 0, 1);
    segment->span *= share;
    for (int k = 0; k < 3; k++)
      segment->step[k] *= share;
  }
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

void cr_batch_draw(cr_batch *batch, size_t number) {
  batch->piece = &batch->tile->scene->packer.pieces[batch->tile->pieces[number]];
  const cr_geometry *geometry = geometries[batch->piece->shape];
  batch->sample = geometry->sample;
  geometry->make_segments(batch);
  cr_batch_flush(batch);
}
