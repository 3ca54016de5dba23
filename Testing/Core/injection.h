// Fails each allocation of a job in turn, and cancels it at several reports of progress. It must
// end with that cause, or with the right result, and leave no block behind. For test_failures*.c
// only.
#ifndef CR_TESTING_INJECTION_H
#define CR_TESTING_INJECTION_H

#include "fixtures.h"
#include "uses.h"

#include <omp.h>
#include <stdatomic.h>

// The linker sends the core's calls here. Those numbered from `first_failure` to `last_failure`
// fail.
static atomic_long allocations, live_blocks;
static long first_failure, last_failure;

static bool must_fail(void) {
  const long number = ++allocations;
  return number >= first_failure && number <= last_failure;
}

static void *count_block(void *block) {
  live_blocks += block != NULL;
  return block;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker fixes these names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void *__real_realloc(void *old, size_t size);
void __real_free(void *block);

void *__wrap_malloc(size_t size) {
  return must_fail() ? NULL : count_block(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
  return must_fail() ? NULL : count_block(__real_calloc(count, size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
  return must_fail() ? NULL : count_block(__real_aligned_alloc(alignment, size));
}

void *__wrap_realloc(void *old, size_t size) {
  if (must_fail())
    return NULL;
  return old ? __real_realloc(old, size) : count_block(__real_realloc(old, size));
}

void __wrap_free(void *block) {
  live_blocks -= block != NULL;
  __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier)

static long reports, first_refusal;

static bool count_progress(void *context, double fraction) {
  (void)context;
  assert_true(fraction >= 0 && fraction <= 1);
  return ++reports < first_refusal || first_refusal == 0;
}

typedef cr_status job(user *self);
static int variant; // which form of itself the job takes

static user new_user(void) {
  return (user){{count_progress},
                {CR_CONE, {CR_AUTOMATIC, CR_AUTOMATIC, CR_AUTOMATIC}, {0.3, 1, 0.2}, {0, 0, 1}},
                0.05};
}

// Returns the digest of a success, or `otherwise` after the failure that was asked for.
static uint64_t attempt(job *work, long first, long last, long refusal, uint64_t otherwise) {
  user self = new_user();
  const long blocks = live_blocks;
  allocations = reports = 0;
  first_failure = first, last_failure = last, first_refusal = refusal;
  const cr_status status = work(&self);
  first_failure = last_failure = first_refusal = 0;
  const bool is_expected = refusal
                               ? status == CR_CANCELLED || (status == CR_OK && reports < refusal)
                               : status == CR_OK || (first && status == CR_OUT_OF_MEMORY &&
                                                     strstr(self.report.message, "Out of memory"));
  if (!is_expected || live_blocks != blocks)
    fail_msg("Variant %d, allocations %ld to %ld, report %ld: status %d, '%s', %ld blocks left",
             variant, first, last, refusal, status, self.report.message, live_blocks - blocks);
  return status == CR_OK ? self.digest : otherwise;
}

static void break_in_every_way(job *work) {
  omp_set_num_threads(1);
  const uint64_t right = attempt(work, 0, 0, 0, 0);
  const long count = allocations, report_count = reports;
  assert_true(count > 0);
  for (long n = 1; n <= count; n++)
    assert_int_equal(attempt(work, n, n, 0, right), right);
  for (long n = 1; n <= report_count; n += 1 + report_count / 6)
    attempt(work, 0, 0, n, right);
  // Memory that stays short, while another thread is at work.
  omp_set_num_threads(2);
  for (long n = 1; n <= count; n += 1 + count / 3)
    attempt(work, n, INT32_MAX, 0, right);
  omp_set_num_threads(1);
}

#endif
