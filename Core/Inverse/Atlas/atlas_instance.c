#include "Inverse/Atlas/atlas_instance.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

enum { CHUNK = 2048 };

cr_status cr_subject_check(const cr_mesh *mesh, cr_report *report) {
  if (!mesh || mesh->cell_count == 0)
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

static cr_status check_modes(const cr_array *mean, const cr_array *modes, size_t count,
                             cr_report *report) {
  if (!mean || (mean->tuples && (!mean->data || mean->components < 1)) || (count && !modes))
    return CR_FAIL(report, CR_BAD_INPUT, "The mean or the modes are missing.");
  for (size_t k = 0; k < count; k++)
    if (!modes[k].data || modes[k].tuples != mean->tuples ||
        modes[k].components != mean->components)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Mode %zu has %zu tuples of %d components, but the mean has %zu of %d.", k + 1,
                     modes[k].tuples, modes[k].components, mean->tuples, mean->components);
  return CR_OK;
}

cr_status cr_atlas_create(cr_atlas **atlas, const cr_mesh *mean, const cr_array *modes,
                          size_t count, cr_report *report) {
  if (!atlas)
    return CR_FAIL(report, CR_BAD_INPUT, "There is no place for the atlas.");
  *atlas = NULL;
  CR_TRY(cr_subject_check(mean, report));
  CR_TRY(check_modes(&mean->points, modes, count, report));
  CR_TRY(CR_ALLOCATE(*atlas, 1, report));
  **atlas = (cr_atlas){*mean, modes, count};
  return CR_OK;
}

void cr_atlas_destroy(cr_atlas *atlas) {
  free(atlas);
}

// Returns whether all that it added was finite.
static bool add(const cr_array *array, double weight, size_t first, size_t end, double *values) {
  double zero = 0;
  if (array->type == CR_FLOAT64) {
#pragma omp simd reduction(+ : zero)
    for (size_t i = first; i < end; i++) {
      const double term = weight * ((const double *)array->data)[i];
      values[i] += term;
      zero += 0 * term;
    }
    return zero == 0;
  }
  for (size_t i = first; i < end; i++) {
    const double term = weight * cr_array_get(array, i);
    values[i] += term;
    zero += 0 * term;
  }
  return zero == 0;
}

cr_status cr_modes_combine(const cr_array *mean, const cr_array *modes, size_t mode_count,
                           const double *weights, size_t weight_count, double *values,
                           cr_report *report) {
  CR_TRY(check_modes(mean, modes, mode_count, report));
  const size_t length = mean->tuples * (size_t)mean->components;
  if ((weight_count && !weights) || (length && !values))
    return CR_FAIL(report, CR_BAD_INPUT, "The weights or the room for the result are missing.");
  for (size_t k = 0; k < weight_count; k++) {
    if (!isfinite(weights[k]))
      return CR_FAIL(report, CR_BAD_INPUT, "The weight of mode %zu must be finite.", k + 1);
    if (weights[k] != 0 && k >= mode_count)
      return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu has a weight, but the atlas has %zu modes.",
                     k + 1, mode_count);
  }
  size_t first_bad = SIZE_MAX;
#pragma omp parallel for reduction(min : first_bad) if (length * weight_count > 100000)
  for (size_t first = 0; first < length; first += CHUNK) {
    const size_t end = length - first < CHUNK ? length : first + CHUNK;
    memset(values + first, 0, (end - first) * sizeof *values);
    add(mean, 1, first, end, values);
    for (size_t k = 0; k < weight_count; k++)
      if (weights[k] != 0 && !add(&modes[k], weights[k], first, end, values))
        first_bad = k < first_bad ? k : first_bad;
  }
  if (first_bad != SIZE_MAX)
    return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu, times its weight, is NaN or infinite.",
                   first_bad + 1);
  return CR_OK;
}

cr_status cr_coefficients_average(const cr_array *coefficients, double *means, cr_report *report) {
  if (!coefficients || !coefficients->data || coefficients->components < 1 || !means)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "The coefficients or the room for their means are missing.");
  const size_t width = (size_t)coefficients->components;
#pragma omp parallel for if (coefficients->tuples > 10000)
  for (size_t tuple = 0; tuple < coefficients->tuples; tuple++) {
    double sum = 0;
    for (size_t k = 0; k < width; k++)
      sum += cr_array_get(coefficients, tuple * width + k);
    means[tuple] = sum / (double)width;
  }
  return CR_OK;
}

// Every cell but a polyhedron starts with a ring of corners, under an apex or a second ring. So a
// pyramid's {4, true} says that its points 0 to 3 are a ring, and 4 is the apex.
typedef struct {
  uint8_t ring;
  bool has_apex;
} corner_layout;

