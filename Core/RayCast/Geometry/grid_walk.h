// Where the rays of each packet enter and leave a grid, in its index coordinates.
#pragma once

#include "RayCast/segments.h"

#include <math.h>

#define NEVER 1e30

// A packet's rays. Their parameter is zero where they enter the grid.
typedef struct {
  vfloat depth, end;
  vfloat start[3], slope[3];       // in the coordinates of the first voxel
  vfloat crossing[3], interval[3]; // of the faces across each axis
  vint first[3];
  float depth_unit;
} cr_walk;

typedef void cr_walker(cr_segment_queue *queue, const cr_walk *rays, int column, int row);

// For each packet that the queue's leaf may cover.
#define cr_walk_packets CR_FOR_TARGET(cr_walk_packets)
void cr_walk_packets(cr_segment_queue *queue, cr_walker *walker);

ALWAYS_INLINE vfloat without_nan(vfloat value, float fill) {
  return pick(vabs(value) < INFINITY, value, splat(fill));
}
