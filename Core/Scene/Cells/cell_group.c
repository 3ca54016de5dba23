#include "Scene/Cells/cell_group.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

cr_status cr_group_add(cr_cell *source, cr_leaf pattern, const double (*corners)[3],
                       int64_t details, cr_leaf **leaf) {
  const int corner_count = cr_geometries[pattern.kind]->corner_count;
  uint32_t *open = &source->open[pattern.kind][pattern.negative][pattern.point_degree];
  if (!*open) {
    pattern.geometry_bytes = sizeof(cr_group) + (size_t)corner_count * sizeof(cr_group_row[3]);
    pattern.overhang = 1e-4F;
    cr_bounds_clear(pattern.bounds);
    CR_TRY(cr_leaves_add(source->leaves, &pattern, leaf, source->report));
    *open = (uint32_t)source->leaves->count;
  }
  cr_leaf *self = *leaf = &source->leaves->at[*open - 1];
  cr_group *group = self->geometry;
  for (int v = 0; v < corner_count; v++)
    cr_bounds_add(self->bounds, corners[v]);
  for (int cell = self->count, end = cell ? cell + 1 : CR_GROUP_CELLS; cell < end; cell++) {
    group->details[cell] = details;
    group->sources[cell] = (uint32_t)source->id;
    for (int v = 0; v < corner_count; v++)
      for (int k = 0; k < 3; k++)
        group->corners[v][k][cell] = corners[v][k];
  }
  self->present |= 1U << self->count;
  if (++self->count == CR_GROUP_CELLS)
    *open = 0;
  return CR_OK;
}

cr_status cr_group_start_fields(cr_leaf *leaf, const cr_cell *source) {
  size_t floats[CR_FIELDS];
  for (int field = 0; field < CR_FIELDS; field++) {
    const int constants = cr_constant_count(&source->source->fields[field]);
    leaf->channels[field] = source->source->channels[field];
    leaf->degrees[field] =
        source->columns[field] ? leaf->point_degree : cr_bernstein_degree(constants);
    leaf->term_counts[field] = cr_geometries[leaf->kind]->count_terms(leaf->degrees[field]);
    floats[field] = (size_t)CR_GROUP_CELLS * leaf->channels[field] * leaf->term_counts[field];
  }
  CR_TRY(cr_leaf_allocate_fields(leaf, floats[0] + floats[1] + 3 * CR_GROUP_CELLS, source->report));
  leaf->terms[1] = leaf->terms[0] + floats[0];
  leaf->lows = leaf->terms[1] + floats[1];
  leaf->highs = leaf->lows + CR_GROUP_CELLS;
  leaf->jumps = leaf->highs + CR_GROUP_CELLS;
  memset(leaf->lows, 0, 3 * CR_GROUP_CELLS * sizeof(float));
  leaf->present_count = 0;
  return CR_OK;
}

void cr_group_bound_field(cr_leaf *leaf, int cell, const cr_cell *source, const double *values,
                          int count) {
  const double factor = 1 / source->source->units[CR_PRIMARY];
  double low = values[0], high = low;
  for (int i = 1; i < count; i++) {
    low = cr_min(low, values[i]);
    high = cr_max(high, values[i]);
  }
  cr_leaf_widen_range(leaf, leaf->lows[cell] = (float)(low * factor),
                      leaf->highs[cell] = (float)(high * factor));
}

void cr_group_set_jump(cr_leaf *leaf, int cell, const cr_cell *source, double jump) {
  jump /= source->source->units[CR_PRIMARY];
  leaf->jumps[cell] = (float)jump;
  leaf->lows[cell] = (float)(leaf->lows[cell] - jump);
  leaf->highs[cell] = (float)(leaf->highs[cell] + jump);
  cr_leaf_widen_range(leaf, leaf->lows[cell], leaf->highs[cell]);
}

void cr_group_store_polynomial(cr_leaf *leaf, int cell, const cr_cell *source, int field,
                               int channel, const double *coefficients) {
  const cr_basis *basis = &source->bases[leaf->degrees[field]];
  cr_horner_from_bernstein(basis, coefficients, 1 / source->source->units[field],
                           cr_leaf_terms(leaf, field, cell) + channel * basis->count);
  if (field == CR_PRIMARY && channel == 0)
    cr_group_bound_field(leaf, cell, source, coefficients, basis->count);
}

void cr_group_store_constants(cr_leaf *leaf, int cell, const cr_cell *source) {
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < leaf->channels[field] && !source->columns[field]; channel++)
      cr_group_store_polynomial(leaf, cell, source, field, channel,
                                source->constants[field] + channel);
  leaf->present_count += !source->empty;
}

