#include "Cells/cell.h"

#include "Base/memory.h"
#include "Base/vector.h"
#include "Polynomial/horner.h"

#include <string.h>

void cr_source_init(cr_source *source, const cr_mesh *mesh, const cr_matter *matter,
                    const cr_basis *bases) {
  *source = (cr_source){.mesh = mesh, .matter = matter, .bases = bases, .width = 3};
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
    const size_t tuple = column ? cr_mesh_point_id(source->mesh, cell->id, i) : cell->id;
    const double value =
        cr_field_get(&source->matter->fields[field], tuple, column ? channel : channel + (int)i);
    if (isinf(value))
      return cr_matter_refuse_infinity(source->matter, field, tuple, cell->report);
    *is_nan |= isnan(value);
    values[i * stride] = value;
  }
  for (size_t i = 0; i < count && *is_nan; i++)
    values[i * stride] = 0;
  return CR_OK;
}

cr_status cr_cell_load(cr_cell *cell, size_t id) {
  const cr_source *source = cell->source;
  cell->id = id;
  cell->size = cr_mesh_cell_size(source->mesh, id);
  CR_TRY(CR_RESERVE(cell->nodes, cell->node_capacity, cell->size * source->width, cell->report));
  for (size_t v = 0; v < cell->size; v++)
    cr_mesh_point(source->mesh, cr_mesh_point_id(source->mesh, id, v), cr_cell_node(cell, v));
  cell->empty = true;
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
  for (int field = 0; field < CR_FIELDS; field++)
    free(cell->own[field]);
}

static bool has_volume(const double corners[4][3]) {
  double edges[3][3], dual[3][3];
  for (int v = 0; v < 3; v++)
    cr_subtract(corners[v + 1], corners[0], edges[v]);
  return cr_dual_basis(edges, dual);
}

static void write_terms(const cr_cell *cell, int field, const double *const *nodes,
                        const cr_piece *packet) {
  const cr_source *source = cell->source;
  const cr_basis *basis = &source->bases[packet->degrees[field]];
  const int channels = packet->channels[field];
  float *terms = packet->terms[field] + (size_t)(packet->count - 1) * channels * basis->count;
  for (int channel = 0; channel < channels; channel++, terms += basis->count) {
    double gathered[CR_MAX_COEFFICIENTS];
    const size_t column = source->columns[field];
    for (int i = 0; i < basis->count && column; i++)
      gathered[i] = nodes[i][column + (size_t)channel];
    cr_horner_from_bernstein(basis, column ? gathered : cell->own[field] + channel,
                             1 / source->matter->units[field], terms);
  }
}

cr_status cr_cell_add_tetrahedron(cr_cell *cell, int degree, const double *const *nodes) {
  const cr_source *source = cell->source;
  double corners[4][3];
  for (int v = 0; v < 4; v++) {
    int exponents[4] = {0};
    exponents[v] = degree;
    memcpy(corners[v], nodes[cr_bernstein_index(exponents)], sizeof corners[v]);
  }
  if (!has_volume(corners))
    return CR_OK;
  cr_piece kind = {.shape = CR_TETRAHEDRA}, *packet;
  for (int field = 0; field < CR_FIELDS; field++) {
    kind.channels[field] = source->matter->channels[field];
    kind.degrees[field] =
        source->columns[field] ? degree : cr_bernstein_degree((int)own_count(source, field));
  }
  CR_TRY(cr_packer_add_cell(cell->packer, &kind, corners, &packet, cell->report));
  for (int field = 0; field < CR_FIELDS; field++)
    write_terms(cell, field, nodes, packet);
  return CR_OK;
}
