#include "Common/memory.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ALIGNMENT = 64, NEVER_TOO_LARGE = 1 << 24, LARGEST_STRUCT = 1 << 16 };

static double usable_bytes(void) {
  const long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
  double bytes = pages > 0 && page_size > 0 ? (double)pages * (double)page_size : (double)SIZE_MAX;
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = fmin(bytes, (double)limit.rlim_cur);
  return 0.75 * bytes; // the input and the application need room too
}

cr_status cr_memory_check(double bytes, const char *what, const char *advice, cr_report *report) {
  if (bytes <= NEVER_TOO_LARGE || bytes <= usable_bytes())
    return CR_OK;
  return CR_FAIL(report, CR_TOO_LARGE, "%s would need %.3g GB of memory; %.3g GB can be used. %s",
                 what, bytes / 1e9, usable_bytes() / 1e9, advice);
}

static cr_status check_array(size_t count, size_t size, cr_report *report) {
  return cr_memory_check((double)count * (double)size, "The data", "", report);
}

static cr_status hand_over(void *pointer, void *memory, size_t bytes, cr_report *report) {
  if (!memory)
    return CR_FAIL(report, CR_OUT_OF_MEMORY, "Out of memory: could not allocate %zu bytes.", bytes);
  memcpy(pointer, &memory, sizeof memory);
  return CR_OK;
}

cr_status cr_memory_allocate(void *pointer, size_t count, size_t size, cr_report *report) {
  CR_TRY(check_array(count, size, report));
  return hand_over(pointer, calloc(count * size + 1, 1), count * size, report);
}

cr_status cr_memory_allocate_aligned(void *pointer, size_t count, size_t size, cr_report *report) {
  CR_TRY(check_array(count, size, report));
  const size_t bytes = (count * size / ALIGNMENT + 1) * ALIGNMENT;
  return hand_over(pointer, aligned_alloc(ALIGNMENT, bytes), bytes, report);
}

void cr_memory_free(void *const *blocks, size_t count) {
  for (size_t i = 0; i < count; i++)
    free(blocks[i]);
}

cr_status cr_memory_reserve(void *pointer, size_t *capacity, size_t count, size_t size,
                            cr_report *report) {
  if (count <= *capacity)
    return CR_OK;
  const size_t roomy = *capacity + *capacity / 2 + 16, grown = count > roomy ? count : roomy;
  CR_TRY(check_array(grown, size, report));
  void *old;
  memcpy(&old, pointer, sizeof old);
  CR_TRY(hand_over(pointer, realloc(old, grown * size), grown * size, report));
  *capacity = grown;
  return CR_OK;
}

cr_status cr_memory_read_sized(void *target, size_t size, const void *given, const char *type,
                               cr_report *report) {
  const size_t stated = given ? *(const size_t *)given : 0;
  if (stated <= sizeof stated || stated > LARGEST_STRUCT || stated % _Alignof(size_t))
    return CR_FAIL(report, CR_BAD_INPUT, "Give a %s, with its size set to sizeof(%s).", type, type);
  for (size_t byte = size; byte < stated; byte++)
    if (((const char *)given)[byte])
      return CR_FAIL(report, CR_BAD_INPUT, "The %s has an option that needs a newer CellRay.",
                     type);
  memset(target, 0, size);
  memcpy(target, given, stated < size ? stated : size);
  return CR_OK;
}

cr_status cr_result_clear(void *result, size_t size, const char *type, cr_report *report) {
  size_t *stated = result;
  if (!stated || *stated < size || *stated > UINT16_MAX)
    return CR_FAIL(report, CR_BAD_INPUT, "Give a %s, with its size set to sizeof(%s).", type, type);
  memset(stated + 1, 0, *stated - sizeof *stated);
  return CR_OK;
}
