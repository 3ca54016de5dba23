// A counting sort: lists of items by bin, each in the order in which they were added. Zero the
// struct, add all items, and close it before reading.
#pragma once

#include "Common/memory.h"

typedef struct {
  uint32_t (*pairs)[2]; // bin and item, until it is closed
  size_t count, capacity;
  size_t *starts; // afterwards bin b has the items from starts[b] up to starts[b + 1]
  uint32_t *items;
} cr_bins;

static inline cr_status cr_bins_add(cr_bins *bins, uint32_t bin, uint32_t item, cr_report *report) {
  if (bins->count == bins->capacity)
    CR_TRY(CR_RESERVE(bins->pairs, bins->capacity, bins->count + 1, report));
  bins->pairs[bins->count][0] = bin;
  bins->pairs[bins->count++][1] = item;
  return CR_OK;
}

static inline cr_status cr_bins_close(cr_bins *bins, size_t bin_count, cr_report *report) {
  CR_TRY(CR_ALLOCATE(bins->starts, bin_count + 2, report));
  CR_TRY(CR_ALLOCATE(bins->items, bins->count, report));
  for (size_t i = 0; i < bins->count; i++)
    bins->starts[bins->pairs[i][0] + 2]++;
  for (size_t bin = 0; bin < bin_count; bin++)
    bins->starts[bin + 2] += bins->starts[bin + 1];
  for (size_t i = 0; i < bins->count; i++)
    bins->items[bins->starts[bins->pairs[i][0] + 1]++] = bins->pairs[i][1];
  free(bins->pairs);
  bins->pairs = NULL;
  return CR_OK;
}

static inline void cr_bins_release(cr_bins *bins) {
  CR_FREE(bins->pairs, bins->starts, bins->items);
}
