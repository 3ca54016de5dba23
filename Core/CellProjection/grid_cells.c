#include "CellProjection/grid_cells.h"

#include "Common/datasets.h"
#include "Common/vector.h"
#include "Scene/Images/lattice.h"

// Each corner's value is the mean of two samples, which are mostly the same one.
typedef struct {
  int count;
  int places[8][3]; // in half edges
  size_t samples[8][2];
} corners;

int cr_grid_cells_a_step(const cr_leaf *grid) {
  return cr_leaf_is_lattice(grid) ? CR_STEP_TETRAHEDRA : 1;
}

cr_leaf cr_grid_cell_kind(const cr_leaf *grid) {
  cr_leaf kind = {.shape = cr_leaf_is_lattice(grid) ? CR_TETRAHEDRA : CR_HEXAHEDRA, .count = 1};
  for (int field = 0; field < CR_FIELDS; field++) {
    kind.degrees[field] = grid->degrees[field];
    kind.channels[field] = grid->channels[field] > 1 ? CR_GRID_CELL_BANDS : grid->channels[field];
  }
  return kind;
}

// Where one of its two cubes is missing, a tetrahedron ends at their face.
static bool find_tetrahedron(const cr_voxels *lattice, size_t number, corners *found) {
  found->count = 4;
  const int axis = (int)(number % CR_STEP_TETRAHEDRA) / 4;
  cr_lattice_tetrahedron(&lattice->grid, number / CR_STEP_TETRAHEDRA,
                         (int)(number % CR_STEP_TETRAHEDRA), found->places);
  bool present[2];
  for (int v = 0; v < 2; v++) {
    const ptrdiff_t cube = cr_lattice_cube(&lattice->grid, found->places[v]);
    present[v] = cube >= 0 && (!lattice->presence || lattice->presence[cube] != 0);
  }
  for (int v = 0; v < 4; v++)
    found->samples[v][0] = found->samples[v][1] =
        (size_t)cr_lattice_index(lattice, found->places[v]);
  for (int v = 0; v < 2; v++)
    if (!present[v]) {
      found->samples[v][1] = found->samples[!v][0];
      found->places[v][axis] += v ? -1 : 1;
    }
  return present[0] || present[1];
}

// Its corners are right-handed in the data's space.
static bool find_voxel(const cr_voxels *voxels, size_t number, corners *found) {
  const cr_grid *grid = &voxels->grid;
  const int mirror = cr_tetrahedron_volume((const double[3]){0}, grid->steps[0], grid->steps[1],
                                           grid->steps[2]) < 0;
  found->count = 8;
  for (int v = 0; v < 8; v++)
    found->samples[v][0] = number;
  for (size_t k = 0, stride = 1; k < 3; stride *= (size_t)grid->size[k++]) {
    const int first = (int)(number / stride % (size_t)grid->size[k]);
    if (first == grid->size[k] - 1)
      return false;
    for (int v = 0; v < 8; v++) {
      const int far = (v ^ mirror) >> k & 1;
      found->places[v][k] = 2 * (first + far);
      found->samples[v][1] = found->samples[v][0] += (size_t)far * stride;
    }
  }
  return !voxels->presence || voxels->presence[number] != 0;
}

static bool find_corners(const cr_leaf *grid, size_t number, corners *found) {
  return (cr_leaf_is_lattice(grid) ? find_tetrahedron : find_voxel)(grid->geometry, number, found);
}

static void read_values(const cr_leaf *grid, size_t number, const corners *found, int field,
                        int band, float values[8]) {
  const cr_voxels *voxels = grid->geometry;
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
  corners found;
  float values[8];
  if (!find_corners(grid, number, &found))
    return false;
  read_values(grid, number, &found, CR_ATTENUATION, 0, values);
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
  corners found;
  find_corners(grid, number, &found);
  cr_leaf *group = &grid_cell->group;
  *group = cr_grid_cell_kind(grid);
  cr_group_row(*rows)[3] = group->geometry = &grid_cell->hexahedra;
  grid_cell->hexahedra.folds[0] = 0;
  for (int v = 0; v < found.count; v++) {
    const int *place = found.places[v];
    double point[3];
    cr_grid_point(&((const cr_voxels *)grid->geometry)->grid,
                  (const double[3]){place[0] / 2.0, place[1] / 2.0, place[2] / 2.0}, point);
    for (int k = 0; k < 3; k++)
      rows[v][k][0] = point[k];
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
      if (field == CR_ATTENUATION && channel == 0)
        bound(values, found.count, &grid_cell->low, &grid_cell->high);
      find_terms(values, found.count);
      for (int t = 0; t < cr_leaf_term_count(group, field); t++)
        *next++ = values[t];
    }
  }
}
