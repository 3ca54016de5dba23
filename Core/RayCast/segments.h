// Where geometry and optics meet. A geometry fills the queue with segments and can sample the
// field along them; an optics consumes the queue whenever it is full, and after each leaf.
#pragma once

#include "RayCast/simd.h"
#include "RayCast/tiles.h"

enum { QUEUE_SIZE = 32, MAX_NODES = CR_MAX_DEGREE + 1 };

// The stretches of one packet's rays through one cell. A ray that misses has a span of zero, and
// finite values elsewhere. The optics gets the spans of a negative leaf with their sign changed.
typedef struct {
  vfloat depth, span; // from the tile's `nearest` to the entry, and from there to the exit
  // The cell's local coordinates at the entry, and from there to the exit. A linear field is its
  // own first coordinate, and there is no other.
  vfloat entry[3], step[3];
  vint voxels; // in an image: each ray's voxel, or its sample of a lattice
  vint turn;   // in a lattice: how the cell lies
  int cell;    // of the leaf; 0 in an image
  int packet;
} cr_segment;

// The sums of the spans, and then those of the first channel's integrals, for cells that skip the
// segments. A row of packets is laid out by columns of pixels, so that a packet can start at any of
// them; the packet after the last is a margin, which does not count.
enum {
  ACCUMULATOR_USED = CR_MAX_TILE * PACKET_HEIGHT + LANES,
  ACCUMULATOR_ROW = 2 * CR_MAX_TILE * PACKET_HEIGHT, // a power of two
  // The two sums of a packet lie no multiple of 4096 bytes apart, which would confuse the cache.
  ACCUMULATOR_SIZE = CR_MAX_TILE / PACKET_HEIGHT * ACCUMULATOR_ROW + 80
};
typedef struct {
  float sums[2 * ACCUMULATOR_SIZE];
  float xs[ACCUMULATOR_USED]; // the pixels of a row's lanes
  vfloat ys[CR_MAX_TILE / PACKET_HEIGHT];
  vfloat *packets; // the optics' own two sums for each packet, which whole packets may add to
} cr_accumulator;

typedef vfloat cr_node_values[MAX_NODES][QUEUE_SIZE];
typedef struct cr_segment_queue cr_segment_queue;

// Writes samples[node][segment]: the stored value of one channel of a field at each of `nodes`,
// which are fractions of the segments.
typedef void cr_evaluator(const cr_segment_queue *queue, int field, int channel, const float *nodes,
                          int node_count, cr_node_values samples);

// Likewise the first field's derivative along each of the cell's local coordinates. Its degree is
// not 0.
typedef void cr_differentiator(const cr_segment_queue *queue, const float *nodes, int node_count,
                               cr_node_values slopes[3]);

struct cr_segment_queue {
  const cr_tile *tile;
  int packets_across;
  void (*consume)(cr_segment_queue *queue); // the optics
  cr_status status;                         // which may fail, and then gets no further leaf
  cr_report *report;
  const cr_leaf *leaf;
  cr_evaluator *sample;
  cr_differentiator *slope;
  bool needs_coordinates;      // an optics may set it, and then `linear` never is
  bool ignores_starts;         // an optics may set it, and apply them itself
  cr_accumulator *accumulator; // an optics that only integrates may set it
  bool linear;                 // the leaf has one field of one channel, of degree 1
  float least_depth;           // where leaves are sorted: nothing still to come lies nearer
  unsigned wanted;             // a bit for each of the leaf's cells that may show
  // By rows of packets, a bit for each that may still change. An optics may clear them.
  uint32_t open[CR_MAX_TILE / PACKET_HEIGHT];
  int count;
  cr_segment segments[QUEUE_SIZE];
  // The pixels of each column and each row of packets.
  vfloat xs[CR_MAX_TILE / PACKET_WIDTH], ys[CR_MAX_TILE / PACKET_HEIGHT];
  vfloat ends[CR_MAX_TILE * CR_MAX_TILE / LANES]; // where rays end, if the view limits them
  vfloat starts[CR_MAX_TILE * CR_MAX_TILE / LANES];
};

// The packets of a tile are numbered by rows.
ALWAYS_INLINE int tile_packets_across(const cr_tile *tile) {
  return (tile->pixels.x1 - tile->pixels.x0) / PACKET_WIDTH + 1;
}

ALWAYS_INLINE int tile_packets(const cr_tile *tile) {
  return tile_packets_across(tile) * ((tile->pixels.y1 - tile->pixels.y0) / PACKET_HEIGHT + 1);
}

ALWAYS_INLINE int packet_x(const cr_tile *tile, int packet) {
  return tile->pixels.x0 + packet % tile_packets_across(tile) * PACKET_WIDTH;
}

ALWAYS_INLINE int packet_y(const cr_tile *tile, int packet) {
  return tile->pixels.y0 + packet / tile_packets_across(tile) * PACKET_HEIGHT;
}

ALWAYS_INLINE bool queue_is_open(const cr_segment_queue *queue, int column, int row, int columns,
                                 int rows) {
  uint32_t open = 0;
  for (int i = 0; i < rows; i++)
    open |= queue->open[row + i];
  return open >> column & ((UINT64_C(1) << columns) - 1);
}

ALWAYS_INLINE void queue_close(cr_segment_queue *queue, int packet) {
  queue->open[packet / queue->packets_across] &= ~(1U << packet % queue->packets_across);
}

ALWAYS_INLINE vint ranges_overlap(const cr_active_ranges *active, vfloat low, vfloat high) {
  vint passes = {0};
  for (int i = 0; i < active->count; i++)
    passes |= (high > active->ranges[i][0]) & (low < active->ranges[i][1]);
  return passes;
}

// Whether each ray's segments come from near to far.
#define cr_tile_is_in_order CR_FOR_TARGET(cr_tile_is_in_order)
bool cr_tile_is_in_order(const cr_tile *tile);

#define cr_queue_init CR_FOR_TARGET(cr_queue_init)
void cr_queue_init(cr_segment_queue *queue, const cr_tile *tile,
                   void (*consume)(cr_segment_queue *queue), cr_report *report);

// Passes the segments of all of the tile's leaves to the optics.
#define cr_queue_draw CR_FOR_TARGET(cr_queue_draw)
void cr_queue_draw(cr_segment_queue *queue);

#define cr_queue_flush CR_FOR_TARGET(cr_queue_flush)
void cr_queue_flush(cr_segment_queue *queue);

// A new segment for the caller to fill.
ALWAYS_INLINE cr_segment *queue_append(cr_segment_queue *queue) {
  if (queue->count == QUEUE_SIZE)
    cr_queue_flush(queue);
  return &queue->segments[queue->count++];
}
