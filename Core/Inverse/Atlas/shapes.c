// Whether meshes correspond, and the statistics of their points.
#include "Inverse/Atlas/atlas.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Inverse/Atlas/pca.h"
#include "Inverse/Atlas/procrustes.h"

cr_status cr_subject_check(const cr_mesh *mesh, cr_report *report) {
  if (mesh->cell_count == 0)
    return CR_FAIL(report, CR_BAD_INPUT, "It has no cells.");
  CR_TRY(cr_mesh_check(mesh, report));
  // Here the points and cells that are never drawn count too.
  for (size_t i = 0; i < 3 * mesh->points.tuples; i++)
    if (!(fabs(cr_array_get(&mesh->points, i)) <= CR_MAX_COORDINATE))
      return CR_FAIL(report, CR_BAD_INPUT, "Point %zu is NaN, or past the limit of %g.", i / 3,
                     CR_MAX_COORDINATE);
  for (size_t cell = 0; cell < mesh->cell_count && !mesh->lattice[0]; cell++) {
    const int64_t first = cr_array_get_id(&mesh->offsets, cell);
    const int64_t end = cr_array_get_id(&mesh->offsets, cell + 1);
    if (first < 0 || end < first || (uint64_t)end > mesh->connectivity.tuples)
      return CR_FAIL(report, CR_BAD_INPUT, "The offsets of cell %zu are out of range.", cell);
  }
  return CR_OK;
}

static bool share_cell(const cr_mesh *a, const cr_mesh *b, size_t cell) {
  const size_t size = cr_mesh_cell_size(a, cell);
  bool same = size == cr_mesh_cell_size(b, cell);
  for (size_t v = 0; v < size && same; v++)
    same = cr_mesh_point_id(a, cell, v) == cr_mesh_point_id(b, cell, v);
  return same;
}

cr_status cr_subjects_correspond(const cr_mesh *first, const cr_mesh *second, cr_report *report) {
  if (second->points.tuples != first->points.tuples)
    return CR_FAIL(report, CR_BAD_INPUT, "has %zu points, not %zu", second->points.tuples,
                   first->points.tuples);
  if (second->cell_count != first->cell_count)
    return CR_FAIL(report, CR_BAD_INPUT, "has %zu cells, not %zu", second->cell_count,
                   first->cell_count);
  for (size_t cell = 0; cell < first->cell_count; cell++) {
    if (cr_mesh_type(second, cell) != cr_mesh_type(first, cell))
      return CR_FAIL(report, CR_BAD_INPUT, "has VTK type %d in cell %zu, not %d",
                     cr_mesh_type(second, cell), cell, cr_mesh_type(first, cell));
    if (!share_cell(first, second, cell))
      return CR_FAIL(report, CR_BAD_INPUT, "has other point ids in cell %zu", cell);
  }
  return CR_OK;
}

// Points the samples at aligned copies.
static cr_status align(cr_array *samples, size_t count, bool resize, double **copies,
                       cr_report *report) {
  const size_t points = samples->tuples;
  CR_TRY(CR_ALLOCATE(*copies, 3 * points * count, report));
  for (size_t s = 0; s < count; s++) {
    double *copy = *copies + 3 * points * s;
    for (size_t i = 0; i < 3 * points; i++)
      copy[i] = cr_array_get(&samples[s], i);
    samples[s] = (cr_array){copy, CR_FLOAT64, points, 3};
  }
  return cr_procrustes_align(*copies, count, points, resize, report);
}

cr_status cr_shapes_analyse(const cr_mesh *subjects, size_t count, cr_alignment alignment,
                            size_t most_modes, cr_statistics *statistics, cr_report *report) {
  *statistics = (cr_statistics){0};
  CR_TRY(cr_population_check_size(count, report));
  cr_array *samples = NULL;
  CR_TRY(CR_ALLOCATE(samples, count, report));
  cr_population population = {samples, count, .scale = 1};
  for (size_t s = 0; s < count; s++) {
    samples[s] = subjects[s].points;
    population.noise = cr_max(population.noise, cr_array_rounding(&samples[s]));
  }
  population.noise *= sqrt(3 * (double)samples->tuples);
  double *copies = NULL;
  cr_status status = alignment == CR_ALIGN_NONE
                         ? CR_OK
                         : align(samples, count, alignment == CR_ALIGN_SIMILARITY, &copies, report);
  if (status == CR_OK)
    status = cr_population_analyse(&population, most_modes, statistics, report);
  free(copies);
  free(samples);
  return status;
}
