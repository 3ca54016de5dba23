// Memory that one thread uses for one job after another. Allocating it each time would have the
// system map and clear its pages again, which can cost more than the job.
#ifndef CR_WORKSPACE_H
#define CR_WORKSPACE_H

#include "Common/memory.h"

// Zero it to start, and free() the memory.
typedef struct {
  void *memory;
  size_t size;
} cr_workspace;

// Afterwards the memory has that size, is aligned for any vector, and holds anything.
static inline cr_status cr_workspace_require(cr_workspace *self, size_t size, cr_report *report) {
  if (size <= self->size)
    return CR_OK;
  free(self->memory);
  *self = (cr_workspace){0};
  CR_TRY(cr_memory_allocate_aligned(&self->memory, size + size / 8, 1, report));
  self->size = size + size / 8;
  return CR_OK;
}

#endif
