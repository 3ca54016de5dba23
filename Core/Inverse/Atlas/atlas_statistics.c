// Makes subjects ready for pca.h: checks and aligns their shapes, and weighs their densities.
#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Inverse/Atlas/atlas_instance.h"
#include "Inverse/Atlas/pca.h"

#include <float.h>
#include <lapacke.h>
#include <stdio.h>
#include <string.h>

enum { MOST_ROUNDS = 100 };
enum { MOST_NAMED = 10, LABEL_SIZE = 128, OTHER_WORDS = 112 }; // for a message; sizes in bytes
#define CONVERGED_ANGLE 1e-13                                  // radians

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

// A shape's points, as rows, times `rotation` lie nearest to the goal's: W. Kabsch, "A solution for
// the best rotation to relate two sets of vectors", 1976. It does not mirror.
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

// J. C. Gower, "Generalized Procrustes analysis", 1975. `shapes` has room for two more, to work in.
static cr_status align(point *shapes, size_t count, size_t points, bool resize, cr_report *report) {
  point *first = shapes + count * points, *sum = first + points;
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

static bool share_cell(const cr_mesh *a, const cr_mesh *b, size_t cell) {
  const size_t size = cr_mesh_cell_size(a, cell);
  bool same = size == cr_mesh_cell_size(b, cell);
  for (size_t v = 0; v < size && same; v++)
    same = cr_mesh_point_id(a, cell, v) == cr_mesh_point_id(b, cell, v);
  return same;
}

// The message goes on from the second one's name.
static cr_status compare(const cr_mesh *first, const cr_mesh *second, cr_report *report) {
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

// A subject's number, and its name if it has one. Returns `text`.
static const char *label(const char *const *names, size_t number, char text[LABEL_SIZE]) {
  const char *name = names && names[number] ? names[number] : "";
  (void)snprintf(text, LABEL_SIZE, *name ? "%zu ('%.100s')" : "%zu", number, name);
  return text;
}

static cr_status check_subjects(const cr_mesh *meshes, size_t count, const char *const *names,
                                cr_report *report) {
  cr_report cause = {0};
  char name[LABEL_SIZE], list[sizeof cause.message] = "", more[32] = "";
  for (size_t s = 0; s < count; s++) {
    const cr_status status = cr_subject_check(&meshes[s], &cause);
    if (status != CR_OK)
      return CR_FAIL(report, status, "Mesh %s: %s", label(names, s, name), cause.message);
  }
  // The first may be the odd one.
  const size_t model = count > 2 && compare(meshes, meshes + 1, NULL) != CR_OK &&
                       compare(meshes + 1, meshes + 2, NULL) == CR_OK;
  // As many are named as leave room for the rest of the message.
  const size_t room = sizeof list - OTHER_WORDS - strlen(label(names, model, name));
  size_t named = 0, unnamed = 0;
  for (size_t s = 0; s < count; s++) {
    if (compare(&meshes[model], &meshes[s], &cause) == CR_OK)
      continue;
    const size_t length = strlen(list);
    const int added = snprintf(list + length, sizeof list - length, " Mesh %s %.80s.",
                               label(names, s, name), cause.message);
    if (unnamed || ++named > MOST_NAMED || length + (size_t)added > room) {
      list[length] = 0;
      (void)snprintf(more, sizeof more, " And %zu more.", ++unnamed);
    }
  }
  if (named == 0)
    return CR_OK;
  return CR_FAIL(report, CR_BAD_INPUT,
                 "The meshes do not correspond.%s%s Each needs the points and cells of mesh %s, in "
                 "the same order.",
                 list, more, label(names, model, name));
}

// What both analyses begin with.
static cr_status begin(const void *subjects, size_t count, const cr_analysis_options *given,
                       cr_analysis_options *options, cr_statistics *statistics, cr_report *report) {
  CR_TRY(CR_CLEAR_RESULT(statistics, cr_statistics, report));
  CR_TRY(CR_READ_SIZED(*options, given, cr_analysis_options, report));
  if ((unsigned)options->alignment > CR_ALIGN_SIMILARITY)
    return CR_FAIL(report, CR_BAD_INPUT, "There is no Alignment number %d.",
                   (int)options->alignment);
  if (count > CR_MAX_SUBJECTS)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu subjects are past the limit of %d.", count,
                   CR_MAX_SUBJECTS);
  if (count < 2 || !subjects)
    return CR_FAIL(
        report, CR_BAD_INPUT,
        "An atlas needs at least two meshes, but has %zu. Join them with Group Datasets.",
        subjects ? count : 0);
  return CR_OK;
}

// The size of the rounding error in the largest finite value.
static double find_noise(const cr_array *samples, size_t count) {
  double noise = 0;
#pragma omp parallel for reduction(max : noise)
  for (size_t s = 0; s < count; s++) {
    double largest = 0;
    for (size_t i = 0; i < samples[s].tuples * (size_t)samples[s].components; i++) {
      const double size = fabs(cr_array_get(&samples[s], i));
      largest = size > largest && size < INFINITY ? size : largest;
    }
    noise = cr_max(noise,
                   largest * (samples[s].type == CR_FLOAT32 ? FLT_EPSILON / 4 : 64 * DBL_EPSILON));
  }
  return noise;
}

cr_status cr_shapes_analyse(const cr_mesh *subjects, size_t count,
                            const cr_analysis_options *options, cr_statistics *statistics,
                            cr_report *report) {
  cr_analysis_options own;
  CR_TRY(begin(subjects, count, options, &own, statistics, report));
  CR_TRY(check_subjects(subjects, count, own.names, report));
  cr_array samples[count];
  for (size_t s = 0; s < count; s++)
    samples[s] = subjects[s].points;
  const size_t points = subjects->points.tuples;
  const cr_population population = {samples, count, 1,
                                    .noise = find_noise(samples, count) * sqrt(3 * (double)points)};
  if (own.alignment == CR_ALIGN_NONE)
    return cr_population_analyse(&population, own.max_modes, statistics, report);
  point *copies = NULL;
  CR_TRY(CR_ALLOCATE(copies, points * (count + 2), report));
  for (size_t s = 0; s < count; s++) {
    for (size_t id = 0; id < points; id++)
      cr_mesh_point(&subjects[s], id, copies[points * s + id]);
    samples[s] = (cr_array){copies + points * s, CR_FLOAT64, points, 3};
  }
  cr_status status = align(copies, count, points, own.alignment == CR_ALIGN_SIMILARITY, report);
  CR_THEN(status, cr_population_analyse(&population, own.max_modes, statistics, report));
  free(copies);
  return status;
}

// Makes a sample's squared length the mean square of its field. Polynomials are compared as
// functions: their coefficients swing far more than their values do, most of all in slivers, and
// would fill the modes with that. `weights` has room for one a cell, and then for the Gram matrix.
static cr_status weigh_by_volume(const cr_mesh *mesh, double *weights, cr_population *population,
                                 cr_report *report) {
  cr_basis basis;
  cr_basis_init(&basis, cr_bernstein_degree(population->samples->components));
  const int size = basis.count;
  double *factor = weights + mesh->cell_count;
  cr_basis_gram(&basis, factor);
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, factor, size) != 0)
    return CR_FAIL(report, CR_BAD_INPUT, "LAPACK could not factor the basis's products.");
  for (int row = 0; row < size; row++)
    for (int column = row + 1; column < size; column++)
      factor[row * size + column] = 0;

  double total = 0;
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double c[4][3];
    cr_mesh_corners(mesh, cell, 4, c);
    const double volume = fabs(cr_tetrahedron_volume(c[0], c[1], c[2], c[3]));
    weights[cell] = sqrt(volume);
    total += volume;
  }
  if (!(total > 0))
    return CR_FAIL(report, CR_BAD_INPUT, "The mean mesh has no volume.");
  population->weights = weights;
  population->factor = factor;
  population->scale = 1 / sqrt(total);
  return CR_OK;
}

