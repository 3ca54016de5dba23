// A mean plus weighted modes.
#include "Common/arrays.h"
#include "Common/datasets.h"
#include "Common/report.h"
#include "Common/vector.h"
#include "Inverse/Atlas/atlas.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 2048 };

static cr_status check(const cr_modes *modes, const double *weights, size_t weight_count,
                       cr_report *report) {
  for (size_t k = 0; k < weight_count; k++) {
    if (!isfinite(weights[k]))
      return CR_FAIL(report, CR_BAD_INPUT, "The weight of mode %zu must be finite.", k + 1);
    if (weights[k] != 0 && k >= modes->count)
      return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu has a weight, but the atlas has %zu modes.",
                     k + 1, modes->count);
  }
  for (size_t k = 0; k < modes->count; k++) {
    const cr_array *mode = &modes->modes[k];
    if (!mode->data || mode->tuples != modes->mean.tuples ||
        mode->components != modes->mean.components)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Mode %zu has %zu tuples of %d components, but the mean has %zu of %d.", k + 1,
                     mode->tuples, mode->components, modes->mean.tuples, modes->mean.components);
  }
  return CR_OK;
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

cr_status cr_modes_combine(const cr_modes *modes, const double *weights, size_t weight_count,
                           double *values, cr_report *report) {
  CR_TRY(check(modes, weights, weight_count, report));
  const size_t length = modes->mean.tuples * (size_t)modes->mean.components;
  size_t first_bad = SIZE_MAX;
#pragma omp parallel for reduction(min : first_bad) if (length * weight_count > 100000)
  for (size_t first = 0; first < length; first += CHUNK) {
    const size_t end = length - first < CHUNK ? length : first + CHUNK;
    memset(values + first, 0, (end - first) * sizeof *values);
    add(&modes->mean, 1, first, end, values);
    for (size_t k = 0; k < weight_count; k++)
      if (weights[k] != 0 && !add(&modes->modes[k], weights[k], first, end, values))
        first_bad = k < first_bad ? k : first_bad;
  }
  if (first_bad != SIZE_MAX)
    return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu, times its weight, is NaN or infinite.",
                   first_bad + 1);
  return CR_OK;
}

cr_status cr_points_survey(const double *points, size_t count, double ranges[8],
                           cr_report *report) {
  double bounds[6], nearest = INFINITY, farthest = 0;
  cr_bounds_clear(bounds);
  for (const double *point = points; point < points + 3 * count; point += 3) {
    cr_bounds_add(bounds, point);
    nearest = cr_min(cr_dot(point, point), nearest);
    farthest = cr_max(cr_dot(point, point), farthest);
  }
  memcpy(ranges, bounds, sizeof bounds);
  ranges[6] = sqrt(nearest);
  ranges[7] = sqrt(farthest);
  if (ranges[7] > CR_MAX_COORDINATE)
    return CR_FAIL(report, CR_TOO_LARGE, "These weights take a point past the limit of %g.",
                   CR_MAX_COORDINATE);
  return CR_OK;
}

void cr_coefficients_average(const cr_array *coefficients, double *means) {
  const size_t width = (size_t)coefficients->components;
#pragma omp parallel for if (coefficients->tuples > 10000)
  for (size_t tuple = 0; tuple < coefficients->tuples; tuple++) {
    double sum = 0;
    for (size_t k = 0; k < width; k++)
      sum += cr_array_get(coefficients, tuple * width + k);
    means[tuple] = sum / (double)width;
  }
}

// A cell is folded where the three edges at a corner no longer turn the way they did.

// Every cell but a polyhedron has a ring of corners, under an apex or under a second ring.
typedef struct {
  size_t ring;
  bool has_apex;
} corner_layout;

// Cells of a higher order list their corners first.
static corner_layout layout_of(int type) {
  switch (type) {
  case CR_TETRA:
  case CR_QUADRATIC_TETRA:
  case CR_LAGRANGE_TETRAHEDRON:
  case CR_BEZIER_TETRAHEDRON: return (corner_layout){3, true};
  case CR_PYRAMID:
  case CR_QUADRATIC_PYRAMID:
  case CR_TRIQUADRATIC_PYRAMID: return (corner_layout){4, true};
  case CR_WEDGE:
  case CR_QUADRATIC_WEDGE:
  case CR_QUADRATIC_LINEAR_WEDGE:
  case CR_BIQUADRATIC_QUADRATIC_WEDGE:
  case CR_LAGRANGE_WEDGE:
  case CR_BEZIER_WEDGE: return (corner_layout){3};
  case CR_VOXEL:
  case CR_HEXAHEDRON:
  case CR_QUADRATIC_HEXAHEDRON:
  case CR_TRIQUADRATIC_HEXAHEDRON:
  case CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON:
  case CR_LAGRANGE_HEXAHEDRON:
  case CR_BEZIER_HEXAHEDRON: return (corner_layout){4};
  case CR_PENTAGONAL_PRISM: return (corner_layout){5};
  case CR_HEXAGONAL_PRISM: return (corner_layout){6};
  default: return (corner_layout){0};
  }
}

static double volume_at(const double (*corners)[3], corner_layout shape, size_t corner) {
  const size_t ring = shape.ring, base = corner < ring ? 0 : ring, place = corner - base;
  const size_t across = shape.has_apex ? ring : ring - base + place;
  return cr_tetrahedron_volume(corners[corner], corners[base + (place + 1 < ring ? place + 1 : 0)],
                               corners[base + (place ? place : ring) - 1], corners[across]);
}

static bool turns_over(double was, double is) {
  return was > 0 ? is <= 0 : was < 0 && is >= 0;
}

static double volume_of(const cr_array *points, const size_t ids[4]) {
  const double *all = points->data;
  return cr_tetrahedron_volume(all + 3 * ids[0], all + 3 * ids[1], all + 3 * ids[2],
                               all + 3 * ids[3]);
}

static bool is_folded(const cr_mesh *mesh, const cr_mesh *moved, size_t cell) {
  const int type = cr_mesh_type(mesh, cell);
  const corner_layout shape = layout_of(type);
  const size_t count = shape.has_apex ? shape.ring + 1 : 2 * shape.ring;
  if (!cr_mesh_shows(mesh, cell) || cr_mesh_cell_size(mesh, cell) < count)
    return false;
  // The common case is read in place; all corners of a tetrahedron say the same.
  if (count == 4 && mesh->points.type == CR_FLOAT64 && moved->points.type == CR_FLOAT64) {
    size_t ids[4];
    cr_mesh_tetrahedron_ids(mesh, cell, ids);
    return turns_over(volume_of(&mesh->points, ids), volume_of(&moved->points, ids));
  }
  double before[12][3], after[12][3];
  for (size_t v = 0; v < count; v++) {
    const size_t id = cr_mesh_point_id(mesh, cell, type == CR_VOXEL ? v ^ (v >> 1 & 1) : v);
    cr_mesh_point(mesh, id, before[v]);
    cr_mesh_point(moved, id, after[v]);
  }
  for (size_t corner = 0; corner < count - shape.has_apex; corner++)
    if (turns_over(volume_at(before, shape, corner), volume_at(after, shape, corner)))
      return true;
  return false;
}

size_t cr_folds_find(const cr_mesh *mesh, const cr_array *points, uint8_t *folded) {
  cr_mesh moved = *mesh;
  moved.points = *points;
  size_t count = 0;
#pragma omp parallel for reduction(+ : count) if (mesh->cell_count > 10000)
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    count += folded[cell] = is_folded(mesh, &moved, cell);
  return count;
}
