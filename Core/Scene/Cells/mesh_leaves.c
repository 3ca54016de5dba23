#include "Scene/Cells/mesh_leaves.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/tetrahedra.h"
#include "cellray/scene.h"

#include <string.h>

// Threads take runs of items that make about this many drawn cells.
enum { RUN_CELLS = 2048, SURVEYED_CELLS = 128 };

// Each run has its own results, which are joined in order.
typedef struct {
  cr_leaves leaves;
  cr_mesh_record record;
  cr_report report;
  cr_status status;
} cell_run;

typedef struct {
  const cr_source *source;
  cr_basis bases[CR_MAX_DEGREE + 1];
  const uint32_t *priorities;
  bool with_fields;
  cr_leaves *leaves;      // of the scene
  cr_mesh_record *record; // of the runs together
} mesh_step;

typedef cr_status item_job(cr_cell *cell, const void *items, size_t item);

void cr_mesh_record_release(cr_mesh_record *record) {
  for (size_t i = 0; i < record->fitted_count; i++)
    free(record->fitted[i].plan);
  free(record->fitted);
  *record = (cr_mesh_record){0};
}

static cr_status join(cell_run *run, const mesh_step *step, cr_report *report) {
  cr_mesh_record *all = step->record, *own = &run->record;
  if (run->status != CR_OK)
    return CR_FAIL(report, run->status, "%s", run->report.message);
  CR_TRY(
      CR_RESERVE(all->fitted, all->fitted_capacity, all->fitted_count + own->fitted_count, report));
  for (size_t i = 0; i < own->fitted_count; i++)
    all->fitted[all->fitted_count++] = own->fitted[i];
  own->fitted_count = 0;
  all->rough_cells += own->rough_cells;
  all->is_altered |= own->is_altered;
  return cr_leaves_move(&run->leaves, step->leaves, report);
}

// Returns the bytes that it added.
static size_t do_run(cr_cell *cell, cell_run *run, item_job *job, const void *items, size_t first,
                     size_t end) {
  cell->leaves = &run->leaves;
  cell->record = &run->record;
  cell->report = &run->report;
  memset(cell->open, 0, sizeof cell->open);
  for (size_t item = first; item < end && run->status == CR_OK; item++)
    run->status = job(cell, items, item);
  size_t bytes = 0;
  for (size_t i = 0; i < run->leaves.count; i++)
    bytes += run->leaves.at[i].geometry_bytes + run->leaves.at[i].field_bytes;
  return bytes;
}

// `growth` is the number of drawn cells for an item.
static cr_status do_all(const mesh_step *step, item_job *job, const void *items, size_t count,
                        double growth, cr_loop progress) {
  const size_t run_size = (size_t)ceil(RUN_CELLS / growth);
  const size_t run_count = progress.total = (count + run_size - 1) / run_size;
  cell_run *runs = NULL;
  CR_TRY(CR_ALLOCATE(runs, run_count, progress.report));
  size_t bytes = 0;
#pragma omp parallel if (run_count > 1)
  {
    cr_cell *cell = NULL;
#pragma omp for schedule(dynamic)
    for (size_t r = 0; r < run_count; r++) {
      cell_run *run = &runs[r];
      if (!cr_loop_continues(&progress, r))
        continue;
      if (!cell)
        run->status =
            cr_cell_create(&cell, step->source, step->bases, step->with_fields, &run->report);
      if (run->status == CR_OK) {
        cell->priorities = step->priorities;
        size_t total = do_run(cell, run, job, items, r * run_size,
                              r + 1 < run_count ? (r + 1) * run_size : count);
#pragma omp atomic capture
        total = bytes += total;
        CR_THEN(run->status, cr_memory_check((double)total, "The prepared mesh", "", &run->report));
      }
      if (run->status != CR_OK)
        cr_loop_cancel(&progress);
    }
    cr_cell_destroy(cell);
  }
  cr_status status = CR_OK;
  for (size_t r = 0; r < run_count; r++) {
    CR_THEN(status, join(&runs[r], step, progress.report));
    cr_leaves_release(&runs[r].leaves);
    cr_mesh_record_release(&runs[r].record);
  }
  free(runs);
  return status == CR_OK ? cr_loop_status(&progress) : status;
}

static void start_step(mesh_step *step) {
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++)
    cr_basis_init(&step->bases[degree], degree);
}

