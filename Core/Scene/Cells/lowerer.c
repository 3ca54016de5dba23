#include "Scene/Cells/lowerer.h"

#include "Common/memory.h"
#include "Scene/Cells/subdivision.h"

cr_status cr_lowerer_create(cr_lowerer **lowerer, const cr_source *source, cr_report *report) {
  CR_TRY(CR_ALLOCATE(*lowerer, 1, report));
  cr_lowerer *self = *lowerer;
  self->cell.source = source;
  self->cell.report = report;
  self->approximator.cell = &self->cell;
  self->approximator.element = &self->element;
  return CR_OK;
}

void cr_lowerer_destroy(cr_lowerer *lowerer) {
  if (!lowerer)
    return;
  cr_cell_release(&lowerer->cell);
  cr_element_release(&lowerer->element);
  cr_approximator_release(&lowerer->approximator);
  cr_surface_release(&lowerer->surface);
  free(lowerer);
}

// Cells of degree one are the linear ones under another name.
static int plain_type(const cr_cell *cell) {
  const int type = cr_mesh_type(cell->source->mesh, cell->id);
  const bool polynomial = !cell->source->mesh->weights.data;
  if (type == CR_VOXEL || (cell->size == 8 && (type == CR_LAGRANGE_HEXAHEDRON ||
                                               (type == CR_BEZIER_HEXAHEDRON && polynomial))))
    return CR_HEXAHEDRON;
  if (cell->size == 6 && (type == CR_LAGRANGE_WEDGE || (type == CR_BEZIER_WEDGE && polynomial)))
    return CR_WEDGE;
  return type;
}

static cr_status add_linear(cr_lowerer *self, int type) {
  cr_cell *cell = &self->cell;
  if (type == CR_TETRA) {
    const double *nodes[4];
    for (size_t v = 0; v < 4; v++)
      nodes[v] = cr_cell_node(cell, v);
    return cr_cell_add_tetrahedron(cell, 1, nodes, 0);
  }
  if (type > CR_PYRAMID)
    return cr_polyhedron_split(cell, &self->surface, type);
  bool added = false;
  if (type == CR_HEXAHEDRON)
    CR_TRY(cr_hexahedron_add(cell, &added));
  if (added)
    return CR_OK;
  CR_TRY(cr_element_load(&self->element, cell, type));
  return cr_linear_split(&self->approximator, &self->surface);
}

cr_status cr_lowerer_add(cr_lowerer *self, size_t id, double *estimate) {
  CR_TRY(cr_cell_load(&self->cell, id));
  if (self->cell.empty)
    return CR_OK;
  const int type = plain_type(&self->cell);
  if (type <= CR_HEXAGONAL_PRISM || type == CR_POLYHEDRON || type == CR_CONVEX_POINT_SET) {
    if (estimate)
      *estimate += 1;
    return estimate ? CR_OK : add_linear(self, type);
  }
  CR_TRY(cr_element_load(&self->element, &self->cell, type));
  return cr_curved_lower(&self->approximator, estimate);
}
