// The keys are stored with users' data, so cell_key() must never change.
#include "cellray/mesh.h"

#include "Common/datasets.h"
#include "Common/numbering.h"

#include <math.h>

// Keys fit a float, and so survive any writer.
enum { KEY_MASK = (1 << 23) - 1, KEY_MODULUS = 8388593 };

// A cut gives a new corner an interpolated key, which matches only by rare chance.
static int32_t cell_key(const cr_mesh *mesh, size_t cell, const cr_array *point_keys) {
  int64_t key = 0;
  for (size_t v = 0; v < 4; v++) {
    const double corner = cr_array_get(point_keys, cr_mesh_point_id(mesh, cell, v));
    if (!(corner >= 0 && corner <= KEY_MASK))
      return -1;
    key = (key * 1000003 + (int64_t)corner) % KEY_MODULUS;
  }
  return (int32_t)key;
}

cr_status cr_mesh_stamp(const cr_mesh *mesh, int32_t *point_keys, int32_t *cell_keys,
                        cr_report *report) {
  CR_TRY(cr_mesh_check_tetrahedra(mesh, report));
  // Coincident points get one key, so merging them does no harm.
  for (size_t id = 0; id < mesh->points.tuples; id++) {
    double point[3];
    cr_mesh_point(mesh, id, point);
    point_keys[id] = (int32_t)(cr_key_hash(cr_key_of_point(point)) & KEY_MASK);
  }
  const cr_array keys = {point_keys, CR_INT32, mesh->points.tuples, 1};
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    cell_keys[cell] = cell_key(mesh, cell, &keys);
  return CR_OK;
}

cr_status cr_mesh_check_uncut(const cr_mesh *mesh, cr_report *report) {
  CR_TRY(cr_mesh_check(mesh, report));
  const bool stamped = mesh->point_keys.data && mesh->point_keys.tuples == mesh->points.tuples &&
                       mesh->cell_keys.data && mesh->cell_keys.tuples == mesh->cell_count;
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    if (cr_mesh_shows(mesh, cell) && (cr_mesh_type(mesh, cell) != CR_TETRA ||
                                      (stamped && cell_key(mesh, cell, &mesh->point_keys) !=
                                                      cr_array_get(&mesh->cell_keys, cell))))
      return CR_FAIL(report, CR_BAD_INPUT,
                     "Cell %zu is not the tetrahedron that its Bernstein coefficients belong to: "
                     "a filter such as Clip has cut it. Turn on Crinkle clip, which keeps cells "
                     "whole; or clip first, then apply Tetrahedralize and Fit Bernstein.",
                     cell);
  return CR_OK;
}

bool cr_means_match(const cr_array *means, const cr_array *coefficients) {
  if (means->components != 1 || means->tuples != coefficients->tuples)
    return false;
  const size_t count = (size_t)coefficients->components;
  bool match = true;
#pragma omp parallel for reduction(& : match) if (means->tuples > 10000)
  for (size_t cell = 0; cell < means->tuples; cell++) {
    double sum = 0, size = 0;
    if (coefficients->type == CR_FLOAT64) {
      const double *values = (const double *)coefficients->data + cell * count;
#pragma omp simd reduction(+ : sum, size)
      for (size_t i = 0; i < count; i++) {
        sum += values[i];
        size += fabs(values[i]);
      }
    } else {
      for (size_t i = cell * count; i < (cell + 1) * count; i++) {
        sum += cr_array_get(coefficients, i);
        size += fabs(cr_array_get(coefficients, i));
      }
    }
    // Text files keep as few as six digits.
    match &= !(fabs(cr_array_get(means, cell) * (double)count - sum) > 1e-4 * size);
  }
  return match;
}
