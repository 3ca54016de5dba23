// The tetrahedra of a given lattice, with no point but its samples. See Scene/Images/lattice.h.
#ifndef CR_LATTICE_MESH_H
#define CR_LATTICE_MESH_H

#include "Common/report.h"
#include "cellray/cells.h"
#include "cellray/scene.h"

// The lattice has been checked. Only tetrahedra that touch `range` are kept, which may be none.
// One that lies in a foreign cube and in another goes with the upper of the two.
cr_status cr_lattice_mesh_build(const cr_part *lattice, const double range[2], uint8_t foreign_flag,
                                cr_cells *mesh, cr_report *report);

#endif
