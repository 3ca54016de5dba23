// The reconstruction kernels, in one dimension.
#ifndef CR_KERNEL_STENCIL_H
#define CR_KERNEL_STENCIL_H

#include "Common/report.h"
#include "cellray/bezier_volume.h"

#include <stdbool.h>

enum { CR_MAX_KERNEL_RADIUS = 3 };

// A voxel as the six tetrahedra round its diagonal. Their cubic coefficients lie on a lattice three
// times as fine as the voxels, whose points are called nodes. The split is its own mirror image
// through the voxel's centre, so a kernel and a convolution with it have the same one.

enum { CR_SPLIT_CELLS = 6, CR_SPLIT_DEGREE = 3, CR_SPLIT_COEFFICIENTS = 20 };

typedef struct {
  int corners[CR_SPLIT_CELLS][4][3];                   // 0 or 1 along each axis
  int nodes[CR_SPLIT_CELLS][CR_SPLIT_COEFFICIENTS][3]; // 0 to 3, in the order of CR_BERNSTEIN
} cr_voxel_split;

// The tetrahedra have positive volumes in axes of this handedness.
void cr_voxel_split_init(cr_voxel_split *split, bool right_handed);

// A kernel fitted as a continuous cubic on the split voxels, and laid out for convolution.

// A sample owns the 3 x 3 x 3 nodes that start at it: its phases, with x the fastest.
enum { CR_PHASES = 27 };
enum { CR_MAX_TAPS = 8 * CR_MAX_KERNEL_RADIUS * CR_MAX_KERNEL_RADIUS * CR_MAX_KERNEL_RADIUS };

typedef struct {
  // The taps are the samples from 1 - radius to radius steps from the owner, with x the fastest.
  float weights[CR_MAX_TAPS][CR_PHASES];
  int radius;
  double overshoot; // no node leaves the range of its taps by more than this share of it
  double error;     // relative, in the L2 norm
} cr_stencil;

// The nearest kernel in L2 that is zero on its border and reproduces linear data. It interpolates
// if the profile does.
cr_status cr_stencil_fit(cr_stencil *stencil, const cr_profile *profile, cr_report *report);

#endif
