// A reconstruction kernel, fitted as a continuous cubic on six tetrahedra a voxel, and laid out as
// the weights of a convolution. A sum of shifted copies is then such a cubic too: J. Kloetzli,
// M. Olano and P. Rheingans, "Interactive volume isosurface rendering using BT volumes", 2008.
#pragma once

#include "cellray/bezier_volume.h"

enum { CR_SPLIT_CELLS = 6, CR_SPLIT_DEGREE = 3, CR_SPLIT_COEFFICIENTS = 20 };

// Kuhn's split of a voxel round its diagonal. The cubics' coefficients lie on a lattice three times
// as fine as the voxels, whose points are called nodes. The split is its own mirror image through
// the voxel's centre, so a kernel and a convolution with it have the same one.
typedef struct {
  int corners[CR_SPLIT_CELLS][4][3];                   // 0 or 1 along each axis
  int nodes[CR_SPLIT_CELLS][CR_SPLIT_COEFFICIENTS][3]; // 0 to 3, in the order of CR_BERNSTEIN
} cr_voxel_split;

// The tetrahedra have positive volumes in axes of this handedness.
void cr_voxel_split_init(cr_voxel_split *split, bool right_handed);

// The 3 x 3 x 3 nodes that start at a sample are its phases, as in a polyphase filter.
enum { CR_PHASES = 27, CR_MAX_KERNEL_RADIUS = 3 };
enum { CR_MAX_TAPS = 8 * CR_MAX_KERNEL_RADIUS * CR_MAX_KERNEL_RADIUS * CR_MAX_KERNEL_RADIUS };

typedef struct {
  // The taps lie from 1 - radius to radius samples away. In taps and phases x is the fastest: with
  // a radius of 2, weights[0][5] is that of sample (-1, -1, -1) in the node at (2/3, 1/3, 0).
  float weights[CR_MAX_TAPS][CR_PHASES];
  int radius;
  double overshoot; // no node leaves the range of its taps by more than this share of it
  double error;     // relative, in the L2 norm
} cr_stencil;

// The nearest kernel in L2 that is zero on its border and reproduces linear data. It interpolates
// if the profile does.
cr_status cr_stencil_fit(cr_stencil *stencil, const cr_profile *profile, cr_report *report);
