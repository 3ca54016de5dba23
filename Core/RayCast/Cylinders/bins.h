// Lists of items by bin, each in the order in which they were added.
#ifndef CR_BINS_H
#define CR_BINS_H

#include "Common/report.h"

#include <stdint.h>

// Zero it to start.
typedef struct {
  uint32_t (*pairs)[2]; // until it is closed
  size_t count, capacity;
  size_t *starts; // afterwards bin b has the items from starts[b] up to starts[b + 1]
  uint32_t *items;
} cr_bins;

cr_status cr_bins_add(cr_bins *bins, uint32_t bin, uint32_t item, cr_report *report);
cr_status cr_bins_close(cr_bins *bins, size_t bin_count, cr_report *report);
void cr_bins_release(cr_bins *bins);

#endif
