#include "Cells/lower.h"

#include "Base/memory.h"
#include "Mesh/order.h"

// Threads take runs of cells, and each run is packed by itself.
enum { RUN_CELLS = 2048 };

typedef struct {
  cr_packer packer;
  cr_report report;
  cr_status status;
} cell_run;

static cr_status lower_cell(cr_cell *cell, size_t id) {
  CR_TRY(cr_cell_load(cell, id));
  if (cell->empty)
    return CR_OK;
  const int type = cr_mesh_type(cell->source->mesh, id);
  if (type != CR_TETRA)
    return CR_FAIL(cell->report, CR_BAD_INPUT,
                   "Cell %zu is of VTK type %d; only tetrahedra are drawn. Apply Tetrahedralize.",
                   id, type);
  const double *nodes[4];
  for (size_t v = 0; v < 4; v++)
    nodes[v] = cr_cell_node(cell, v);
  return cr_cell_add_tetrahedron(cell, 1, nodes);
}

static void lower_run(const cr_source *source, const uint32_t *ids, size_t count, cell_run *run) {
  cr_cell cell = {.source = source, .packer = &run->packer, .report = &run->report};
  for (size_t i = 0; i < count && run->status == CR_OK; i++)
    run->status = lower_cell(&cell, ids[i]);
  cr_cell_release(&cell);
}

static cr_status lower_cells(const cr_source *source, const uint32_t *ids, size_t count,
                             cr_packer *packer, cr_loop *progress) {
  const size_t run_count = progress->total = (count + RUN_CELLS - 1) / RUN_CELLS;
  cell_run *runs = NULL;
  CR_TRY(CR_ALLOCATE(runs, run_count, progress->report));
  size_t bytes = packer->bytes;
#pragma omp parallel for schedule(dynamic) if (run_count > 1)
  for (size_t r = 0; r < run_count; r++) {
    if (!cr_loop_continues(progress, r))
      continue;
    const size_t first = r * RUN_CELLS;
    lower_run(source, ids + first, r + 1 < run_count ? RUN_CELLS : count - first, &runs[r]);
    size_t total;
#pragma omp atomic capture
    total = bytes += runs[r].packer.bytes;
    if (runs[r].status == CR_OK)
      runs[r].status = cr_memory_check((double)total, "The prepared mesh", "", &runs[r].report);
    if (runs[r].status != CR_OK)
      cr_loop_cancel(progress);
  }

  cr_status status = CR_OK;
  for (size_t r = 0; r < run_count; r++) {
    if (status == CR_OK && runs[r].status != CR_OK)
      status = CR_FAIL(progress->report, runs[r].status, "%s", runs[r].report.message);
    if (status == CR_OK)
      status = cr_packer_move(&runs[r].packer, packer, progress->report);
    cr_packer_release(&runs[r].packer);
  }
  free(runs);
  return status == CR_OK ? cr_loop_status(progress) : status;
}

cr_status cr_mesh_lower(const cr_source *source, cr_packer *packer, cr_loop progress) {
  uint32_t *ids = NULL;
  size_t count = 0;
  CR_TRY(cr_mesh_order(source->mesh, &ids, &count, progress.report));
  const cr_status status = lower_cells(source, ids, count, packer, &progress);
  free(ids);
  return status;
}
