// Moves the outer vertices of a BCC mesh onto the surface of the region that it was cut for. After
// N. Molino, R. Bridson, J. Teran and R. Fedkiw, "A crystalline, red green strategy for meshing
// highly deformable objects with tetrahedra", 2003, with a barrier on the volumes for its springs.
#pragma once

#include "Scene/sampler.h"
#include "cellray/cells.h"

// The part of a volume whose values lie in a range.
typedef struct {
  cr_locator locator;
  double range[2];
} cr_interval_volume;

// The cells are those of a lattice whose cubes have this `edge`. Inner vertices make room; a vertex
// stops short where a cell would keep less than a fiftieth of its volume.
cr_status cr_boundary_fit(cr_cells *grid, const cr_interval_volume *region, double edge,
                          cr_loop progress);
