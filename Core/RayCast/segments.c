#include "RayCast/segments.h"

#include "RayCast/Geometry/tracers.h"

#include <math.h>

static const cr_tracer *const tracers[CR_GEOMETRIES] = {
    [CR_TETRAHEDRA] = &cr_tetrahedra_tracer,
    [CR_HEXAHEDRA] = &cr_hexahedra_tracer,
    [CR_VOXELS] = &cr_voxels_tracer,
    [CR_LATTICE] = &cr_lattice_tracer,
};

bool cr_tile_is_in_order(const cr_tile *tile) {
  return tile->leaf_count == 1 && tracers[tile->scene->leaves.at[tile->leaves[0]].kind]->in_order;
}

static void load_depths(const cr_tile *tile, const float *depths, vfloat *packets) {
  for (int packet = 0; packet < tile_packets(tile); packet++) {
    const int x0 = packet_x(tile, packet), y0 = packet_y(tile, packet);
    for (int lane = 0; lane < LANES; lane++) {
      const int x = x0 + lane % PACKET_WIDTH, y = y0 + lane / PACKET_WIDTH;
      const size_t pixel = (size_t)y * (size_t)tile->view->size[0] + (size_t)x;
      const bool inside = x <= tile->pixels.x1 && y <= tile->pixels.y1;
      packets[packet][lane] = inside ? cr_to_float(depths[pixel] - tile->nearest) : 0;
    }
  }
}

void cr_queue_init(cr_segment_queue *queue, const cr_tile *tile,
                   void (*consume)(cr_segment_queue *queue), cr_report *report) {
  queue->tile = tile;
  queue->packets_across = tile_packets_across(tile);
  queue->consume = consume;
  queue->status = CR_OK;
  queue->report = report;
  queue->count = 0;
  queue->accumulator = NULL;
  queue->needs_coordinates = queue->ignores_starts = false;
  memset(queue->open, 0xff, sizeof queue->open);
  for (int column = 0; column < CR_MAX_TILE / PACKET_WIDTH; column++)
    queue->xs[column] = lane_x() + (float)(column * PACKET_WIDTH);
  for (int row = 0; row < CR_MAX_TILE / PACKET_HEIGHT; row++)
    queue->ys[row] = lane_y() + (float)(row * PACKET_HEIGHT);
  if (tile->view->far && tile->leaf_count)
    load_depths(tile, tile->view->far, queue->ends);
  if (tile->view->starts && tile->leaf_count)
    load_depths(tile, tile->view->starts, queue->starts);
}

// Segments that are cut away altogether are dropped.
static void cut_at_ends(cr_segment_queue *queue) {
  int kept = 0;
  for (cr_segment *segment = queue->segments; segment < queue->segments + queue->count; segment++) {
    const vfloat room = queue->ends[segment->packet] - segment->depth;
    const vfloat wait = queue->tile->view->starts && !queue->ignores_starts
                            ? queue->starts[segment->packet] - segment->depth
                            : splat(0);
    if (any_above(segment->span, room) || any_above(wait, splat(0))) {
      const vfloat from = vclamp(wait / segment->span, 0, 1);
      const vfloat share = vmax(vclamp(room / segment->span, 0, 1) - from, splat(0));
      segment->depth += from * segment->span;
      segment->span *= share;
      for (int k = 0; k < (queue->linear ? 1 : 3); k++) {
        segment->entry[k] += from * segment->step[k];
        segment->step[k] *= share;
      }
    }
    if (segment != queue->segments + kept)
      queue->segments[kept] = *segment;
    kept += any_above(segment->span, splat(0));
  }
  queue->count = kept;
}

void cr_queue_flush(cr_segment_queue *queue) {
  if (queue->tile->view->far)
    cut_at_ends(queue);
  for (int i = 0; queue->leaf->negative && i < queue->count; i++)
    queue->segments[i].span = -queue->segments[i].span;
  if (queue->count)
    queue->consume(queue);
  queue->count = 0;
}

