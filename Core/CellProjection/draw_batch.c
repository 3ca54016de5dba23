// From cells to the triangles and records of one draw batch.
//
// A fragment normally meets just the two faces that its triangle names. The rasteriser's edges are
// not exact, though, so fans are widened, and a fragment close to an edge tests every plane.
// That is left out for cells whose faces are too gentle for it to matter.
#include "CellProjection/state.h"

#include "CellProjection/fan.h"
#include "CellProjection/grid_cells.h"
#include "Common/memory.h"

#include <math.h>
#include <string.h>

enum { MOST_INDICES = 3 * CR_FAN_VERTICES };

typedef struct {
  cr_batch_builder *builder;
  const cr_projector *projector;
  double grain;
  size_t buffer, layer, first_index; // of the cells that are being added
  // Of the cell that is being added:
  const cr_leaf *leaf;
  uint32_t terms; // its place in its coefficient buffer, or the first texel of its terms
  cr_texel preface[CR_LOOK_TEXELS];
  int preface_count;
  bool gentle;
  double slack;
} job;

// Where the rasteriser must clip far-off points, its edges stray.
static bool lies_near_window(const cr_outline *outline, cr_rectangle window) {
  bool inside = true;
  for (int v = 0; v < outline->count; v++)
    inside &= fabs(outline->screen[v][0] - window.x0) < 2 * CR_WINDOW_SIZE &&
              fabs(outline->screen[v][1] - window.y0) < 2 * CR_WINDOW_SIZE;
  return inside;
}

static void add_box(const job *self, cr_rectangle pixels, cr_batch_vertex vertex) {
  static const uint32_t corners[6] = {0, 1, 2, 2, 1, 3};
  cr_draw_batch *batch = &self->builder->batch;
  const cr_rectangle window = self->projector->viewport.window;
  for (int i = 0; i < 6; i++)
    batch->indices[batch->index_count++] = (uint32_t)batch->vertex_count + corners[i];
  vertex.planes |= CR_TEST_ALL_PLANES;
  for (int i = 0; i < 4; i++) {
    vertex.x = (float)((i & 1 ? pixels.x1 + 1 : pixels.x0) - window.x0) - 0.5F;
    vertex.y = (float)((i & 2 ? pixels.y1 + 1 : pixels.y0) - window.y0) - 0.5F;
    batch->vertices[batch->vertex_count++] = vertex;
  }
}

static void name_faces(const cr_texel *planes, int planes_a_face, const int faces[2],
                       cr_batch_vertex *vertex) {
  uint32_t roles[2];
  for (int k = 0; k < 2; k++)
    roles[k] = planes[planes_a_face * faces[k]].words[3] |
               planes[planes_a_face * (faces[k] + 1) - 1].words[3];
  const int back = roles[1] & CR_PLANE_LEAVES;
  vertex->front = (uint8_t)(planes_a_face * faces[!back]);
  vertex->back = (uint8_t)(planes_a_face * faces[back]);
  if ((roles[0] | roles[1]) & CR_PLANE_STEEP || !((roles[0] ^ roles[1]) & CR_PLANE_LEAVES))
    vertex->planes |= CR_TEST_ALL_PLANES;
}

static bool add_fan(const job *self, const cr_outline *outline, const cr_texel *planes,
                    cr_batch_vertex common) {
  const cr_rectangle window = self->projector->viewport.window;
  cr_fan fan;
  if (outline->near || !lies_near_window(outline, window) || !cr_fan_classify(&fan, outline))
    return false;
  cr_fan_vertex vertices[CR_FAN_VERTICES];
  const int count = cr_fan_list_vertices(&fan, vertices);
  if (!cr_fan_widen(&fan, vertices, count, 2 * self->grain, self->grain))
    return false;
  cr_draw_batch *batch = &self->builder->batch;
  const uint32_t first = (uint32_t)batch->vertex_count;
  for (int i = 0; i < count; i++) {
    const cr_fan_vertex *source = &vertices[i];
    cr_batch_vertex *vertex = &batch->vertices[batch->vertex_count++];
    *vertex = common;
    vertex->x = (float)(fan.points[source->point][0] - window.x0);
    vertex->y = (float)(fan.points[source->point][1] - window.y0);
    vertex->colour = (uint8_t)source->colour;
    if (source->others[0] < 0)
      continue;
    name_faces(planes, outline->count / 4, source->faces, vertex);
    for (int k = 0; k < 3; k++)
      batch->indices[batch->index_count++] = first + (uint32_t)(k < 2 ? source->others[k] : i);
  }
  self->builder->cases[fan.kind]++;
  return true;
}

