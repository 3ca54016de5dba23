#include "Scene/Cells/point_order.h"

#include "Common/memory.h"
#include "Common/vector.h"

// Points closer than this share of the extent are at one place: solvers that compute a shared point
// in each cell get different roundings.
#define RESOLUTION 1e-10

bool cr_point_order_is_needed(const cr_mesh *mesh) {
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    const int type = cr_mesh_type(mesh, cell);
    if (!cr_cell_type_is_flat(type) && type != CR_TETRA && type != CR_QUADRATIC_TETRA &&
        type != CR_LAGRANGE_TETRAHEDRON && type != CR_BEZIER_TETRAHEDRON)
      return true;
  }
  return false;
}

// Points that no cell shows may hold anything, so the extent is taken from the cells.
void cr_point_order_widen(cr_point_order *order, const cr_mesh *mesh) {
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    if (cr_mesh_shows(mesh, cell)) {
      double point[3];
      cr_mesh_corners(mesh, cell, 1, &point);
      order->extent = cr_max(order->extent, fabs(point[0]) + fabs(point[1]) + fabs(point[2]));
    }
}

cr_status cr_point_order_add(cr_point_order *order, const cr_mesh *mesh, uint32_t **priorities,
                             cr_report *report) {
  CR_TRY(CR_ALLOCATE(*priorities, mesh->points.tuples, report));
  if (mesh->global_ids.data && mesh->global_ids.tuples == mesh->points.tuples) {
    for (size_t id = 0; id < mesh->points.tuples; id++)
      (*priorities)[id] = (uint32_t)(int64_t)cr_clamp(cr_array_get(&mesh->global_ids, id), 0, 1e18);
    return CR_OK;
  }
  const double scale = 1 / (RESOLUTION * (order->extent > 0 ? order->extent : 1));
  for (size_t id = 0; id < mesh->points.tuples; id++) {
    double point[3];
    cr_mesh_point(mesh, id, point);
    // The shift keeps round numbers away from the steps.
    for (int k = 0; k < 3; k++)
      point[k] = floor(point[k] * scale + 0.381966);
    CR_TRY(cr_numbering_add(&order->places, cr_key_of_point(point), &(*priorities)[id], report));
  }
  return CR_OK;
}
