// Cells that the core has made.
#ifndef CELLRAY_CELLS_H
#define CELLRAY_CELLS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Cells of one type, with a value at each point. Release it, or take each array and free() it.
typedef struct {
  size_t point_count, cell_count;
  int cell_size;         // points a cell
  double *points;        // point_count x 3
  double *values;        // point_count
  int64_t *connectivity; // cell_count x cell_size
} cr_cells;

void cr_cells_release(cr_cells *cells);

#ifdef __cplusplus
}
#endif
#endif
