// A scene's coefficients, laid out for texture buffers.
#include "CellProjection/state.h"

#include "CellProjection/grid_cells.h"
#include "Common/memory.h"

#include <string.h>

static cr_coefficient_buffer buffer_for(const cr_leaf *leaf) {
  cr_coefficient_buffer buffer = {cr_projections[leaf->kind].shape};
  for (int field = 0; field < CR_FIELDS; field++) {
    const int channels = buffer.channels[field] = leaf->channels[field];
    const int terms = channels ? leaf->term_counts[field] : 0;
    buffer.degrees[field] = channels ? leaf->degrees[field] : 0;
    buffer.texels[field] = channels == 1 ? (terms + 3) / 4 : terms;
  }
  if (cr_projections[leaf->kind].grid) {
    const cr_image *voxels = leaf->geometry;
    memcpy(buffer.size, voxels->grid.size, sizeof buffer.size);
    buffer.presence = leaf->presence;
    buffer.fill = voxels->fill;
    for (int k = 0; k < 3 && leaf->macrocell_lows; k++)
      buffer.macrocells[k] = voxels->macrocells[k];
    buffer.lows = leaf->macrocell_lows;
    buffer.highs = leaf->macrocell_highs;
  }
  return buffer;
}

static bool takes(const cr_coefficient_buffer *buffer, const cr_coefficient_buffer *wanted,
                  size_t cells, size_t most_texels) {
  return buffer->shape == wanted->shape && buffer->shape != CR_VOXEL_BUFFER &&
         !memcmp(buffer->degrees, wanted->degrees, sizeof buffer->degrees) &&
         !memcmp(buffer->channels, wanted->channels, sizeof buffer->channels) &&
         (buffer->cells + cells) * (size_t)(buffer->texels[0] + buffer->texels[1]) <= most_texels;
}

cr_status cr_buffers_fill(cr_projector *self, cr_report *report) {
  const cr_leaves *leaves = &self->scene->leaves;
  CR_TRY(CR_ALLOCATE(self->slots, leaves->count, report));
  for (size_t i = 0; i < leaves->count; i++) {
    const cr_coefficient_buffer wanted = buffer_for(&leaves->at[i]);
    const size_t cells = (size_t)leaves->at[i].count;
    size_t buffer = wanted.shape == CR_VOXEL_BUFFER ? 0 : self->buffer_count;
    while (buffer && !takes(&self->buffers[buffer - 1], &wanted, cells, self->device.buffer_texels))
      buffer--;
    if (!buffer) {
      CR_TRY(CR_RESERVE(self->buffers, self->buffer_capacity, self->buffer_count + 1, report));
      self->buffers[self->buffer_count] = wanted;
      buffer = ++self->buffer_count;
    }
    self->slots[i] =
        (cr_buffer_slot){(uint32_t)buffer - 1, (uint32_t)self->buffers[buffer - 1].cells};
    self->buffers[buffer - 1].cells += cells;
  }
  if (leaves->count == 1 && cr_projections[leaves->at->kind].grid) {
    const cr_leaf kind = cr_grid_cell_kind(leaves->at);
    CR_TRY(CR_RESERVE(self->buffers, self->buffer_capacity, self->buffer_count + 1, report));
    self->buffers[self->buffer_count] = buffer_for(&kind);
    self->buffers[self->buffer_count++].grid_cell = true;
  }
  return CR_OK;
}

const cr_coefficient_buffer *cr_projector_buffers(const cr_projector *self, size_t *count) {
  *count = self->buffer_count;
  return self->buffers;
}

// `source` is [channel][number].
static void write_pass(const float *source, size_t count, int channels, int pass, float *target) {
  if (channels == 1)
    memcpy(target, source, count * sizeof *target);
  for (size_t i = 0; i < count && channels > 1; i++)
    for (int k = 0, band = pass * CR_PASS_BANDS; k < CR_PASS_BANDS; k++, band++)
      target[CR_PASS_BANDS * i + (size_t)k] =
          band < channels ? source[(size_t)band * count + i] : 0;
}

void cr_buffer_write_cell(const cr_coefficient_buffer *buffer, const cr_leaf *leaf, int cell,
                          int pass, float *texels) {
  memset(texels, 0, (size_t)(buffer->texels[0] + buffer->texels[1]) * sizeof(cr_texel));
  for (int field = 0; field < CR_FIELDS; field++)
    write_pass(cr_leaf_terms(leaf, field, cell), (size_t)leaf->term_counts[field],
               leaf->channels[field], pass, texels + 4 * field * buffer->texels[0]);
}

void cr_projector_write_buffer(const cr_projector *self, size_t buffer, int pass, float *texels) {
  const int *sizes = self->buffers[buffer].texels;
  const size_t stride = 4 * (size_t)(sizes[0] + sizes[1]);
  for (size_t i = 0; i < self->scene->leaves.count; i++) {
    const cr_leaf *leaf = &self->scene->leaves.at[i];
    for (int cell = 0; self->slots[i].buffer == buffer && cell < leaf->count; cell++)
      cr_buffer_write_cell(&self->buffers[buffer], leaf, cell, pass,
                           texels + (self->slots[i].place + (size_t)cell) * stride);
  }
}

void cr_projector_write_voxels(const cr_projector *self, size_t buffer, int field, int pass,
                               float *values) {
  const cr_leaf *leaf = self->scene->leaves.at;
  for (size_t i = 0; self->slots[i].buffer != buffer; i++)
    leaf++;
  write_pass(leaf->terms[field], ((const cr_image *)leaf->geometry)->point_count,
             leaf->channels[field], pass, values);
}
