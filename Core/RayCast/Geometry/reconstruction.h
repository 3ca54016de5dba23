// What the walk through a BCC lattice tells the reconstructions about a segment. Its `voxels` is
// the sample from which its local coordinates count.
#pragma once

#include "RayCast/segments.h"

// In tetrahedra, local coordinate k runs along the cube's diagonal that falls in axis k and rises
// in the others. `turn` says which is the larger of each two.
enum { FIRST_OVER_SECOND = 1, FIRST_OVER_THIRD = 2, SECOND_OVER_THIRD = 4 };

// Between two planes, the local coordinates count half edges, and the last crosses the planes.
// `turn` has its axis, and says on which sides of the lower square the upper one lies.
enum { ACROSS_AXIS = 3, UPPER_AHEAD = 4 };

// Element (axis + offset) mod 3, for each lane's axis.
ALWAYS_INLINE vfloat pick_axis(const vfloat values[3], vint axis, const int offset) {
  return pick(axis == 0, values[offset % 3],
              pick(axis == 1, values[(offset + 1) % 3], values[(offset + 2) % 3]));
}

ALWAYS_INLINE vint pick_stride(const int strides[3], vint axis, const int offset) {
  return ((axis == 0) & strides[offset % 3]) | ((axis == 1) & strides[(offset + 1) % 3]) |
         ((axis == 2) & strides[(offset + 2) % 3]);
}

// Twice the step of the index along each diagonal.
ALWAYS_INLINE int diagonal_stride(const cr_image *lattice, int k) {
  const int *strides = lattice->strides;
  return strides[0] + strides[1] + strides[2] - 2 * strides[k];
}

// The slopes are along the grid's axes.
#define cr_sample_lattice CR_FOR_TARGET(cr_sample_lattice)
cr_evaluator cr_sample_lattice;
#define cr_slope_lattice CR_FOR_TARGET(cr_slope_lattice)
cr_differentiator cr_slope_lattice;
