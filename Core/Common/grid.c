#include "Common/grid.h"

#include "Common/vector.h"

cr_status cr_grid_check(const cr_grid *grid, cr_report *report) {
  if (!cr_grid_is_solid(grid))
    return CR_FAIL(report, CR_BAD_INPUT, "The image of %d x %d x %d points has no 3D cells.",
                   grid->size[0], grid->size[1], grid->size[2]);
  if ((double)grid->size[0] * grid->size[1] * grid->size[2] > INT32_MAX)
    return CR_FAIL(report, CR_TOO_LARGE, "The image is past the limit of %d points.", INT32_MAX);
  for (int axis = 0; axis < 3; axis++)
    if (!isfinite(grid->origin[axis]) || !cr_all_finite(grid->steps[axis], 3))
      return CR_FAIL(report, CR_BAD_INPUT, "The image's origin or spacing is NaN or infinite.");
  double dual[3][3], bounds[6];
  if (!cr_dual_basis(grid->steps, dual))
    return CR_FAIL(report, CR_BAD_INPUT, "The image's spacing or direction matrix is singular.");
  cr_grid_bounds(grid, bounds);
  if (cr_bounds_diagonal(bounds) + cr_norm(grid->origin) > CR_MAX_COORDINATE)
    return CR_FAIL(report, CR_TOO_LARGE, "The image's coordinates are past the limit of %g.",
                   CR_MAX_COORDINATE);
  return CR_OK;
}

size_t cr_grid_point_count(const cr_grid *grid) {
  size_t count = 1;
  for (int axis = 0; axis < 3; axis++)
    count *= grid->size[axis] > 0 ? (size_t)grid->size[axis] : 0;
  return count;
}

size_t cr_grid_cell_count(const cr_grid *grid) {
  size_t count = cr_grid_point_count(grid) > 0;
  for (int axis = 0; axis < 3; axis++)
    count *= grid->size[axis] > 1 ? (size_t)grid->size[axis] - 1 : 1;
  return count;
}

void cr_grid_point(const cr_grid *grid, const double index[3], double point[3]) {
  for (int k = 0; k < 3; k++)
    point[k] = grid->origin[k] + (index[0] * grid->steps[0][k] + index[1] * grid->steps[1][k] +
                                  index[2] * grid->steps[2][k]);
}

void cr_grid_bounds(const cr_grid *grid, double bounds[6]) {
  const double extent[6] = {0, grid->size[0] - 1, 0, grid->size[1] - 1, 0, grid->size[2] - 1};
  cr_bounds_clear(bounds);
  for (int corner = 0; corner < 8; corner++) {
    double index[3], point[3];
    cr_bounds_corner(extent, corner, index);
    cr_grid_point(grid, index, point);
    cr_bounds_add(bounds, point);
  }
}
