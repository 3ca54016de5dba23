// The statistics of a field. Polynomials are compared as functions: their coefficients swing far
// more than their values do, most of all in slivers, and would fill the modes with that.
#include "Inverse/Atlas/atlas.h"

#include "Common/arrays.h"
#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Inverse/Atlas/pca.h"

#include <lapacke.h>

typedef struct {
  cr_array *samples;
  double *roots, *factor;
} workspace;

// Makes a sample's squared length the mean square of its field.
static cr_status weigh_by_volume(const cr_mesh *mesh, workspace *work, cr_population *population,
                                 cr_report *report) {
  CR_TRY(cr_mesh_check_tetrahedra(mesh, report));
  cr_basis basis;
  cr_basis_init(&basis, cr_bernstein_degree(work->samples->components));
  const int size = basis.count;
  CR_TRY(CR_ALLOCATE(work->factor, (size_t)size * size, report));
  cr_basis_gram(&basis, work->factor);
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, work->factor, size) != 0)
    return CR_FAIL(report, CR_BAD_INPUT, "LAPACK could not factor the basis's products.");
  for (int row = 0; row < size; row++)
    for (int column = row + 1; column < size; column++)
      work->factor[row * size + column] = 0;

  CR_TRY(CR_ALLOCATE(work->roots, mesh->cell_count, report));
  double total = 0;
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double c[4][3];
    cr_mesh_corners(mesh, cell, 4, c);
    const double volume = fabs(cr_tetrahedron_volume(c[0], c[1], c[2], c[3]));
    work->roots[cell] = sqrt(volume);
    total += volume;
  }
  if (!(total > 0))
    return CR_FAIL(report, CR_BAD_INPUT, "The mean mesh has no volume.");
  population->roots = work->roots;
  population->factor = work->factor;
  population->scale = 1 / sqrt(total);
  return CR_OK;
}

static cr_status analyse(const cr_mesh *mesh, const cr_field *fields, size_t count,
                         size_t most_modes, workspace *work, cr_statistics *statistics,
                         cr_report *report) {
  CR_TRY(cr_population_check_size(count, report));
  CR_TRY(CR_ALLOCATE(work->samples, count, report));
  const cr_array *first = &fields->values;
  for (size_t s = 0; s < count; s++) {
    work->samples[s] = fields[s].values;
    CR_TRY(cr_field_check(&fields[s], mesh->points.tuples, mesh->cell_count, report));
    if (!fields[s].values.data || fields[s].location != fields->location ||
        fields[s].values.components != first->components)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "The density of mesh %zu is not laid out as the first's.", s);
  }
  double noise = 0;
#pragma omp parallel for reduction(max : noise)
  for (size_t s = 0; s < count; s++)
    noise = cr_max(noise, cr_array_rounding(&fields[s].values));
  cr_population population = {work->samples, count, .noise = noise,
                              .scale = 1 / sqrt((double)first->tuples * first->components)};
  if (fields->location == CR_BERNSTEIN)
    CR_TRY(weigh_by_volume(mesh, work, &population, report));
  return cr_population_analyse(&population, most_modes, statistics, report);
}

cr_status cr_densities_analyse(const cr_mesh *mesh, const cr_field *fields, size_t count,
                               size_t most_modes, cr_statistics *statistics, cr_report *report) {
  *statistics = (cr_statistics){0};
  workspace work = {0};
  const cr_status status = analyse(mesh, fields, count, most_modes, &work, statistics, report);
  free(work.samples);
  free(work.roots);
  free(work.factor);
  return status;
}
