// A kernel fitted as a continuous cubic on the split voxels, and laid out for convolution.
#ifndef CR_STENCIL_H
#define CR_STENCIL_H

#include "Fitting/BezierVolume/profile.h"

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
