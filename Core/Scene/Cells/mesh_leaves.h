// Turns the cells of a mesh into packets of the shapes that the kernels draw.
#ifndef CR_MESH_LEAVES_H
#define CR_MESH_LEAVES_H

#include "Scene/Cells/source_cell.h"

// `progress` gives the report and this mesh's share of the whole. The result does not depend on
// the number of threads.
cr_status cr_mesh_lower(const cr_source *source, cr_packer *packer, cr_loop progress);

#endif
