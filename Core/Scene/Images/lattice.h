// The geometry of a body-centred cubic lattice, which is one leaf.
//
// Places count half edges from the first corner: a corner's three numbers are even, and a centre's
// are odd. A sample's index is linear in its place, so its neighbours lie at the same offsets
// whichever it is. The presence has a number for each cube.
//
// Round the lattice lie samples that continue it linearly. A centre just outside is the one inside,
// reflected through the middle of the face's rising diagonal. The barycentric field is then also
// that of two tetrahedra on this diagonal, which need no sample but the true ones.
#pragma once

#include "Scene/Images/voxels.h"

enum { CR_LATTICE_MACROCELL = 4 }; // cubes a side
enum { CR_STEP_TETRAHEDRA = 12 };

static inline int cr_lattice_index(const cr_image *lattice, const int place[3]) {
  const int *strides = lattice->strides;
  return lattice->first +
         (place[0] * strides[0] + place[1] * strides[1] + place[2] * strides[2]) / 2;
}

// The number of the cube round a centre; negative outside the grid.
static inline ptrdiff_t cr_lattice_cube(const cr_grid *grid, const int centre[3]) {
  ptrdiff_t cube = 0;
  for (int k = 2; k >= 0; k--) {
    if (centre[k] < 0 || centre[k] / 2 >= grid->size[k] - 1)
      return -1;
    cube = cube * (grid->size[k] - 1) + centre[k] / 2;
  }
  return cube;
}

// The Delaunay tetrahedra come in a step for each corner: four round each of the three faces that
// start there. Each has the centres below and above its face, and then an edge of that. They are
// right-handed.
void cr_lattice_tetrahedron(const cr_grid *grid, size_t step, int number, int places[4][3]);