cr_status cr_densities_analyse(const cr_mesh *mean, const cr_field *fields, size_t count,
                               const cr_analysis_options *options, cr_statistics *statistics,
                               cr_report *report) {
  cr_analysis_options own;
  CR_TRY(begin(fields, count, options, &own, statistics, report));
  if (!mean)
    return CR_FAIL(report, CR_BAD_INPUT, "The mean mesh is missing.");
  cr_array samples[count];
  const size_t width = (size_t)fields->values.components;
  for (size_t s = 0; s < count; s++) {
    samples[s] = fields[s].values;
    CR_TRY(cr_field_check(&fields[s], mean->points.tuples, mean->cell_count, report));
    if (!samples[s].data || fields[s].location != fields->location ||
        (size_t)samples[s].components != width)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "The density of mesh %zu is not laid out as the first's.", s);
  }
  cr_population population = {samples, count, 1 / sqrt((double)(fields->values.tuples * width)),
                              .noise = find_noise(samples, count)};
  if (fields->location != CR_BERNSTEIN)
    return cr_population_analyse(&population, own.max_modes, statistics, report);
  CR_TRY(cr_mesh_check_tetrahedra(mean, report));
  double *weights = NULL;
  CR_TRY(CR_ALLOCATE(weights, mean->cell_count + width * width, report));
  cr_status status = weigh_by_volume(mean, weights, &population, report);
  CR_THEN(status, cr_population_analyse(&population, own.max_modes, statistics, report));
  free(weights);
  return status;
}
