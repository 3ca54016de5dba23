// Cells along a Hilbert curve, so that neighbours in the list are neighbours in space.
#ifndef CR_ORDER_H
#define CR_ORDER_H

#include "Common/datasets.h"

// Lists the 3D cells that are not hidden. The caller frees `*cells`.
cr_status cr_mesh_order(const cr_mesh *mesh, uint32_t **cells, size_t *count, cr_report *report);

#endif