static bool may_show(const cr_segment_queue *queue, cr_rectangle pixels) {
  const cr_rectangle tile = queue->tile->pixels;
  const int column = (pixels.x0 > tile.x0 ? pixels.x0 - tile.x0 : 0) / PACKET_WIDTH;
  const int row = (pixels.y0 > tile.y0 ? pixels.y0 - tile.y0 : 0) / PACKET_HEIGHT;
  const int last_column = ((pixels.x1 < tile.x1 ? pixels.x1 : tile.x1) - tile.x0) / PACKET_WIDTH;
  const int last_row = ((pixels.y1 < tile.y1 ? pixels.y1 : tile.y1) - tile.y0) / PACKET_HEIGHT;
  return queue_is_open(queue, column, row, last_column - column + 1, last_row - row + 1);
}

static unsigned find_wanted(const cr_active_ranges *active, const cr_leaf *leaf) {
  if (!active || !leaf->lows)
    return leaf->present;
  unsigned wanted = 0;
  for (int first = 0; first < CR_GROUP_CELLS; first += LANES)
    wanted |= lanes_set(ranges_overlap(active, load_vector(leaf->lows + first),
                                       load_vector(leaf->highs + first)))
              << first;
  return wanted & leaf->present;
}

static void sample_linear(const cr_segment_queue *queue, int field, int channel, const float *nodes,
                          int node_count, cr_node_values samples) {
  (void)field;
  (void)channel;
  for (int n = 0; n < node_count; n++)
    for (int i = 0, count = queue->count; i < count; i++)
      samples[n][i] = queue->segments[i].entry[0] + nodes[n] * queue->segments[i].step[0];
}

// A tile's leaves lie scattered in memory.
static void prefetch_after(const cr_tile *tile, size_t number) {
  const cr_leaf *leaves = tile->scene->leaves.at;
  if (number + 2 < tile->leaf_count)
    cr_memory_prefetch(&leaves[tile->leaves[number + 2]], 0, sizeof *leaves);
  const cr_leaf *next = number + 1 < tile->leaf_count ? &leaves[tile->leaves[number + 1]] : NULL;
  if (!next)
    return;
  const size_t unread = tracers[next->kind]->reads_details ? 0 : sizeof(cr_group);
  cr_memory_prefetch(next->geometry, unread,
                     next->geometry_bytes > unread ? next->geometry_bytes - unread : 0);
  cr_memory_prefetch(next->terms[0], 0,
                     sizeof(float[CR_GROUP_CELLS][4]) << (next->term_counts[0] > 4));
  if (tile->active)
    cr_memory_prefetch(next->lows, 0, sizeof(float[2][CR_GROUP_CELLS]));
}

static void draw_leaf(cr_segment_queue *queue, size_t number) {
  const cr_tile *tile = queue->tile;
  prefetch_after(tile, number);
  if (!may_show(queue, tile->leaf_pixels[tile->leaves[number]]))
    return;
  queue->leaf = &tile->scene->leaves.at[tile->leaves[number]];
  queue->wanted = find_wanted(tile->active, queue->leaf);
  const cr_tracer *tracer = tracers[queue->leaf->kind];
  queue->least_depth = tile->near_to_far ? tile->least_depths[number] : -INFINITY;
  queue->linear = !queue->needs_coordinates && tracer->has_linear_path &&
                  queue->leaf->degrees[0] == 1 && queue->leaf->channels[0] == 1 &&
                  queue->leaf->channels[1] == 0;
  queue->sample = queue->linear ? sample_linear : tracer->sample;
  queue->slope = tracer->slope;
  tracer->make_segments(queue);
  cr_queue_flush(queue);
}

void cr_queue_draw(cr_segment_queue *queue) {
  for (size_t number = 0; number < queue->tile->leaf_count && queue->status == CR_OK; number++)
    draw_leaf(queue, number);
}
