// One cell of a lattice or of an image, made on the fly as a cell group of its own.
#pragma once

#include "CellProjection/projections.h"

typedef struct {
  cr_leaf group;
  double geometry[(sizeof(cr_group) + sizeof(cr_group_row[8][3])) / sizeof(double)];
  float terms[CR_FIELDS][CR_PASS_BANDS * 8];
  float low, high, jump;
} cr_grid_cell;

// The shape, the degrees and the channels of the grid's cells.
cr_leaf cr_grid_cell_kind(const cr_leaf *grid);

// False where there is no such cell. Otherwise it writes the bounds of the first band.
bool cr_grid_cell_bound(const cr_leaf *grid, size_t number, float bounds[2]);

// The cell must exist. It has the bands from `first_band` on.
void cr_grid_cell_init(cr_grid_cell *grid_cell, const cr_leaf *grid, size_t number, int first_band);
