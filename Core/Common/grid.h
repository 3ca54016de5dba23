// Reading the caller's regular grid.
#ifndef CR_GRID_H
#define CR_GRID_H

#include "Common/report.h"
#include "cellray/data.h"

cr_status cr_grid_check(const cr_grid *grid, cr_report *report);

static inline bool cr_grid_is_solid(const cr_grid *grid) {
  return grid->size[0] > 1 && grid->size[1] > 1 && grid->size[2] > 1;
}

size_t cr_grid_point_count(const cr_grid *grid);
size_t cr_grid_cell_count(const cr_grid *grid);
void cr_grid_point(const cr_grid *grid, const double index[3], double point[3]);
void cr_grid_bounds(const cr_grid *grid, double bounds[6]);

#endif
