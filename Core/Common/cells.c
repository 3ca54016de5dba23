#include "Common/cells.h"

#include "Common/memory.h"

cr_status cr_cells_allocate(cr_cells *cells, cr_report *report) {
  cr_status status = CR_ALLOCATE(cells->points, 3 * cells->point_count, report);
  if (status == CR_OK)
    status = CR_ALLOCATE(cells->values, cells->point_count, report);
  if (status == CR_OK)
    status = CR_ALLOCATE(cells->connectivity, cells->cell_count * (size_t)cells->cell_size, report);
  if (status != CR_OK)
    cr_cells_release(cells);
  return status;
}

void cr_cells_release(cr_cells *cells) {
  free(cells->points);
  free(cells->values);
  free(cells->connectivity);
  *cells = (cr_cells){0};
}
