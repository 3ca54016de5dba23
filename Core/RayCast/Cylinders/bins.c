#include "RayCast/Cylinders/bins.h"

#include "Common/memory.h"

cr_status cr_bins_add(cr_bins *bins, uint32_t bin, uint32_t item, cr_report *report) {
  if (bins->count == bins->capacity)
    CR_TRY(CR_RESERVE(bins->pairs, bins->capacity, bins->count + 1, report));
  bins->pairs[bins->count][0] = bin;
  bins->pairs[bins->count++][1] = item;
  return CR_OK;
}

cr_status cr_bins_close(cr_bins *bins, size_t bin_count, cr_report *report) {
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

void cr_bins_release(cr_bins *bins) {
  free(bins->pairs);
  free(bins->starts);
  free(bins->items);
  *bins = (cr_bins){0};
}