static cr_status add_draw(job *self, int treatment, cr_report *report) {
  cr_draw_batch *batch = &self->builder->batch;
  const size_t count = batch->index_count - self->first_index;
  CR_TRY(CR_RESERVE(batch->draws, self->builder->draw_capacity, batch->draw_count + 1, report));
  batch->draws[batch->draw_count] = (cr_draw){self->buffer, self->first_index, count,
                                              treatment & CR_CAREFUL, treatment & CR_GENTLE};
  batch->draw_count += count > 0;
  self->first_index += count;
  return CR_OK;
}

static cr_status end_draws(job *self, cr_report *report) {
  cr_batch_builder *builder = self->builder;
  cr_draw_batch *batch = &builder->batch;
  CR_TRY(add_draw(self, 0, report));
  for (int treatment = 1; treatment < CR_TREATMENTS; treatment++) {
    cr_waiting *waiting = &builder->waiting[treatment];
    if (!waiting->count)
      continue;
    CR_TRY(CR_RESERVE(batch->indices, builder->index_capacity, batch->index_count + waiting->count,
                      report));
    memcpy(batch->indices + batch->index_count, waiting->indices,
           waiting->count * sizeof *waiting->indices);
    batch->index_count += waiting->count;
    waiting->count = 0;
    CR_TRY(add_draw(self, treatment, report));
  }
  return CR_OK;
}

static cr_status hold_back(cr_draw_batch *batch, cr_waiting *waiting, size_t first_index,
                           cr_report *report) {
  const size_t count = batch->index_count - first_index;
  CR_TRY(CR_RESERVE(waiting->indices, waiting->capacity, waiting->count + count, report));
  memcpy(waiting->indices + waiting->count, batch->indices + first_index,
         count * sizeof *waiting->indices);
  waiting->count += count;
  batch->index_count = first_index;
  return CR_OK;
}

// A fragment on the wrong side of an edge misses a face, by as much as the faces part over that
// way.
static bool needs_care(const job *self, const cr_texel *record, int plane_count) {
  float steepest = 0;
  for (const cr_texel *plane = record + CR_RECORD_PLANES;
       plane < record + CR_RECORD_PLANES + plane_count; plane++) {
    const float slope = fabsf(plane->numbers[0]) + fabsf(plane->numbers[1]);
    steepest = slope > steepest ? slope : steepest;
  }
  const double error = 3 * self->grain * steepest * fabsf(record[CR_RECORD_HEAD].numbers[2]);
  return !(error < self->slack);
}

static cr_status add_outline(const job *self, const cr_outline *whole, const cr_outline *outline,
                             cr_report *report) {
  const cr_projector *projector = self->projector;
  cr_batch_builder *builder = self->builder;
  cr_draw_batch *batch = &builder->batch;
  const size_t first_vertex = batch->vertex_count, first_index = batch->index_count;
  CR_TRY(CR_RESERVE(batch->vertices, builder->vertex_capacity, first_vertex + CR_FAN_VERTICES,
                    report));
  CR_TRY(CR_RESERVE(batch->indices, builder->index_capacity, first_index + MOST_INDICES, report));
  CR_TRY(cr_memory_reserve(&batch->records, &builder->texel_capacity,
                           batch->texel_count + CR_LOOK_TEXELS + CR_RECORD_TEXELS, sizeof(cr_texel),
                           report));

  memcpy((cr_texel *)batch->records + batch->texel_count, self->preface,
         (size_t)self->preface_count * sizeof(cr_texel));
  batch->texel_count += (size_t)self->preface_count;
  cr_texel *record = (cr_texel *)batch->records + batch->texel_count;
  cr_batch_vertex common = {.record = (uint32_t)batch->texel_count};
  int plane_count;
  batch->texel_count += (size_t)cr_record_write(&projector->viewport, self->leaf, whole, outline,
                                                self->terms, record, &plane_count);
  common.planes = (uint8_t)plane_count;
  if (!add_fan(self, outline, record + CR_RECORD_PLANES, common)) {
    add_box(self, outline->pixels, common);
    builder->cases[CR_BOXED_CASE]++;
  }
  bool careful = needs_care(self, record, plane_count);
  for (size_t v = first_vertex; v < batch->vertex_count; v++)
    careful |= batch->vertices[v].planes >= CR_TEST_ALL_PLANES;
  const int treatment = (careful ? CR_CAREFUL : 0) | (self->gentle ? CR_GENTLE : 0);
  return treatment ? hold_back(batch, &builder->waiting[treatment], first_index, report) : CR_OK;
}

