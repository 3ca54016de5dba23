// What the files of the projector share.
#pragma once

#include "CellProjection/Visibility/traversal.h"
#include "CellProjection/projector.h"
#include "CellProjection/record.h"
#include "Scene/Look/look.h"

typedef struct {
  uint32_t buffer, place; // of the leaf's first cell
} cr_buffer_slot;

// Cells that need another program than the plain one wait for the end of their layer and
// coefficient buffer.
enum { CR_CAREFUL = 1, CR_GENTLE = 2, CR_TREATMENTS = 4 };
typedef struct {
  uint32_t *indices;
  size_t count, capacity;
} cr_waiting;

// Fills a draw batch. Each thread has its own.
typedef struct {
  cr_draw_batch batch;
  size_t vertex_capacity, index_capacity, texel_capacity, draw_capacity;
  cr_waiting waiting[CR_TREATMENTS];
  size_t cases[CR_CASES];
} cr_batch_builder;

enum { CR_BUILDERS = 16, CR_CULLS = 10, CR_LOOK_TEXELS = 4 };
enum { CR_HIDDEN = 9 }; // halvings, to CR_OPAQUE

struct cr_projector {
  const cr_scene *scene;
  cr_device device;
  cr_coefficient_buffer *buffers;
  size_t buffer_count, buffer_capacity;
  cr_buffer_slot *slots; // by leaf
  cr_adjacency adjacency;
  bool had_fitted_cells;
  cr_traversal traversal;
  bool traverses; // this frame's items are the grid cells of the one leaf, on the last coefficient
                  // buffer
  int pass;

  cr_viewport viewport;
  cr_shader_units units;
  const cr_look *look; // NULL for X-rays
  cr_mask unordered;
  cr_mask opaque; // how often the transmission has halved; without flags if it cannot reach zero
  size_t items_at_cull;
  cr_order order;
  double slack;     // in the shaders' depth
  uint32_t *items;  // in the order of drawing; kept from frame to frame while that is CR_ANY_ORDER
  uint32_t *layers; // of each item
  size_t item_count, items_built;
  cr_batch_builder builders[CR_BUILDERS];
  size_t batches_ready, batches_given;
  bool counted;
  cr_frame_counts counts;
};

cr_status cr_buffers_fill(cr_projector *self, cr_report *report);

static inline size_t cr_item_buffer(const cr_projector *self, uint32_t item) {
  return self->traverses ? self->buffer_count - 1
                         : self->slots[item / (CR_ITEMS_A_CELL * CR_GROUP_CELLS)].buffer;
}

// Writes a cell's terms as they lie in its coefficient buffer.
void cr_buffer_write_cell(const cr_coefficient_buffer *buffer, const cr_leaf *leaf, int cell,
                          int pass, float *texels);

bool cr_look_wants(const cr_projector *self, const cr_leaf *leaf, int cell);

// Writes what comes before the cell's record, and returns the number of texels.
int cr_look_describe(const cr_projector *self, const cr_leaf *leaf, int cell,
                     cr_texel texels[CR_LOOK_TEXELS], bool *gentle);

cr_status cr_builder_fill(cr_batch_builder *builder, const cr_projector *projector, size_t first,
                          size_t count, cr_report *report);
void cr_builder_release(cr_batch_builder *builder);