// Refuses at once what would take hours and then fail.
static cr_status check_size(const cr_source *source, double cells, double growth,
                            cr_report *report) {
  cells *= growth;
  if (growth > 10 && cells > CR_MAX_LOWERED_CELLS)
    return CR_FAIL(report, CR_TOO_LARGE,
                   "Following the curved cells within the Tolerance would take about %.2g "
                   "tetrahedra; the limit, for time and memory, is %.2g. Raise the Tolerance.",
                   cells, (double)CR_MAX_LOWERED_CELLS);
  double terms = 0;
  for (int field = 0; field < CR_FIELDS; field++) {
    const cr_field *values = &source->fields[field];
    const int at_points = growth > 1 ? 10 : 4;
    terms += source->channels[field] *
             (cr_field_is_at_points(values) ? at_points : cr_constant_count(values));
  }
  return cr_memory_check(cells * (96 + 4 * terms), "The prepared mesh",
                         growth > 1 ? "Raise the Tolerance." : "", report);
}

static cr_status estimate_growth(const mesh_step *step, const uint32_t *ids, size_t count,
                                 cr_report *report) {
  const size_t surveyed = count < SURVEYED_CELLS ? count : SURVEYED_CELLS;
  cr_cell *cell = NULL;
  double total = 0;
  cr_status status = cr_cell_create(&cell, step->source, step->bases, false, report);
  for (size_t i = 0; i < surveyed && status == CR_OK; i++) {
    status = cr_cell_select(cell, ids[i * count / surveyed]);
    CR_THEN(status, cr_tetrahedra_estimate(cell, &total));
  }
  cr_cell_destroy(cell);
  step->record->growth = cr_max(total / cr_max((double)surveyed, 1), 1);
  return status;
}

static cr_status add_cell(cr_cell *cell, const void *ids, size_t item) {
  CR_TRY(cr_cell_select(cell, ((const uint32_t *)ids)[item]));
  cr_cell_read_points(cell);
  bool added = false;
  for (int kind = CR_GEOMETRIES - 1; kind >= 0 && !added; kind--)
    if (cr_geometries[kind]->add_cell)
      CR_TRY(cr_geometries[kind]->add_cell(cell, &added));
  return CR_OK;
}

cr_status cr_mesh_prepare(const cr_source *source, const uint32_t *priorities, cr_leaves *leaves,
                          cr_mesh_record *record, cr_loop progress) {
  mesh_step step = {source, .priorities = priorities, .leaves = leaves, .record = record};
  start_step(&step);
  uint32_t *ids = NULL;
  size_t count = 0;
  CR_TRY(cr_mesh_order(source->mesh, &ids, &count, progress.report));
  cr_status status = estimate_growth(&step, ids, count, progress.report);
  CR_THEN(status, check_size(source, (double)count, record->growth, progress.report));
  CR_THEN(status, do_all(&step, add_cell, ids, count, record->growth, progress));
  free(ids);
  return status;
}

static cr_status load_group(cr_cell *cell, const void *leaves, size_t item) {
  return cr_group_load((cr_leaf *)leaves + item, cell);
}

static cr_status fit_cell(cr_cell *cell, const void *cells, size_t item) {
  const cr_fitted_cell *fitted = (const cr_fitted_cell *)cells + item;
  CR_TRY(cr_cell_select(cell, fitted->id));
  CR_TRY(cr_cell_read_values(cell));
  if (cell->empty)
    return CR_OK;
  CR_TRY(cr_tetrahedra_fit(cell, fitted->plan));
  cell->record->rough_cells += cell->rough || fitted->rough;
  return CR_OK;
}

cr_status cr_mesh_load(const cr_source *source, const cr_mesh_record *record, cr_leaves *leaves,
                       size_t first, size_t count, size_t *rough_cells, cr_loop progress) {
  const double fixed = (double)count * CR_GROUP_CELLS, fitted = (double)record->fitted_count;
  CR_TRY(check_size(source, fixed, 1, progress.report));
  CR_TRY(check_size(source, fitted, record->growth, progress.report));
  cr_mesh_record found = {0};
  mesh_step step = {source, .with_fields = true, .leaves = leaves, .record = &found};
  start_step(&step);
  cr_loop loading = progress;
  loading.to = progress.from +=
      (progress.to - progress.from) * fixed / (fixed + fitted * record->growth + 1);
  if (count) // in shorter runs, which change no result and let a small mesh use all threads
    CR_TRY(do_all(&step, load_group, leaves->at + first, count, 8 * CR_GROUP_CELLS, loading));
  if (record->fitted_count)
    CR_TRY(do_all(&step, fit_cell, record->fitted, record->fitted_count, record->growth, progress));
  *rough_cells += record->rough_cells + found.rough_cells;
  return CR_OK;
}