// False where the cell need not be drawn.
static bool take_up(job *self, const cr_leaf *leaf, int cell, cr_outline *whole) {
  const cr_projector *projector = self->projector;
  if (!cr_look_wants(projector, leaf, cell) ||
      !cr_outline_init(whole, leaf, cell, projector->viewport.view, projector->viewport.window))
    return false;
  const int halvings =
      projector->opaque.flags ? cr_mask_least(&projector->opaque, whole->pixels) : 0;
  if (halvings >= CR_HIDDEN)
    return false;
  self->leaf = leaf;
  self->slack = projector->slack * (1 << halvings);
  self->preface_count = cr_look_describe(projector, leaf, cell, self->preface, &self->gentle);
  return true;
}

static cr_status add_item(job *self, uint32_t item, cr_report *report) {
  const size_t cell = item / CR_ITEMS_A_CELL, group = cell / CR_GROUP_CELLS;
  const cr_leaf *leaf = &self->projector->scene->leaves.at[group];
  const int part = (int)(item % CR_ITEMS_A_CELL), place = (int)(cell % CR_GROUP_CELLS);
  cr_outline whole, outline;
  if (!take_up(self, leaf, place, &whole))
    return CR_OK;
  self->terms = self->projector->slots[group].place + (uint32_t)place;
  if (part == CR_WHOLE_CELL && cr_outline_is_whole(&whole, leaf))
    return add_outline(self, &whole, &whole, report);
  self->builder->cases[CR_SPLIT_CASE] += part == 0 || part == CR_WHOLE_CELL;
  for (int subcell = 0; subcell < CR_SUBCELLS; subcell++)
    if ((part == subcell || part == CR_WHOLE_CELL) &&
        cr_outline_of_subcell(&outline, &whole, subcell, self->projector->viewport.view))
      CR_TRY(add_outline(self, &whole, &outline, report));
  return CR_OK;
}

// These cells are convex, and never split.
static cr_status add_grid_cell_item(job *self, uint32_t item, cr_report *report) {
  const cr_projector *projector = self->projector;
  const cr_coefficient_buffer *buffer = &projector->buffers[self->buffer];
  cr_draw_batch *batch = &self->builder->batch;
  cr_grid_cell grid_cell;
  cr_outline whole;
  cr_grid_cell_init(&grid_cell, projector->scene->leaves.at, item, projector->pass * CR_PASS_BANDS);
  if (!take_up(self, &grid_cell.group, 0, &whole))
    return CR_OK;
  self->terms = (uint32_t)batch->texel_count;
  batch->texel_count += (size_t)(buffer->texels[0] + buffer->texels[1]);
  CR_TRY(cr_memory_reserve(&batch->records, &self->builder->texel_capacity, batch->texel_count,
                           sizeof(cr_texel), report));
  cr_buffer_write_cell(buffer, &grid_cell.group, 0, 0,
                       ((cr_texel *)batch->records)[self->terms].numbers);
  const cr_status status = add_outline(self, &whole, &whole, report);
  self->leaf = NULL;
  return status;
}

cr_status cr_builder_fill(cr_batch_builder *builder, const cr_projector *projector, size_t first,
                          size_t count, cr_report *report) {
  cr_draw_batch *batch = &builder->batch;
  batch->vertex_count = batch->index_count = batch->texel_count = batch->draw_count = 0;
  memset(builder->cases, 0, sizeof builder->cases);
  for (int treatment = 0; treatment < CR_TREATMENTS; treatment++)
    builder->waiting[treatment].count = 0;
  job self = {builder, projector, projector->units.edge_margin / 4};
  for (size_t i = first; i < first + count; i++) {
    const size_t buffer = cr_item_buffer(projector, projector->items[i]);
    if (buffer != self.buffer || projector->layers[i] != self.layer)
      CR_TRY(end_draws(&self, report));
    self.buffer = buffer;
    self.layer = projector->layers[i];
    CR_TRY(
        (projector->traverses ? add_grid_cell_item : add_item)(&self, projector->items[i], report));
  }
  return end_draws(&self, report);
}

void cr_builder_release(cr_batch_builder *builder) {
  CR_FREE(builder->batch.vertices, builder->batch.indices, builder->batch.records,
          builder->batch.draws);
  for (int treatment = 0; treatment < CR_TREATMENTS; treatment++)
    free(builder->waiting[treatment].indices);
}