static const corner_layout layouts[UINT8_MAX + 1] = {
    [CR_TETRA] = {3, true},
    [CR_QUADRATIC_TETRA] = {3, true},
    [CR_LAGRANGE_TETRAHEDRON] = {3, true},
    [CR_BEZIER_TETRAHEDRON] = {3, true},
    [CR_PYRAMID] = {4, true},
    [CR_QUADRATIC_PYRAMID] = {4, true},
    [CR_TRIQUADRATIC_PYRAMID] = {4, true},
    [CR_WEDGE] = {3},
    [CR_QUADRATIC_WEDGE] = {3},
    [CR_QUADRATIC_LINEAR_WEDGE] = {3},
    [CR_BIQUADRATIC_QUADRATIC_WEDGE] = {3},
    [CR_LAGRANGE_WEDGE] = {3},
    [CR_BEZIER_WEDGE] = {3},
    [CR_VOXEL] = {4},
    [CR_HEXAHEDRON] = {4},
    [CR_QUADRATIC_HEXAHEDRON] = {4},
    [CR_TRIQUADRATIC_HEXAHEDRON] = {4},
    [CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON] = {4},
    [CR_LAGRANGE_HEXAHEDRON] = {4},
    [CR_BEZIER_HEXAHEDRON] = {4},
    [CR_PENTAGONAL_PRISM] = {5},
    [CR_HEXAGONAL_PRISM] = {6},
};

static double volume_at(const double (*corners)[3], corner_layout shape, size_t corner) {
  const size_t ring = shape.ring, base = corner < ring ? 0 : ring, place = corner - base;
  const size_t across = shape.has_apex ? ring : ring - base + place;
  return cr_tetrahedron_volume(corners[corner], corners[base + (place + 1 < ring ? place + 1 : 0)],
                               corners[base + (place ? place : ring) - 1], corners[across]);
}

static bool turns_over(double was, double is) {
  return was > 0 ? is <= 0 : was < 0 && is >= 0;
}

static double volume_of(const double *points, const size_t ids[4]) {
  return cr_tetrahedron_volume(points + 3 * ids[0], points + 3 * ids[1], points + 3 * ids[2],
                               points + 3 * ids[3]);
}

// Whether the three edges at any corner no longer turn the way they did.
static bool is_folded(const cr_mesh *mesh, const double *moved, size_t cell) {
  const int type = cr_mesh_type(mesh, cell);
  const corner_layout shape = layouts[type];
  const size_t count = shape.has_apex ? shape.ring + 1 : 2 * shape.ring;
  if (!cr_mesh_shows(mesh, cell) || cr_mesh_cell_size(mesh, cell) < count)
    return false;
  // The common case is read in place; all corners of a tetrahedron say the same.
  if (count == 4 && mesh->points.type == CR_FLOAT64) {
    size_t ids[4];
    cr_mesh_tetrahedron_ids(mesh, cell, ids);
    return turns_over(volume_of(mesh->points.data, ids), volume_of(moved, ids));
  }
  double before[12][3], after[12][3];
  for (size_t v = 0; v < count; v++) {
    const size_t id = cr_mesh_point_id(mesh, cell, type == CR_VOXEL ? v ^ (v >> 1 & 1) : v);
    cr_mesh_point(mesh, id, before[v]);
    memcpy(after[v], moved + 3 * id, sizeof after[v]);
  }
  for (size_t corner = 0; corner < count - shape.has_apex; corner++)
    if (turns_over(volume_at(before, shape, corner), volume_at(after, shape, corner)))
      return true;
  return false;
}

cr_status cr_atlas_deform(const cr_atlas *atlas, const double *weights, size_t weight_count,
                          double *points, uint8_t *folded, cr_instance_summary *summary,
                          cr_report *report) {
  CR_TRY(CR_CLEAR_RESULT(summary, cr_instance_summary, report));
  if (!atlas)
    return CR_FAIL(report, CR_BAD_INPUT, "The atlas is missing.");
  const cr_mesh *mesh = &atlas->mean;
  CR_TRY(cr_modes_combine(&mesh->points, atlas->modes, atlas->mode_count, weights, weight_count,
                          points, report));
  double bounds[6], nearest = INFINITY, farthest = 0;
  cr_bounds_clear(bounds);
  for (const double *point = points; point < points + 3 * mesh->points.tuples; point += 3) {
    cr_bounds_add(bounds, point);
    nearest = cr_min(cr_dot(point, point), nearest);
    farthest = cr_max(cr_dot(point, point), farthest);
  }
  if (sqrt(farthest) > CR_MAX_COORDINATE)
    return CR_FAIL(report, CR_TOO_LARGE, "These weights take a point past the limit of %g.",
                   CR_MAX_COORDINATE);
  size_t count = 0;
#pragma omp parallel for reduction(+ : count) if (mesh->cell_count > 10000)
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    const bool flag = is_folded(mesh, points, cell);
    count += flag;
    if (folded)
      folded[cell] = flag;
  }
  *summary =
      (cr_instance_summary){summary->size, count, .distances = {sqrt(nearest), sqrt(farthest)}};
  memcpy(summary->bounds, bounds, sizeof bounds);
  return CR_OK;
}
