#include "CellProjection/grid_cells.h"

#include "Common/datasets.h"
#include "Common/vector.h"

static const cr_grid_cells *cells_of(const cr_leaf *grid) {
  return cr_projections[grid->kind].grid;
}

cr_leaf cr_grid_cell_kind(const cr_leaf *grid) {
  cr_leaf kind = {.kind = cells_of(grid)->kind, .count = 1, .present = 1, .overhang = 1e-4F};
  for (int field = 0; field < CR_FIELDS; field++) {
    kind.degrees[field] = grid->degrees[field];
    kind.channels[field] = grid->channels[field] > 1 ? CR_PASS_BANDS : grid->channels[field];
    kind.term_counts[field] = cr_geometries[kind.kind]->count_terms(kind.degrees[field]);
  }
  return kind;
}

static void read_values(const cr_leaf *grid, size_t number, const cr_grid_corners *found, int field,
                        int band, float values[8]) {
  const cr_image *voxels = grid->geometry;
  const float *samples = grid->terms[field] + (size_t)band * voxels->point_count;
  float sum = 0;
  for (int v = 0; v < found->count; v++)
    sum += values[v] = grid->degrees[field]
                           ? (samples[found->samples[v][0]] + samples[found->samples[v][1]]) / 2
                           : samples[number];
  for (int v = 0; v < found->count && isnan(sum); v++)
    values[v] = voxels->fill;
}

static void bound(const float *values, int count, float *low, float *high) {
  *low = *high = values[0];
  for (int v = 1; v < count; v++) {
    *low = values[v] < *low ? values[v] : *low;
    *high = values[v] > *high ? values[v] : *high;
  }
}

bool cr_grid_cell_bound(const cr_leaf *grid, size_t number, float bounds[2]) {
  cr_grid_corners found;
  float values[8];
  if (!cells_of(grid)->find_corners(grid, number, &found))
    return false;
  read_values(grid, number, &found, CR_PRIMARY, 0, values);
  bound(values, found.count, &bounds[0], &bounds[1]);
  return true;
}

// In place, to the terms of Common/bernstein.h or of a whole hexahedron.
static void find_terms(float values[8], int count) {
  for (int v = 1; v < 4 && count == 4; v++)
    values[v] -= values[0];
  for (int step = 1; step < 8 && count == 8; step *= 2)
    for (int v = 0; v < 8; v++)
      if (!(v & step)) {
        const float low = values[v], high = values[v + step];
        values[v] = (high + low) / 2;
        values[v + step] = (high - low) / 2;
      }
}

void cr_grid_cell_init(cr_grid_cell *grid_cell, const cr_leaf *grid, size_t number,
                       int first_band) {
  cr_grid_corners found;
  cells_of(grid)->find_corners(grid, number, &found);
  cr_leaf *group = &grid_cell->group;
  *group = cr_grid_cell_kind(grid);
  cr_group *cells = group->geometry = grid_cell->geometry;
  cells->details[0] = 0;
  for (int v = 0; v < found.count; v++) {
    const int *place = found.places[v];
    double point[3];
    cr_grid_point(&((const cr_image *)grid->geometry)->grid,
                  (const double[3]){place[0] / 2.0, place[1] / 2.0, place[2] / 2.0}, point);
    for (int k = 0; k < 3; k++)
      cells->corners[v][k][0] = point[k];
  }
  group->lows = &grid_cell->low;
  group->highs = &grid_cell->high;
  group->jumps = &grid_cell->jump;
  grid_cell->jump = 0;
  for (int field = 0; field < CR_FIELDS; field++) {
    float *next = group->terms[field] = grid_cell->terms[field];
    for (int channel = 0; channel < group->channels[field]; channel++) {
      const int band = grid->channels[field] > 1 ? first_band + channel : 0;
      float values[8] = {0};
      if (band < grid->channels[field])
        read_values(grid, number, &found, field, band, values);
      if (field == CR_PRIMARY && channel == 0)
        bound(values, found.count, &grid_cell->low, &grid_cell->high);
      find_terms(values, found.count);
      for (int t = 0; t < group->term_counts[field]; t++)
        *next++ = values[t];
    }
  }
}
