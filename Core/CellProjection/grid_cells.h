// One cell of a lattice or of an image, made on the fly as a packet of its own.
#ifndef CR_GRID_CELLS_H
#define CR_GRID_CELLS_H

#include "Scene/leaf.h"

enum { CR_LOOSE_BANDS = 4 };

typedef struct {
  cr_piece packet;
  union {
    cr_tetrahedra tetrahedra;
    cr_hexahedra hexahedra;
  };
  float terms[CR_FIELDS][CR_LOOSE_BANDS * 8];
  float low, high, seam;
} cr_loose;

// Cells are numbered by the grid's points: a lattice has a step of tetrahedra at each, and an image
// a voxel. Not every number is a cell.
int cr_loose_cells_a_step(const cr_piece *grid);

// The shape, the degrees and the channels of the grid's cells.
cr_piece cr_loose_kind(const cr_piece *grid);

// False where there is no such cell. Otherwise it writes the bounds of the first band.
bool cr_loose_bound(const cr_piece *grid, size_t number, float bounds[2]);

// The cell must exist. It has the bands from `first_band` on.
void cr_loose_init(cr_loose *loose, const cr_piece *grid, size_t number, int first_band);

#endif
