// Checked allocation. Release everything with free().
#pragma once

#include "Common/report.h"

#include <stdint.h>
#include <stdlib.h>

// Refuses at once what could only end with the process being killed. `advice` may be empty.
cr_status cr_memory_check(double bytes, const char *what, const char *advice, cr_report *report);

// `pointer` is the address of a pointer. The memory is zeroed.
cr_status cr_memory_allocate(void *pointer, size_t count, size_t size, cr_report *report);
#define CR_ALLOCATE(pointer, count, report)                                                        \
  cr_memory_allocate(&(pointer), count, sizeof *(pointer), report)

// free() for each.
#define CR_FREE(...)                                                                               \
  cr_memory_free((void *[]){__VA_ARGS__}, sizeof(void *[]){__VA_ARGS__} / sizeof(void *))
void cr_memory_free(void *const *blocks, size_t count);

// Aligned for any vector, and not zeroed.
cr_status cr_memory_allocate_aligned(void *pointer, size_t count, size_t size, cr_report *report);

// Grows an array to hold `count` items. On failure it is left as it was.
cr_status cr_memory_reserve(void *pointer, size_t *capacity, size_t count, size_t size,
                            cr_report *report);
#define CR_RESERVE(pointer, capacity, count, report)                                               \
  ((count) <= (capacity)                                                                           \
       ? CR_OK                                                                                     \
       : cr_memory_reserve(&(pointer), &(capacity), count, sizeof *(pointer), report))

// Copies a caller's struct that starts with its `size`, as the public ones that may grow do.
// Members that an older caller does not know become zero. One that a newer caller has set is
// refused.
cr_status cr_memory_read_sized(void *target, size_t size, const void *given, const char *type,
                               cr_report *report);
#define CR_READ_SIZED(target, given, type, report)                                                 \
  cr_memory_read_sized(&(target), sizeof(type), (const type *){given}, #type, report)

// An item of a caller's array of such structs.
#define CR_SIZED_AT(array, index) ((const void *)((const char *)(array) + (index) * (array)->size))

// Asks for memory that will soon be needed. It need not exist.
static inline void cr_memory_prefetch(const void *base, size_t offset, size_t bytes) {
  for (size_t line = 0; line < bytes; line += 64)
    __builtin_prefetch(
        (const void *)((uintptr_t)base + offset + line)); // NOLINT(performance-no-int-to-ptr)
}

// Memory that one thread uses for one job after another. Allocating it each time would have the
// system map and clear its pages again, which can cost more than the job.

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

// Zeroes a caller's result but for its first member, which must state at least this `size`.
cr_status cr_result_clear(void *result, size_t size, const char *type, cr_report *report);
#define CR_CLEAR_RESULT(result, type, report) cr_result_clear(result, sizeof(type), #type, report)
