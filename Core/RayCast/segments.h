// Where geometry and optics meet. A geometry fills the batch with segments and can sample the
// field along them; an optics consumes the batch whenever it is full, and after each piece.
#ifndef CR_SEGMENTS_H
#define CR_SEGMENTS_H

#include "RayCast/simd.h"
#include "RayCast/tiles.h"

enum { BATCH_SIZE = 32, MAX_NODES = CR_MAX_DEGREE + 1 };

// The stretches of one block's rays through one cell. A ray that misses has a span of zero, and
// finite values elsewhere. The optics gets the spans of a negative piece with their sign changed.
typedef struct {
  vfloat depth, span; // from the tile's `nearest` to the entry, and from there to the exit
  // The cell's own coordinates at the entry, and from there to the exit. A linear field is its own
  // first coordinate, and there is no other.
  vfloat entry[3], step[3];
  union {
    int cell;    // in a packet
    vint voxels; // a voxel a ray, or a lattice's sample
  };
  vint turn; // in a lattice: how the cell lies
  int block;
} cr_segment;

// The sums of the spans, and then those of the first channel's integrals, for cells that skip the
// segments. A row of blocks is laid out by columns of pixels, so that a block can start at any of
// them; the block after the last is a margin, which does not count.
enum {
  TALLY_USED = CR_MAX_TILE * BLOCK_HEIGHT + LANES,
  TALLY_ROW = 2 * CR_MAX_TILE * BLOCK_HEIGHT, // a power of two
  // The two sums of a block lie no multiple of 4096 bytes apart, which would confuse the cache.
  TALLY_SIZE = CR_MAX_TILE / BLOCK_HEIGHT * TALLY_ROW + 80
};
typedef struct {
  float sums[2 * TALLY_SIZE];
  float xs[TALLY_USED]; // the pixels of a row's lanes
  vfloat ys[CR_MAX_TILE / BLOCK_HEIGHT];
  vfloat *blocks; // the optics' own two sums for each block, which whole blocks may add to
} cr_tally;

typedef vfloat cr_samples[MAX_NODES][BATCH_SIZE];
typedef struct cr_batch cr_batch;

// Writes the field's stored value at each of `nodes`, which are fractions of the segments.
typedef void cr_sampler(const cr_batch *batch, int field, int channel, const float *nodes,
                        int node_count, cr_samples samples);

// Likewise the first field's derivative along each of the cell's own coordinates. Its degree is not
// 0.
typedef void cr_sloper(const cr_batch *batch, const float *nodes, int node_count,
                       cr_samples slopes[3]);

struct cr_batch {
  const cr_tile *tile;
  int blocks_across;
  void (*consume)(cr_batch *batch);
  const cr_piece *piece;
  cr_sampler *sample;
  cr_sloper *slope;
  bool needs_coordinates; // an optics may set it, and then no batch is linear
  bool ignores_starts;    // an optics may set it, and apply them itself
  cr_tally *tally;        // an optics that only integrates may set it
  bool linear;            // the piece has one field of one channel, of degree 1
  float horizon;          // where pieces are sorted: nothing that is still to come lies nearer
  unsigned wanted;        // a bit for each of a packet's cells that passes the sieve
  // By rows of blocks, a bit for each that may still change. An optics may clear them.
  uint32_t open[CR_MAX_TILE / BLOCK_HEIGHT];
  int count;
  cr_segment segments[BATCH_SIZE];
  // The pixels of each column and each row of blocks.
  vfloat xs[CR_MAX_TILE / BLOCK_WIDTH], ys[CR_MAX_TILE / BLOCK_HEIGHT];
  vfloat ends[CR_MAX_TILE * CR_MAX_TILE / LANES]; // where rays end, if the view limits them
  vfloat starts[CR_MAX_TILE * CR_MAX_TILE / LANES];
};

// The blocks of a tile are numbered by rows.
ALWAYS_INLINE int tile_blocks_across(const cr_tile *tile) {
  return (tile->pixels.x1 - tile->pixels.x0) / BLOCK_WIDTH + 1;
}

ALWAYS_INLINE int tile_blocks(const cr_tile *tile) {
  return tile_blocks_across(tile) * ((tile->pixels.y1 - tile->pixels.y0) / BLOCK_HEIGHT + 1);
}

ALWAYS_INLINE int block_x(const cr_tile *tile, int block) {
  return tile->pixels.x0 + block % tile_blocks_across(tile) * BLOCK_WIDTH;
}

ALWAYS_INLINE int block_y(const cr_tile *tile, int block) {
  return tile->pixels.y0 + block / tile_blocks_across(tile) * BLOCK_HEIGHT;
}

// Whether each ray's segments come from near to far.
ALWAYS_INLINE bool tile_is_in_order(const cr_tile *tile) {
  return tile->piece_count == 1 && tile->scene->packer.pieces[tile->pieces[0]].shape == CR_VOXELS;
}

// All voxels count as cell 0.
ALWAYS_INLINE int segment_cell(const cr_batch *batch, int segment) {
  return batch->piece->shape == CR_VOXELS ? 0 : batch->segments[segment].cell;
}

ALWAYS_INLINE bool batch_is_open(const cr_batch *batch, int column, int row, int columns,
                                 int rows) {
  uint32_t open = 0;
  for (int i = 0; i < rows; i++)
    open |= batch->open[row + i];
  return open >> column & ((UINT64_C(1) << columns) - 1);
}

ALWAYS_INLINE void batch_close(cr_batch *batch, int block) {
  batch->open[block / batch->blocks_across] &= ~(1U << block % batch->blocks_across);
}

ALWAYS_INLINE vint sieve_passes(const cr_sieve *sieve, vfloat low, vfloat high) {
  vint passes = {0};
  for (int i = 0; i < sieve->count; i++)
    passes |= (high > sieve->ranges[i][0]) & (low < sieve->ranges[i][1]);
  return passes;
}

#define cr_batch_init CR_FOR_TARGET(cr_batch_init)
void cr_batch_init(cr_batch *batch, const cr_tile *tile, void (*consume)(cr_batch *batch));

// Passes all segments of the tile's piece with this number to the optics.
#define cr_batch_draw CR_FOR_TARGET(cr_batch_draw)
void cr_batch_draw(cr_batch *batch, size_t number);

#define cr_batch_flush CR_FOR_TARGET(cr_batch_flush)
void cr_batch_flush(cr_batch *batch);

// A new segment for the caller to fill.
ALWAYS_INLINE cr_segment *batch_append(cr_batch *batch) {
  if (batch->count == BATCH_SIZE)
    cr_batch_flush(batch);
  return &batch->segments[batch->count++];
}

#endif
