#include "cellray/fit.h"

#include "Common/arrays.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/Bernstein/nodes.h"
#include "Scene/Cells/node_order.h"

static void fill(const cr_mesh *mesh, const cr_array *coefficients, const cr_basis *basis,
                 const uint32_t *numbers, cr_cells *cells) {
  int order[CR_MAX_COEFFICIENTS][4];
  cr_tetrahedron_nodes(basis->degree, order);
  const size_t count = (size_t)basis->count, given = (size_t)coefficients->components;
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double corners[4][3];
    cr_mesh_corners(mesh, cell, 4, corners);
    for (size_t node = 0; node < count; node++) {
      const size_t i = (size_t)cr_bernstein_index(order[node]), id = numbers[cell * count + i];
      cells->connectivity[cell * count + node] = (int64_t)id;
      cells->values[id] = cr_array_get(coefficients, cell * given + i % given);
      double *point = cells->points + 3 * id;
      point[0] = point[1] = point[2] = 0;
      for (int v = 0; v < 4; v++)
        cr_add_scaled(point, (double)order[node][v] / basis->degree, corners[v], point);
    }
  }
}

cr_status cr_bezier_cells_build(const cr_mesh *mesh, const cr_array *coefficients, bool shared,
                                cr_cells *cells, cr_report *report) {
  *cells = (cr_cells){0};
  CR_TRY(cr_mesh_check_tetrahedra(mesh, report));
  if (!coefficients->data)
    return CR_FAIL(report, CR_BAD_INPUT, "The Bernstein coefficients are missing.");
  CR_TRY(cr_field_check(&(cr_field){*coefficients, CR_BERNSTEIN}, 0, mesh->cell_count, report));
  const int degree = cr_bernstein_degree(coefficients->components);
  cr_basis basis;
  cr_basis_init(&basis, degree ? degree : 1);
  cr_nodes nodes;
  cr_status status = cr_nodes_number(mesh, &basis, shared, &nodes, report);
  if (status == CR_OK) {
    *cells = (cr_cells){nodes.count, mesh->cell_count, basis.count};
    status = cr_cells_allocate(cells, report);
  }
  if (status == CR_OK)
    fill(mesh, coefficients, &basis, nodes.numbers, cells);
  free(nodes.numbers);
  return status;
}