static cr_status map_cell(cr_leaf *leaf, int cell, cr_cell *source) {
  cr_group_store_constants(leaf, cell, source);
  return source->width > 3 ? cr_geometries[leaf->kind]->map_cell(leaf, cell, source) : CR_OK;
}

cr_status cr_group_load(cr_leaf *leaf, cr_cell *source) {
  const cr_group *group = leaf->geometry;
  const unsigned was_present = leaf->present;
  leaf->present = 0;
  CR_TRY(cr_group_start_fields(leaf, source));
  for (int cell = 0; cell < leaf->count; cell++) {
    // The parts of a cell follow each other.
    if (group->sources[cell] != source->id) {
      CR_TRY(cr_cell_select(source, group->sources[cell]));
      CR_TRY(cr_cell_read_values(source));
    }
    CR_TRY(map_cell(leaf, cell, source));
    leaf->present |= (unsigned)!source->empty << cell;
  }
  if (leaf->present != was_present)
    cr_group_bound(leaf);
  return CR_OK;
}

// A cell's terms depend on its source alone, so the map of each unit vector there is a whole column
// of its matrix.
static cr_status transpose_cell(cr_leaf *scratch, int cell, cr_cell *source, const float *weights,
                                double *values) {
  const size_t column = source->columns[CR_PRIMARY], stride = column ? source->width : 1;
  const size_t count = column ? source->size : (size_t)scratch->term_counts[CR_PRIMARY];
  double *given = column ? source->nodes + column : source->constants[CR_PRIMARY];
  const float *terms = cr_leaf_terms(scratch, CR_PRIMARY, cell);
  for (size_t one = 0; one < count; one++) {
    for (size_t i = 0; i < count; i++)
      given[i * stride] = i == one ? source->source->units[CR_PRIMARY] : 0;
    source->has_points = false; // and so nothing that was derived from the values
    CR_TRY(map_cell(scratch, cell, source));
    double *value = values + (column ? source->point_ids[one] : source->id * count + one);
    for (int t = 0; t < scratch->term_counts[CR_PRIMARY]; t++)
      *value += (double)weights[t] * terms[t] / source->source->units[CR_PRIMARY];
  }
  return CR_OK;
}

cr_status cr_group_transpose(const cr_leaf *leaf, cr_cell *source, const float *weights,
                             double *values) {
  cr_leaf scratch = *leaf;
  scratch.terms[0] = NULL;
  cr_status status = cr_group_start_fields(&scratch, source);
  for (int cell = 0; cell < leaf->count && status == CR_OK; cell++) {
    status = cr_cell_select(source, ((const cr_group *)leaf->geometry)->sources[cell]);
    if (status == CR_OK && leaf->present >> cell & 1)
      status = transpose_cell(&scratch, cell, source,
                              weights + cell * leaf->term_counts[CR_PRIMARY], values);
  }
  source->id = SIZE_MAX;
  free(scratch.terms[0]);
  return status;
}

void cr_group_bound(cr_leaf *leaf) {
  const cr_group *group = leaf->geometry;
  const int corner_count = cr_geometries[leaf->kind]->corner_count;
  for (int k = 0; k < 3; k++) {
    double lows[CR_GROUP_CELLS], highs[CR_GROUP_CELLS], low = INFINITY, high = -INFINITY;
    memcpy(lows, group->corners[0][k], sizeof lows);
    memcpy(highs, lows, sizeof highs);
    for (int v = 1; v < corner_count; v++)
      for (int cell = 0; cell < CR_GROUP_CELLS; cell++) {
        lows[cell] = cr_min(lows[cell], group->corners[v][k][cell]);
        highs[cell] = cr_max(highs[cell], group->corners[v][k][cell]);
      }
    for (unsigned rest = leaf->present; rest; rest &= rest - 1) {
      low = cr_min(low, lows[__builtin_ctz(rest)]);
      high = cr_max(high, highs[__builtin_ctz(rest)]);
    }
    leaf->bounds[2 * k] = low;
    leaf->bounds[2 * k + 1] = high;
  }
}

void cr_group_corners(const cr_leaf *leaf, int cell, double corners[8][3]) {
  const cr_group *group = leaf->geometry;
  for (int v = 0, count = cr_geometries[leaf->kind]->corner_count; v < count; v++)
    for (int k = 0; k < 3; k++)
      corners[v][k] = group->corners[v][k][cell];
}

// A crossing of an isosurface may have a twin just outside the region.
double cr_group_reach(const cr_leaf *leaf, double bounds[6]) {
  memcpy(bounds, leaf->bounds, sizeof leaf->bounds);
  return 0.05;
}
