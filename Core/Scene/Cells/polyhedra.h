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

#endif
