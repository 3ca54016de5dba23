// Readers make new arrays for every time step, so only the contents can tell what has changed.
// Hashing them takes about a hundredth of the time of preparing them.
#include "Common/datasets.h"
#include "Common/numbering.h"
#include "Scene/prepared.h"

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
  const size_t bytes = array->data && array->components > 0 && (unsigned)array->type <= CR_UINT64
                           ? array->tuples * (size_t)array->components * sizes[array->type]
                           : 0;
  return hash_bytes(array->data, bytes, cr_key_hash((cr_key){{seed, array->type, array->tuples}}));
}

void cr_fingerprint_add_geometry(cr_fingerprint *fingerprint, const cr_source *source) {
  const cr_mesh *mesh = source->mesh;
  const cr_hidden hidden = mesh ? mesh->hidden_cells : source->grid->hidden_cells;
  const size_t count = mesh ? mesh->cell_count : cr_grid_cell_count(source->grid);
  uint64_t hash = fingerprint->cells + count;
  if (mesh && count) {
    const cr_array *arrays[] = {
        &mesh->offsets, &mesh->connectivity, &mesh->face_offsets, &mesh->faces,
        &mesh->degrees, &mesh->weights,      &mesh->global_ids,   NULL};
    for (size_t i = 0; arrays[i]; i++)
      hash = hash_array(arrays[i], hash);
    hash = hash_bytes(mesh->types, mesh->types ? count : 0, hash + mesh->points.tuples);
    hash = hash_bytes(mesh->lattice, sizeof mesh->lattice, hash);
    hash = hash_bytes(&source->tolerance, sizeof source->tolerance, hash);
    fingerprint->points = hash_array(&mesh->points, fingerprint->points) | 1;
  } else if (!mesh) {
    // Centres make a lattice of an image.
    const bool centred = source->fields[0].centres.data || source->fields[1].centres.data;
    hash = hash_bytes(source->grid->size, sizeof source->grid->size, hash);
    hash = hash_bytes(source->grid->origin, sizeof source->grid->origin, hash);
    hash = hash_bytes(source->grid->steps, sizeof source->grid->steps,
                      hash + (centred ? 1 + (uint64_t)source->reconstruction : 0));
  }
  fingerprint->cells = hash_bytes(hidden.flags, hidden.flags ? count : 0, hash + hidden.mask) | 1;
}

void cr_fingerprint_add_fields(cr_fingerprint *fingerprint, const cr_source *source) {
  uint64_t hash = fingerprint->fields + source->for_looks;
  for (const cr_field *field = source->fields; field < source->fields + CR_FIELDS; field++) {
    const uint64_t reading =
        (uint64_t)field->component << 8 | field->location << 1 | field->hounsfield;
    hash = hash_array(&field->values, cr_key_hash((cr_key){{hash, reading}}));
  }
  fingerprint->fields =
      hash_array(&source->mesh->cell_keys, hash_array(&source->mesh->point_keys, hash)) | 1;
}
