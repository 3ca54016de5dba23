// The part of a volume whose values lie in a range, and its surface.
#ifndef CR_BCC_BOUNDARY_H
#define CR_BCC_BOUNDARY_H

#include "Scene/sampler.h"
#include "cellray/cells.h"

typedef struct {
  cr_locator locator;
  double range[2];
} cr_interval_volume;

// Draws the outer vertices of a tetrahedral mesh onto the surface of a region.

// The cells are those of a BCC lattice with cubes of size `edge`. Vertices inside give way; a
// vertex stops short where a cell would keep less than a fiftieth of its volume.
cr_status cr_boundary_fit(cr_cells *grid, const cr_interval_volume *region, double edge,
                          cr_loop progress);

#endif
