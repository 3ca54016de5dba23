#include "Scene/Cells/source_cell.h"

#include "Common/bernstein.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

void cr_source_init(cr_source *source, const cr_mesh *mesh, const cr_matter *matter,
                    const cr_basis *bases, const uint32_t *priorities) {
  *source = (cr_source){
      .mesh = mesh, .matter = matter, .bases = bases, .priorities = priorities, .width = 3};
  for (int field = 0; field < CR_FIELDS; field++)
    if (cr_field_is_at_points(&matter->fields[field])) {
      source->columns[field] = source->width;
      source->width += (size_t)matter->channels[field];
    }
}

static size_t own_count(const cr_source *source, int field) {
  const cr_field *values = &source->matter->fields[field];
  return values->values.data && values->location == CR_BERNSTEIN ? (size_t)values->values.components
                                                                 : 1;
}

static cr_status load_channel(cr_cell *cell, int field, int channel, bool *is_nan) {
  const cr_source *source = cell->source;
  const size_t column = source->columns[field], stride = column ? source->width : 1;
  const size_t count = column ? cell->size : own_count(source, field);
  double *values = (column ? cell->nodes + column : cell->own[field]) + channel;
  *is_nan = false;
  for (size_t i = 0; i < count; i++) {
    const size_t tuple = column ? cell->point_ids[i] : cell->id;
    const double value =
        cr_field_get(&source->matter->fields[field], tuple, column ? channel : channel + (int)i);
    if (isinf(value))
      return cr_matter_refuse_infinity(source->matter, field, tuple, cell->report);
    *is_nan |= isnan(value);
    values[i * stride] = value - source->matter->offsets[field];
  }
  for (size_t i = 0; i < count && *is_nan; i++)
    values[i * stride] = source->matter->mapped ? CR_STORED_NAN * source->matter->units[field] : 0;
  return CR_OK;
}

cr_status cr_cell_load(cr_cell *cell, size_t id) {
  const cr_source *source = cell->source;
  cell->id = id;
  cell->size = cr_mesh_cell_size(source->mesh, id);
  CR_TRY(CR_RESERVE(cell->nodes, cell->node_capacity, cell->size * source->width, cell->report));
  CR_TRY(CR_RESERVE(cell->point_ids, cell->id_capacity, cell->size, cell->report));
  CR_TRY(CR_RESERVE(cell->priorities, cell->priority_capacity, cell->size, cell->report));
  const bool voxel = cr_mesh_type(source->mesh, id) == CR_VOXEL;
  for (size_t v = 0; v < cell->size; v++) {
    const size_t point = cr_mesh_point_id(source->mesh, id, voxel ? v ^ (v >> 1 & 1) : v);
    cr_mesh_point(source->mesh, point, cr_cell_node(cell, v));
    cell->point_ids[v] = point;
    cell->priorities[v] = source->priorities ? source->priorities[point] : 0;
  }
  cell->empty = !source->matter->mapped;
  cell->rough = false;
  for (int field = 0; field < CR_FIELDS; field++) {
    const int channels = source->matter->channels[field];
    CR_TRY(CR_RESERVE(cell->own[field], cell->own_capacity[field],
                      (size_t)channels * own_count(source, field), cell->report));
    for (int channel = 0; channel < channels; channel++) {
      bool is_nan;
      CR_TRY(load_channel(cell, field, channel, &is_nan));
      cell->empty &= is_nan || field != CR_ATTENUATION;
    }
  }
  return CR_OK;
}

void cr_cell_release(cr_cell *cell) {
  free(cell->nodes);
  free(cell->point_ids);
  free(cell->priorities);
  free(cell->gradients);
  for (int field = 0; field < CR_FIELDS; field++)
    free(cell->own[field]);
}

cr_status cr_cell_fit_gradients(cr_cell *cell) {
  const size_t width = cell->source->width;
  CR_TRY(CR_RESERVE(cell->gradients, cell->gradient_capacity, 3 * width, cell->report));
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
  for (size_t column = 0; column < width; column++) {
    memcpy(offset, moments[column], sizeof offset);
    for (int k = 0; k < 3; k++)
      moments[column][k] = cr_dot(dual[k], offset);
  }
  return CR_OK;
}

// Of the cell group's last cell.
static void write_polynomial(const cr_source *source, cr_leaf *group, int field, int channel,
                             const double *coefficients) {
  const cr_basis *basis = &source->bases[group->degrees[field]];
  const double factor = 1 / source->matter->units[field];
  cr_horner_from_bernstein(basis, coefficients, factor,
                           cr_leaf_terms(group, field, group->count - 1) + channel * basis->count);
  if (field == CR_ATTENUATION && channel == 0)
    cr_cell_set_range(group, coefficients, basis->count, factor);
}

void cr_cell_set_range(cr_leaf *group, const double *values, int count, double factor) {
  double low = values[0], high = low;
  for (int i = 1; i < count; i++) {
    low = cr_min(low, values[i]);
    high = cr_max(high, values[i]);
  }
  cr_leaf_set_range(group, (size_t)group->count - 1, low * factor, high * factor);
}

cr_status cr_cell_pack(cr_cell *cell, cr_leaf kind, int degree, const double (*corners)[3],
                       cr_leaf **group) {
  const cr_source *source = cell->source;
  for (int field = 0; field < CR_FIELDS; field++) {
    kind.channels[field] = source->matter->channels[field];
    kind.degrees[field] =
        source->columns[field] ? degree : cr_bernstein_degree((int)own_count(source, field));
  }
  CR_TRY(cr_leaves_add_cell(cell->leaves, &kind, corners, group, cell->report));
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < kind.channels[field] && !source->columns[field]; channel++)
      write_polynomial(source, *group, field, channel, cell->own[field] + channel);
  return CR_OK;
}

cr_status cr_cell_add_tetrahedron(cr_cell *cell, int degree, const double *const *nodes,
                                  int winding) {
  const cr_source *source = cell->source;
  double corners[4][3], edges[4][3], dual[3][3];
  for (int v = 0; v < 4; v++) {
    int exponents[4] = {0};
    exponents[v] = degree;
    memcpy(corners[v], nodes[cr_bernstein_index(exponents)], sizeof corners[v]);
    cr_subtract(corners[v], corners[0], edges[v]);
  }
  if (!cr_dual_basis(edges + 1, dual)) {
    cell->leaves->lost_cells = true;
    return CR_OK;
  }
  const double volume = cr_tetrahedron_volume(corners[0], corners[1], corners[2], corners[3]);
  cr_leaf *group;
  CR_TRY(cr_cell_pack(cell, (cr_leaf){.shape = CR_TETRAHEDRA, .negative = volume * winding < 0},
                      degree, corners, &group));
  ((cr_tetrahedra *)group->geometry)->sources[group->count - 1] = (uint32_t)cell->id;
  const cr_basis *basis = &source->bases[degree];
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < group->channels[field] && source->columns[field]; channel++) {
      double coefficients[CR_MAX_COEFFICIENTS];
      for (int i = 0; i < basis->count; i++)
        coefficients[i] = nodes[i][source->columns[field] + (size_t)channel];
      write_polynomial(source, group, field, channel, coefficients);
    }
  if (cell->jump > 0 && source->columns[CR_ATTENUATION])
    cr_leaf_set_jump(group, cell->jump / source->matter->units[CR_ATTENUATION]);
  return CR_OK;
}
