// How far rounding and approximation can move the place where a ray meets an isovalue.
//
// A field that comes within its noise of the value touches it. At a face, the cells on both sides
// could each leave a root to the other, so a root counts also where it lies a little outside.
// Crossings of one value that lie within each other's error bound are then one crossing. That holds
// across a clipping plane too, or the regions on both of its sides would each draw it.
#pragma once

#include "Scene/leaf.h"

#include <math.h>

// What is known of a cell, or of any voxel, before a ray meets it.
typedef struct {
  float noise;    // of the field, from the size of its terms
  float jump;     // by which the field may jump at a face
  float overhang; // by which a segment may end early, in the cell's local coordinates
} cr_error_bounds;

static inline cr_error_bounds cr_error_bounds_of(const cr_leaf *leaf, int cell) {
  if (!leaf->lows)
    return (cr_error_bounds){.overhang = leaf->overhang};
  const float low = fabsf(leaf->lows[cell]), high = fabsf(leaf->highs[cell]);
  return (cr_error_bounds){CR_NOISE * (low > high ? low : high), leaf->jumps[cell], leaf->overhang};
}

// A plateau has no surface of its own; the cells round it draw its rim.
static inline bool cr_has_slope(const cr_leaf *leaf, int cell) {
  return leaf->degrees[CR_PRIMARY] > 0 && !leaf->negative &&
         (!leaf->lows ||
          leaf->highs[cell] - leaf->lows[cell] > cr_error_bounds_of(leaf, cell).noise);
}
