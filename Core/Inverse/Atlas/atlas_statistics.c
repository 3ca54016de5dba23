#include "Common/arrays.h"
#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/report.h"
#include "Common/vector.h"
#include "Inverse/Atlas/atlas.h"
#include "Inverse/Atlas/pca.h"

#include <lapacke.h>
#include <string.h>

// Generalised Procrustes analysis: brings sets of corresponding points together.

// J. C. Gower's iteration, with each rotation from a singular value decomposition.

enum { MOST_ROUNDS = 100 };
#define CONVERGED_ANGLE 1e-13 // radians

typedef double point[3];

// Returns the RMS radius.
static double centre_shape(point *shape, size_t points, double centre[3]) {
  memset(centre, 0, sizeof(point));
  for (size_t i = 0; i < points; i++)
    cr_add_scaled(centre, 1 / (double)points, shape[i], centre);
  double squares = 0;
  for (size_t i = 0; i < points; i++) {
    cr_subtract(shape[i], centre, shape[i]);
    squares += cr_dot(shape[i], shape[i]);
  }
  return sqrt(squares / (double)points);
}

// A shape's points, as rows, times `rotation` lie nearest to the goal's.
static void find_rotation(const point *shape, const point *goal, size_t points,
                          double rotation[3][3]) {
  double moments[3][3] = {0}, u[3][3], vt[3][3], values[3], work[64], normal[3];
  for (size_t i = 0; i < points; i++)
    for (int k = 0; k < 3; k++)
      cr_add_scaled(moments[k], shape[i][k], goal[i], moments[k]);
  // LAPACK sees the transpose, whose factors are these, transposed and exchanged. Finite numbers
  // in a matrix this small cannot fail it.
  (void)LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'A', 'A', 3, 3, moments[0], 3, values, vt[0], 3, u[0],
                            3, work, 64);
  cr_matrix_multiply(u[0], vt[0], 3, 3, 3, rotation[0]);
  cr_cross(rotation[0], rotation[1], normal);
  if (cr_dot(normal, rotation[2]) < 0)
    for (int k = 0; k < 3; k++)
      cr_add_scaled(rotation[k], -2 * u[k][2], vt[2], rotation[k]);
}

// Returns about the angle, where that is small.
static double turn(point *shape, size_t points, const double rotation[3][3]) {
  for (size_t i = 0; i < points; i++) {
    point turned;
    cr_matrix_multiply(shape[i], rotation[0], 1, 3, 3, turned);
    memcpy(shape[i], turned, sizeof turned);
  }
  return hypot(cr_distance(rotation[0], (point){1, 0, 0}),
               cr_distance(rotation[1], (point){0, 1, 0}));
}

static cr_status centre_all(point *shapes, size_t count, size_t points, bool resize,
                            double first_centre[3], cr_report *report) {
  double mean_radius = 0;
  for (size_t s = 0; s < count; s++) {
    point centre, *shape = shapes + s * points;
    const double radius = centre_shape(shape, points, s ? centre : first_centre);
    if (resize && !(radius > 0))
      return CR_FAIL(report, CR_BAD_INPUT, "Mesh %zu has no size, so it cannot be resized.", s);
    mean_radius += radius / (double)count;
    for (size_t i = 0; i < 3 * points && resize; i++)
      shape[i / 3][i % 3] /= radius;
  }
  for (size_t i = 0; i < 3 * points * count && resize; i++)
    shapes[i / 3][i % 3] *= mean_radius;
  return CR_OK;
}

static cr_status align(point *shapes, size_t count, size_t points, bool resize, point *first,
                       point *sum, cr_report *report) {
  double centre[3] = {0}, largest = INFINITY;
  CR_TRY(centre_all(shapes, count, points, resize, centre, report));
  memcpy(first, shapes, points * sizeof(point));
  memcpy(sum, shapes, points * sizeof(point));
  for (int round = 0; round < MOST_ROUNDS && largest > CONVERGED_ANGLE; round++) {
    CR_TRY(cr_report_progress(report, 0.1 * round / MOST_ROUNDS));
    largest = 0;
#pragma omp parallel for reduction(max : largest)
    for (size_t s = 0; s < count; s++) {
      double rotation[3][3];
      find_rotation(shapes + s * points, sum, points, rotation);
      largest = cr_max(largest, turn(shapes + s * points, points, rotation));
    }
    memset(sum, 0, points * sizeof(point));
    for (size_t s = 0; s < count; s++)
      for (size_t i = 0; i < points; i++)
        cr_add_scaled(sum[i], 1, shapes[s * points + i], sum[i]);
  }
  double rotation[3][3];
  find_rotation(sum, first, points, rotation);
  turn(shapes, count * points, rotation);
  for (size_t i = 0; i < count * points; i++)
    cr_add_scaled(shapes[i], 1, centre, shapes[i]);
  return CR_OK;
}

// Moves `count` shapes of `points` x 3 numbers, in place and without mirroring, to where they lie
// nearest to their mean, and the mean nearest to where the first shape was. With `resize`, each
// first gets the mean of their RMS radii.
static cr_status align_shapes(double *shapes, size_t count, size_t points, bool resize,
                              cr_report *report) {
  point *spare = NULL;
  CR_TRY(CR_ALLOCATE(spare, 2 * points, report));
  const cr_status status =
      align((point *)shapes, count, points, resize, spare, spare + points, report);
  free(spare);
  return status;
}

// Whether meshes correspond, and the statistics of their points.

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
static cr_status align_copies(cr_array *samples, size_t count, bool resize, double **copies,
                              cr_report *report) {
  const size_t points = samples->tuples;
  CR_TRY(CR_ALLOCATE(*copies, 3 * points * count, report));
  for (size_t s = 0; s < count; s++) {
    double *copy = *copies + 3 * points * s;
    for (size_t i = 0; i < 3 * points; i++)
      copy[i] = cr_array_get(&samples[s], i);
    samples[s] = (cr_array){copy, CR_FLOAT64, points, 3};
  }
  return align_shapes(*copies, count, points, resize, report);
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
  cr_status status =
      alignment == CR_ALIGN_NONE
          ? CR_OK
          : align_copies(samples, count, alignment == CR_ALIGN_SIMILARITY, &copies, report);
  if (status == CR_OK)
    status = cr_population_analyse(&population, most_modes, statistics, report);
  free(copies);
  free(samples);
  return status;
}

// The statistics of a field. Polynomials are compared as functions: their coefficients swing far
// more than their values do, most of all in slivers, and would fill the modes with that.

typedef struct {
  cr_array *samples;
  double *root_volumes, *factor;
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

  CR_TRY(CR_ALLOCATE(work->root_volumes, mesh->cell_count, report));
  double total = 0;
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double c[4][3];
    cr_mesh_corners(mesh, cell, 4, c);
    const double volume = fabs(cr_tetrahedron_volume(c[0], c[1], c[2], c[3]));
    work->root_volumes[cell] = sqrt(volume);
    total += volume;
  }
  if (!(total > 0))
    return CR_FAIL(report, CR_BAD_INPUT, "The mean mesh has no volume.");
  population->root_volumes = work->root_volumes;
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
  free(work.root_volumes);
  free(work.factor);
  return status;
}
