#include "Scene/Cells/source_cell.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/approximation.h"
#include "Scene/Cells/faces.h"

#include <string.h>

typedef struct {
  cr_cell cell;
  cr_element element;
  cr_approximator approximator;
  cr_faces faces;
} cell_and_tools;

cr_status cr_cell_create(cr_cell **cell, const cr_source *source, const cr_basis *bases,
                         bool with_fields, cr_report *report) {
  cell_and_tools *all = NULL;
  CR_TRY(CR_ALLOCATE(all, 1, report));
  cr_cell *self = *cell = &all->cell;
  *self = (cr_cell){source, bases, .width = 3, .report = report, .id = SIZE_MAX};
  self->element = &all->element;
  self->approximator = &all->approximator;
  self->faces = &all->faces;
  for (int field = 0; field < CR_FIELDS && with_fields; field++) {
    const size_t channels = (size_t)source->channels[field];
    self->columns[field] = cr_field_is_at_points(&source->fields[field]) ? self->width : 0;
    self->width += self->columns[field] ? channels : 0;
    CR_TRY(CR_ALLOCATE(self->constants[field],
                       channels * (size_t)cr_constant_count(&source->fields[field]), report));
  }
  return CR_ALLOCATE(self->gradients, 3 * self->width, report);
}

void cr_cell_destroy(cr_cell *cell) {
  if (!cell)
    return;
  cr_element_release(cell->element);
  cr_approximator_release(cell->approximator);
  cr_faces_release(cell->faces);
  CR_FREE(cell->nodes, cell->point_ids, cell->gradients);
  for (int field = 0; field < CR_FIELDS; field++)
    free(cell->constants[field]);
  free(cell);
}

static int plain_type(int type, size_t size, bool polynomial) {
  if (type == CR_VOXEL || (size == 8 && (type == CR_LAGRANGE_HEXAHEDRON ||
                                         (type == CR_BEZIER_HEXAHEDRON && polynomial))))
    return CR_HEXAHEDRON;
  if (size == 6 && (type == CR_LAGRANGE_WEDGE || (type == CR_BEZIER_WEDGE && polynomial)))
    return CR_WEDGE;
  return type;
}

cr_status cr_cell_select(cr_cell *cell, size_t id) {
  const cr_mesh mesh = *cell->source->mesh;
  const size_t size = cr_mesh_cell_size(&mesh, id);
  if (size > cell->capacity) {
    CR_FREE(cell->nodes, cell->point_ids);
    cell->nodes = NULL;
    cell->point_ids = NULL;
    cell->capacity = 0;
    CR_TRY(CR_ALLOCATE(cell->nodes, (size + CR_SPARE_NODES) * cell->width, cell->report));
    CR_TRY(CR_ALLOCATE(cell->point_ids, size, cell->report));
    cell->capacity = size;
  }
  const int type = cr_mesh_type(&mesh, id);
  size_t *restrict ids = cell->point_ids;
  for (size_t v = 0; v < size; v++)
    ids[v] = cr_mesh_point_id(&mesh, id, type == CR_VOXEL ? v ^ (v >> 1 & 1) : v);
  cell->id = id;
  cell->size = size;
  cell->type = plain_type(type, size, !mesh.weights.data);
  cell->has_points = cell->rough = false;
  return CR_OK;
}

void cr_cell_read_points(cr_cell *cell) {
  for (size_t v = 0; v < cell->size; v++)
    cr_mesh_point(cell->source->mesh, cell->point_ids[v], cr_cell_node(cell, v));
  cell->has_points = true;
}

static cr_status read_channel(cr_cell *cell, int field, int channel, bool *is_nan) {
  const cr_source *source = cell->source;
  const cr_field array = source->fields[field];
  const size_t column = cell->columns[field], stride = column ? cell->width : 1;
  const size_t count = column ? cell->size : (size_t)cr_constant_count(&array);
  double *values = (column ? cell->nodes + column : cell->constants[field]) + channel;
  *is_nan = false;
  for (size_t i = 0; i < count; i++) {
    const size_t tuple = column ? cell->point_ids[i] : cell->id;
    const double value = cr_field_get(&array, tuple, column ? channel : channel + (int)i);
    if (isinf(value))
      return cr_source_refuse_infinity(source, field, tuple, cell->report);
    *is_nan |= isnan(value);
    values[i * stride] = value - source->offsets[field];
  }
  for (size_t i = 0; i < count && *is_nan; i++)
    values[i * stride] = source->for_looks ? CR_STORED_NAN * source->units[field] : 0;
  return CR_OK;
}

cr_status cr_cell_read_values(cr_cell *cell) {
  cell->empty = !cell->source->for_looks;
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < cell->source->channels[field]; channel++) {
      bool is_nan;
      CR_TRY(read_channel(cell, field, channel, &is_nan));
      cell->empty &= is_nan || field != CR_PRIMARY;
    }
  return CR_OK;
}

void cr_cell_fit_gradients(cr_cell *cell) {
  const size_t width = cell->width;
  double mean[3] = {0}, offset[3], dual[3][3];
  for (size_t v = 0; v < cell->size; v++) {
    cr_subtract(cr_cell_node(cell, v), cell->nodes, offset);
    cr_add_scaled(mean, 1 / (double)cell->size, offset, mean);
  }
  // The moments of the first three columns are the covariance.
  double(*moments)[3] = (double(*)[3])cell->gradients;
  memset(moments, 0, width * sizeof *moments);
  for (size_t v = 0; v < cell->size; v++) {
    const double *node = cr_cell_node(cell, v);
    cr_subtract(node, cell->nodes, offset);
    cr_subtract(offset, mean, offset);
    for (size_t column = 0; column < width; column++)
      cr_add_scaled(moments[column], node[column] - cell->nodes[column], offset, moments[column]);
  }
  if (!cr_dual_basis(moments, dual))
    memset(dual, 0, sizeof dual);
  for (size_t column = 0; column < width; column++)
    cr_coordinates(dual, (const double[3]){0}, moments[column], moments[column]);
}
