#include "Scene/prepared.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/numbering.h"
#include "Common/vector.h"

#include <string.h>

enum { CHUNK = 3 * 4096 };

static uint64_t hash_bytes(const void *data, size_t size, uint64_t seed) {
  uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum) if (size > 100 * (size_t)CHUNK)
  for (size_t first = 0; first < size; first += CHUNK) {
    const size_t end = size - first < CHUNK ? size : first + CHUNK;
    cr_key lanes = {{first, 1, 2}};
    for (size_t at = first; at < end; at += sizeof lanes) {
      cr_key next = {{0}};
      if (end - at >= sizeof next)
        memcpy(&next, (const char *)data + at, sizeof next);
      else
        memcpy(&next, (const char *)data + at, end - at);
      for (int k = 0; k < 3; k++) {
        const uint64_t mixed =
            (lanes.words[k] ^ next.words[k] ^ next.words[k] >> 29) * 0x9e3779b97f4a7c15U;
        lanes.words[k] = mixed ^ mixed >> 32;
      }
    }
    sum += cr_key_hash(lanes);
  }
  return cr_key_hash((cr_key){{sum, size, seed}});
}

static uint64_t hash_array(const cr_array *array, uint64_t seed) {
  static const size_t sizes[] = {
      [CR_FLOAT32] = 4, [CR_FLOAT64] = 8, [CR_INT8] = 1,   [CR_UINT8] = 1, [CR_INT16] = 2,
      [CR_UINT16] = 2,  [CR_INT32] = 4,   [CR_UINT32] = 4, [CR_INT64] = 8, [CR_UINT64] = 8};
  const size_t bytes =
      array->data ? array->tuples * (size_t)array->components * sizes[array->type] : 0;
  return hash_bytes(array->data, bytes, cr_key_hash((cr_key){{seed, array->type, array->tuples}}));
}

static uint64_t hash_field(const cr_field *field, uint64_t seed) {
  const uint64_t reading =
      (uint64_t)field->component << 8 | field->location << 1 | field->hounsfield;
  return hash_array(&field->values, cr_key_hash((cr_key){{seed, reading}}));
}

uint64_t cr_parts_fingerprint(const cr_part *parts, size_t count) {
  for (const cr_part *part = parts; part < parts + count; part++) {
    if (!part->mesh || part->grid)
      return 0;
    for (size_t cell = 0; cell < part->mesh->cell_count; cell++)
      if (cr_mesh_type(part->mesh, cell) != CR_TETRA && cr_mesh_shows(part->mesh, cell))
        return 0;
  }
  uint64_t hash = count;
  for (const cr_part *part = parts; part < parts + count; part++) {
    const cr_mesh *mesh = part->mesh;
    const cr_array *arrays[] = {&mesh->offsets, &mesh->connectivity, &mesh->point_keys,
                                &mesh->cell_keys};
    for (size_t i = 0; i < 4; i++)
      hash = hash_array(arrays[i], hash);
    hash = hash_bytes(mesh->types, mesh->types ? mesh->cell_count : 0, hash + mesh->points.tuples);
    hash = hash_bytes(mesh->hidden_cells.flags, mesh->hidden_cells.flags ? mesh->cell_count : 0,
                      hash + mesh->hidden_cells.mask);
    hash = hash_field(&part->emission, hash_field(&part->attenuation, hash));
  }
  return hash | 1;
}

static inline void load_corners(const cr_mesh *mesh, size_t cell, double corners[4][3]) {
  size_t ids[4];
  cr_mesh_tetrahedron_ids(mesh, cell, ids);
  if (mesh->points.type == CR_FLOAT64)
    for (int v = 0; v < 4; v++)
      memcpy(corners[v], (const double *)mesh->points.data + 3 * ids[v], sizeof corners[v]);
  else
    for (int v = 0; v < 4; v++)
      cr_mesh_point(mesh, ids[v], corners[v]);
}

// As cr_dual_basis asks of each cell, but in squares, which spares the roots.
static bool all_have_volume(const cr_mesh *given) {
  const cr_mesh mesh = *given;
  bool solid = true;
#pragma omp parallel for firstprivate(mesh) reduction(& : solid) if (mesh.cell_count > 2000)
  for (size_t cell = 0; cell < mesh.cell_count; cell++)
    if (cr_mesh_shows(&mesh, cell)) {
      double corners[4][3], edges[3][3], normal[3], least = 1e-28;
      load_corners(&mesh, cell, corners);
      for (int v = 0; v < 3; v++) {
        cr_subtract(corners[v + 1], corners[0], edges[v]);
        least *= cr_dot(edges[v], edges[v]);
      }
      cr_cross(edges[1], edges[2], normal);
      const double determinant = cr_dot(edges[0], normal);
      solid &= determinant * determinant > least;
    }
  return solid;
}

static bool points_are_sound(const cr_mesh *mesh) {
  bool sound = true;
  for (size_t id = 0; id < mesh->points.tuples; id++) {
    double point[3];
    cr_mesh_point(mesh, id, point);
    sound &= cr_dot(point, point) <= CR_MAX_COORDINATE * CR_MAX_COORDINATE;
  }
  return sound || cr_mesh_check(mesh, NULL) == CR_OK; // they may all be unused
}

static void move_group(cr_leaf *group, const cr_mesh mesh) {
  cr_tetrahedra *cells = group->geometry;
  for (int cell = 0; cell < CR_GROUP_CELLS; cell++) {
    double corners[4][3];
    load_corners(&mesh, cells->sources[cell < group->count ? cell : 0], corners);
    for (int v = 0; v < 4; v++)
      for (int k = 0; k < 3; k++)
        cells->corners[v][k][cell] = corners[v][k];
  }
  for (int k = 0; k < 3; k++) {
    double low = INFINITY, high = -INFINITY;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (int cell = 0; cell < CR_GROUP_CELLS; cell++) {
      const double a = cells->corners[0][k][cell], b = cells->corners[1][k][cell],
                   c = cells->corners[2][k][cell], d = cells->corners[3][k][cell];
      low = cr_min(cr_min(cr_min(a, b), cr_min(c, d)), low);
      high = cr_max(cr_max(cr_max(a, b), cr_max(c, d)), high);
    }
    group->bounds[2 * k] = low;
    group->bounds[2 * k + 1] = high;
  }
}

bool cr_scene_follow(cr_scene *scene, const cr_part *parts, size_t part_count) {
  bool sound = scene->fingerprint != 0;
  for (size_t i = 0; i < part_count && sound; i++)
    sound = points_are_sound(parts[i].mesh) && all_have_volume(parts[i].mesh);
  if (!sound)
    return false;
  const cr_leaves *leaves = &scene->leaves;
#pragma omp parallel for if (leaves->count > 100)
  for (size_t i = 0; i < leaves->count; i++) {
    if (i + 1 < leaves->count)
      cr_memory_prefetch(leaves->at[i + 1].geometry, 0, sizeof(cr_tetrahedra));
    move_group(&leaves->at[i], *parts[leaves->at[i].part].mesh);
  }
  cr_scene_find_bounds(scene);
  return true;
}

// Cells with the scene's fingerprint were checked when it was made.
bool cr_scene_move(cr_scene *scene, const cr_part *parts, size_t part_count) {
  for (size_t i = 0; i < part_count; i++)
    if (!parts[i].mesh || cr_mesh_check_arrays(parts[i].mesh, NULL) != CR_OK)
      return false;
  return scene->fingerprint && scene->fingerprint == cr_parts_fingerprint(parts, part_count) &&
         cr_scene_follow(scene, parts, part_count);
}
