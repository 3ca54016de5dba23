#include "Scene/leaf.h"

#include "Common/memory.h"

#include <math.h>
#include <string.h>

cr_status cr_leaf_allocate_fields(cr_leaf *leaf, size_t floats, cr_report *report) {
  leaf->range[0] = INFINITY;
  leaf->range[1] = -INFINITY;
  if (leaf->terms[0] && leaf->field_bytes == floats * sizeof(float))
    return CR_OK;
  free(leaf->terms[0]);
  leaf->terms[0] = NULL;
  leaf->field_bytes = floats * sizeof(float);
  return cr_memory_allocate_aligned(&leaf->terms[0], floats, sizeof(float), report);
}

cr_status cr_leaves_add(cr_leaves *leaves, const cr_leaf *pattern, cr_leaf **leaf,
                        cr_report *report) {
  CR_TRY(CR_RESERVE(leaves->at, leaves->capacity, leaves->count + 1, report));
  *leaf = &leaves->at[leaves->count];
  **leaf = *pattern;
  (*leaf)->terms[0] = NULL;
  CR_TRY(cr_memory_allocate_aligned(&(*leaf)->geometry, pattern->geometry_bytes, 1, report));
  leaves->count++;
  return CR_OK;
}

cr_status cr_leaves_add_copy(cr_leaves *leaves, const cr_leaf *original, const void *geometry,
                             const void *fields, cr_report *report) {
  cr_leaf *leaf;
  CR_TRY(cr_leaves_add(leaves, original, &leaf, report));
  CR_TRY(cr_memory_allocate_aligned(&leaf->terms[0], leaf->field_bytes, 1, report));
  memcpy(leaf->geometry, geometry, leaf->geometry_bytes);
  memcpy(leaf->terms[0], fields, leaf->field_bytes);
  float **pointers[] = {&leaf->terms[1],       &leaf->lows,     &leaf->highs,          &leaf->jumps,
                        &leaf->macrocell_lows, &leaf->presence, &leaf->macrocell_highs};
  for (size_t i = 0; i < sizeof pointers / sizeof *pointers; i++)
    if (*pointers[i])
      *pointers[i] = leaf->terms[0] +
                     ((uintptr_t)*pointers[i] - (uintptr_t)original->terms[0]) / sizeof(float);
  return CR_OK;
}

cr_status cr_leaves_move(cr_leaves *source, cr_leaves *target, cr_report *report) {
  CR_TRY(CR_RESERVE(target->at, target->capacity, target->count + source->count, report));
  for (size_t i = 0; i < source->count; i++)
    target->at[target->count++] = source->at[i];
  source->count = 0;
  return CR_OK;
}

void cr_leaves_truncate(cr_leaves *leaves, size_t count) {
  for (size_t i = count; i < leaves->count; i++) {
    CR_FREE(leaves->at[i].geometry, leaves->at[i].terms[0]);
  }
  leaves->count = count;
}

void cr_leaves_release(cr_leaves *leaves) {
  cr_leaves_truncate(leaves, 0);
  free(leaves->at);
  *leaves = (cr_leaves){0};
}
