// Lowers the cells whose faces are flat triangles, or are split into them.
#ifndef CR_POLYHEDRA_H
#define CR_POLYHEDRA_H

#include "Scene/Cells/approximation.h"
#include "Scene/Cells/faces.h"

// Keeps a hexahedron whole if its planes describe it, and sets `*added`. Nodes are in VTK's order.
cr_status cr_hexahedron_add(cr_cell *cell, bool *added);

// A pyramid, a wedge or a hexahedron as tetrahedra. The approximator's element is loaded.
cr_status cr_linear_split(cr_approximator *approximator, cr_surface *surface);

// A prism, a polyhedron or a convex point set as tetrahedra.
cr_status cr_polyhedron_split(cr_cell *cell, cr_surface *surface, int type);

// Cuts a polyhedron that no point sees whole into convex parts, by the planes of its own faces.

// `volume` is the surface's own, with its sign. Adds nothing, and clears `*added`, where the parts
// do not have that volume, as when the surface passes through itself.
cr_status cr_partition_add(cr_cell *cell, const cr_surface *surface, double volume, bool *added);

#endif
