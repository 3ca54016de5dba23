// Cuts a polyhedron that no point sees whole into convex parts, by the planes of its own faces.
#ifndef CR_PARTITION_H
#define CR_PARTITION_H

#include "Scene/Cells/faces.h"

// `volume` is the surface's own, with its sign. Adds nothing, and clears `*added`, where the parts
// do not have that volume, as when the surface passes through itself.
cr_status cr_partition_add(cr_cell *cell, const cr_surface *surface, double volume, bool *added);

#endif
