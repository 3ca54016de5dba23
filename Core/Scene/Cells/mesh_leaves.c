#include "Scene/Cells/mesh_leaves.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/approximation.h"
#include "cellray/scene.h"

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

// Threads take runs of cells that become about this many, and each run is packed by itself.
enum { RUN_CELLS = 2048, SURVEYED_CELLS = 128 };

typedef struct {
  cr_leaves leaves;
  cr_report report;
  cr_status status;
} cell_run;

// How many cells each becomes, on average. Refuses at once what would take hours and then fail.
static cr_status estimate_growth(const cr_source *source, const uint32_t *ids, size_t count,
                                 double *growth, cr_report *report) {
  const size_t surveyed = count < SURVEYED_CELLS ? count : SURVEYED_CELLS;
  cr_lowerer *lowerer = NULL;
  double total = 0;
  cr_status status = cr_lowerer_create(&lowerer, source, report);
  for (size_t i = 0; i < surveyed && status == CR_OK; i++)
    status = cr_lowerer_add(lowerer, ids[i * count / surveyed], &total);
  cr_lowerer_destroy(lowerer);
  CR_TRY(status);
  *growth = cr_max(total / (double)surveyed, 1);
  const double cells = *growth * (double)count;
  if (*growth > 10 && cells > CR_MAX_LOWERED_CELLS)
    return CR_FAIL(report, CR_TOO_LARGE,
                   "Following the curved cells within the Tolerance would take about %.2g "
                   "tetrahedra; the limit, for time and memory, is %.2g. Raise the Tolerance.",
                   cells, (double)CR_MAX_LOWERED_CELLS);
  const double terms = (*growth > 1 ? 10.0 : 4.0) * (double)(source->width - 3) + 1;
  return cr_memory_check(cells * (96 + 4 * terms), "The prepared mesh",
                         *growth > 1 ? "Raise the Tolerance." : "", report);
}

static void lower_run(cr_lowerer *lowerer, const uint32_t *ids, size_t count, cell_run *run) {
  lowerer->cell.leaves = &run->leaves;
  lowerer->cell.report = &run->report;
  for (size_t i = 0; i < count && run->status == CR_OK; i++) {
    run->status = cr_lowerer_add(lowerer, ids[i], NULL);
    run->leaves.rough_cells += lowerer->cell.rough;
  }
}

static cr_status collect(cell_run *runs, size_t count, cr_leaves *leaves, const cr_loop *progress) {
  cr_status status = CR_OK;
  for (size_t r = 0; r < count; r++) {
    if (status == CR_OK && runs[r].status != CR_OK)
      status = CR_FAIL(progress->report, runs[r].status, "%s", runs[r].report.message);
    if (status == CR_OK)
      status = cr_leaves_move(&runs[r].leaves, leaves, progress->report);
    cr_leaves_release(&runs[r].leaves);
  }
  free(runs);
  return status == CR_OK ? cr_loop_status(progress) : status;
}

static cr_status lower_cells(const cr_source *source, const uint32_t *ids, size_t count,
                             cr_leaves *leaves, cr_loop *progress) {
  double growth;
  CR_TRY(estimate_growth(source, ids, count, &growth, progress->report));
  const size_t run_size = (size_t)ceil(RUN_CELLS / growth);
  const size_t run_count = progress->total = (count + run_size - 1) / run_size;
  cell_run *runs = NULL;
  CR_TRY(CR_ALLOCATE(runs, run_count, progress->report));
  size_t bytes = leaves->bytes;
#pragma omp parallel if (run_count > 1)
  {
    cr_lowerer *lowerer = NULL;
#pragma omp for schedule(dynamic)
    for (size_t r = 0; r < run_count; r++) {
      cell_run *run = &runs[r];
      if (!cr_loop_continues(progress, r))
        continue;
      if (!lowerer)
        run->status = cr_lowerer_create(&lowerer, source, &run->report);
      if (lowerer)
        lower_run(lowerer, ids + r * run_size, r + 1 < run_count ? run_size : count - r * run_size,
                  run);
      size_t total;
#pragma omp atomic capture
      total = bytes += run->leaves.bytes;
      if (run->status == CR_OK)
        run->status = cr_memory_check((double)total, "The prepared mesh", "", &run->report);
      if (run->status != CR_OK)
        cr_loop_cancel(progress);
    }
    cr_lowerer_destroy(lowerer);
  }
  return collect(runs, run_count, leaves, progress);
}

cr_status cr_mesh_lower(const cr_source *source, cr_leaves *leaves, cr_loop progress) {
  uint32_t *ids = NULL;
  size_t count = 0;
  CR_TRY(cr_mesh_order(source->mesh, &ids, &count, progress.report));
  const cr_status status = count ? lower_cells(source, ids, count, leaves, &progress) : CR_OK;
  free(ids);
  return status;
}
