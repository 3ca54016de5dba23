#ifndef CR_CELLS_H
#define CR_CELLS_H

#include "Common/report.h"
#include "cellray/cells.h"

// Allocates the arrays for the counts that are set. On failure it holds nothing.
cr_status cr_cells_allocate(cr_cells *cells, cr_report *report);

#endif
