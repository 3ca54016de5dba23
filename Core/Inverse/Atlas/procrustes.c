// J. C. Gower's iteration, with each rotation from a singular value decomposition.
#include "Inverse/Atlas/procrustes.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <lapacke.h>
#include <string.h>

enum { MOST_ROUNDS = 100 };
#define SETTLED 1e-13 // radians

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
  for (int round = 0; round < MOST_ROUNDS && largest > SETTLED; round++) {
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

cr_status cr_procrustes_align(double *shapes, size_t count, size_t points, bool resize,
                              cr_report *report) {
  point *spare = NULL;
  CR_TRY(CR_ALLOCATE(spare, 2 * points, report));
  const cr_status status =
      align((point *)shapes, count, points, resize, spare, spare + points, report);
  free(spare);
  return status;
}
