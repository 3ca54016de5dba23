#include "Common/numbering.h"

#include "Common/memory.h"

#include <string.h>

cr_key cr_key_of_point(const double point[3]) {
  // Adding zero turns -0 into +0.
  const double coordinates[3] = {point[0] + 0.0, point[1] + 0.0, point[2] + 0.0};
  cr_key key;
  memcpy(key.words, coordinates, sizeof coordinates);
  return key;
}

uint64_t cr_key_hash(cr_key key) {
  const uint64_t golden_ratio = 0x9e3779b97f4a7c15U;
  uint64_t hash = golden_ratio;
  for (int k = 0; k < 3; k++) {
    hash ^= key.words[k];
    hash = (hash ^ hash >> 32) * golden_ratio;
    hash = (hash ^ hash >> 29) * golden_ratio;
  }
  return hash ^ hash >> 32;
}

static uint32_t *find_slot(const cr_numbering *numbering, cr_key key) {
  const size_t last = numbering->slot_count - 1;
  size_t slot = cr_key_hash(key) & last;
  while (numbering->slots[slot] &&
         memcmp(&numbering->keys[numbering->slots[slot] - 1], &key, sizeof key) != 0)
    slot = (slot + 1) & last;
  return &numbering->slots[slot];
}

static cr_status grow(cr_numbering *numbering, cr_report *report) {
  if (numbering->count >= INT32_MAX)
    return CR_FAIL(report, CR_TOO_LARGE, "The limit of %d points is exceeded.", INT32_MAX);
  const size_t slot_count = numbering->slot_count ? 2 * numbering->slot_count : 64;
  uint32_t *slots = NULL;
  CR_TRY(CR_ALLOCATE(slots, slot_count, report));
  free(numbering->slots);
  numbering->slots = slots;
  numbering->slot_count = slot_count;
  for (size_t number = 0; number < numbering->count; number++)
    *find_slot(numbering, numbering->keys[number]) = (uint32_t)number + 1;
  return CR_OK;
}

cr_status cr_numbering_add(cr_numbering *numbering, cr_key key, uint32_t *number,
                           cr_report *report) {
  if (2 * numbering->count >= numbering->slot_count)
    CR_TRY(grow(numbering, report));
  uint32_t *slot = find_slot(numbering, key);
  if (!*slot) {
    CR_TRY(CR_RESERVE(numbering->keys, numbering->capacity, numbering->count + 1, report));
    numbering->keys[numbering->count++] = key;
    *slot = (uint32_t)numbering->count;
  }
  *number = *slot - 1;
  return CR_OK;
}

void cr_numbering_release(cr_numbering *numbering) {
  CR_FREE(numbering->keys, numbering->slots);
  *numbering = (cr_numbering){0};
}
