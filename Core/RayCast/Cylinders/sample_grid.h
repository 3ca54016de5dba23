// Hall's virtual grid of samples (section 3.2), for the droplets. It is cut into bricks. Only those
// that a frustum's box reaches exist, and each only while it is sampled, as a bit for each sample.
#pragma once

#include "Common/numbering.h"
#include "RayCast/Cylinders/bins.h"
#include "Scene/Cylinders/cylinder_set.h"

enum { CR_BRICK_SIDE = 32, CR_BRICK_ROWS = CR_BRICK_SIDE * CR_BRICK_SIDE };

typedef struct {
  uint32_t rows[CR_BRICK_ROWS]; // sample (i, j, k) is bit i of row j + k CR_BRICK_SIDE
} cr_sample_brick;

// Sample (i, j, k) lies at origin + i steps[0] + j steps[1] + k steps[2].
typedef struct {
  const cr_cylinder_set *set;
  double spacing, origin[3], steps[3][3];
  double rows[3][3];   // take a point less the origin to (i, j, k)
  cr_numbering bricks; // a key is the first sample, with a sign
  cr_bins frusta;      // by brick
} cr_sample_grid;

// Unless the set has one, the spacing is about `pixel`, a length. Release it also after a failure.
cr_status cr_sample_grid_init(cr_sample_grid *grid, const cr_cylinder_set *set, double pixel,
                              cr_report *report);
void cr_sample_grid_release(cr_sample_grid *grid);

// Finds where a brick's first sample lies.
void cr_sample_grid_locate(const cr_sample_grid *grid, size_t brick, double corner[3]);

// Sets the bits of the brick's samples that lie in a frustum. Those that are set already are Hall's
// exclusion list, and are not tested again.
void cr_sample_grid_mark(const cr_sample_grid *grid, size_t brick, const cr_frustum *frustum,
                         cr_sample_brick *bits);
