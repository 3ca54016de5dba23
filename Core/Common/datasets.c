#include "Common/datasets.h"

#include "Common/memory.h"
#include "Common/vector.h"

cr_status cr_mesh_check_arrays(const cr_mesh *mesh, cr_report *report) {
  if (mesh->cell_count == 0)
    return CR_OK;
  if (mesh->cell_count > INT32_MAX)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu cells are past the limit of %d a dataset.",
                   mesh->cell_count, INT32_MAX);
  if (!mesh->points.data || mesh->points.components != 3)
    return CR_FAIL(report, CR_BAD_INPUT, "The mesh has cells but no points of three coordinates.");
  if (mesh->lattice[0]) {
    const cr_grid grid = {{mesh->lattice[0], mesh->lattice[1], mesh->lattice[2]}};
    if (cr_grid_point_count(&grid) != mesh->points.tuples ||
        cr_grid_cell_count(&grid) != mesh->cell_count)
      return CR_FAIL(report, CR_BAD_INPUT, "A grid of %d x %d x %d points has %zu instead.",
                     grid.size[0], grid.size[1], grid.size[2], mesh->points.tuples);
    return CR_OK;
  }
  if (mesh->degrees.data &&
      (mesh->degrees.components != 3 || mesh->degrees.tuples != mesh->cell_count))
    return CR_FAIL(report, CR_BAD_INPUT, "HigherOrderDegrees must hold three numbers a cell.");
  if (mesh->weights.data &&
      (mesh->weights.components != 1 || mesh->weights.tuples != mesh->points.tuples))
    return CR_FAIL(report, CR_BAD_INPUT, "RationalWeights must hold one number a point.");
  if (!mesh->types || !cr_array_holds_ids(&mesh->offsets) ||
      mesh->offsets.tuples <= mesh->cell_count ||
      (mesh->connectivity.tuples && !cr_array_holds_ids(&mesh->connectivity)))
    return CR_FAIL(report, CR_BAD_INPUT, "The mesh's cell types, offsets or ids are missing.");
  return CR_OK;
}

static cr_status check_extent(const cr_mesh *mesh, size_t cell, cr_report *report) {
  const int64_t first = cr_array_get_id(&mesh->offsets, cell);
  const int64_t end = cr_array_get_id(&mesh->offsets, cell + 1);
  if (first < 0 || end < first || (uint64_t)end > mesh->connectivity.tuples)
    return CR_FAIL(report, CR_BAD_INPUT, "The offsets of cell %zu are out of range.", cell);
  const int expected = cr_cell_type_size(cr_mesh_type(mesh, cell));
  if (expected ? end - first != expected : end - first < 4)
    return CR_FAIL(report, CR_BAD_INPUT, "Cell %zu has %lld points, which its type %d cannot have.",
                   cell, (long long)(end - first), cr_mesh_type(mesh, cell));
  return CR_OK;
}

static cr_status check_cell(const cr_mesh *mesh, size_t cell, cr_report *report) {
  if (!mesh->lattice[0])
    CR_TRY(check_extent(mesh, cell, report));
  const size_t size = cr_mesh_cell_size(mesh, cell);
  for (size_t v = 0; v < size; v++) {
    const size_t id = cr_mesh_point_id(mesh, cell, v);
    if (id >= mesh->points.tuples)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Cell %zu has the point id %lld, which is out of range: there are %zu points.",
                     cell, (long long)id, mesh->points.tuples);
    double point[3];
    cr_mesh_point(mesh, id, point);
    if (!cr_all_finite(point, 3))
      return CR_FAIL(report, CR_BAD_INPUT, "Point %zu has NaN or infinite coordinates.", id);
    if (cr_dot(point, point) > CR_MAX_COORDINATE * CR_MAX_COORDINATE)
      return CR_FAIL(report, CR_TOO_LARGE, "The coordinates of point %zu are past the limit of %g.",
                     id, CR_MAX_COORDINATE);
  }
  return CR_OK;
}

cr_status cr_mesh_check(const cr_mesh *mesh, cr_report *report) {
  CR_TRY(cr_mesh_check_arrays(mesh, report));
  size_t first_bad = SIZE_MAX;
#pragma omp parallel for reduction(min : first_bad) if (mesh->cell_count > 10000)
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    if (cell < first_bad && cr_mesh_shows(mesh, cell) && check_cell(mesh, cell, NULL) != CR_OK)
      first_bad = cell;
  return first_bad == SIZE_MAX ? CR_OK : check_cell(mesh, first_bad, report);
}

cr_status cr_mesh_check_tetrahedra(const cr_mesh *mesh, cr_report *report) {
  cr_mesh whole = *mesh;
  whole.hidden_cells.flags = NULL;
  CR_TRY(cr_mesh_check(&whole, report));
  if (mesh->cell_count == 0)
    return CR_FAIL(report, CR_BAD_INPUT, "The mesh has no 3D cells; tetrahedra are needed.");
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    if (cr_mesh_type(mesh, cell) != CR_TETRA)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Only tetrahedra are taken, but cell %zu is of VTK type %d. %s", cell,
                     cr_mesh_type(mesh, cell),
                     cr_cell_type_is_flat(cr_mesh_type(mesh, cell))
                         ? "It is no 3D cell: remove it with Extract Cells By Type."
                         : "Apply Tetrahedralize first.");
  return CR_OK;
}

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

cr_status cr_cells_allocate(cr_cells *cells, cr_report *report) {
  cr_status status = CR_ALLOCATE(cells->points, 3 * cells->point_count, report);
  CR_THEN(status, CR_ALLOCATE(cells->values, cells->point_count, report));
  CR_THEN(status,
          CR_ALLOCATE(cells->connectivity, cells->cell_count * (size_t)cells->cell_size, report));
  if (status != CR_OK)
    cr_cells_release(cells);
  return status;
}

void cr_cells_release(cr_cells *cells) {
  CR_FREE(cells->points, cells->values, cells->connectivity);
  *cells = (cr_cells){0};
}
