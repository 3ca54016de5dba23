// A voxel as the six tetrahedra round its diagonal. Their cubic coefficients lie on a lattice three
// times as fine as the voxels, whose points are called nodes. The split is its own mirror image
// through the voxel's centre, so a kernel and a convolution with it have the same one.
#ifndef CR_SPLIT_H
#define CR_SPLIT_H

#include <stdbool.h>

enum { CR_SPLIT_CELLS = 6, CR_SPLIT_DEGREE = 3, CR_SPLIT_COEFFICIENTS = 20 };

typedef struct {
  int corners[CR_SPLIT_CELLS][4][3];                   // 0 or 1 along each axis
  int nodes[CR_SPLIT_CELLS][CR_SPLIT_COEFFICIENTS][3]; // 0 to 3, in the order of CR_BERNSTEIN
} cr_split;

// The tetrahedra have positive volumes in axes of this handedness.
void cr_split_init(cr_split *split, bool right_handed);

#endif
