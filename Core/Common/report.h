// Raising and passing on a status, and progress.
#pragma once

#include "cellray/status.h"

#include <stddef.h>

void cr_report_write(cr_report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define CR_FAIL(report, status, ...) (cr_report_write(report, __VA_ARGS__), (status))

// Makes the call unless an earlier one has failed, for a function that has memory to free.
#define CR_THEN(status, call) ((status) = (status) == CR_OK ? (call) : (status))

// Returns at once after a failure.
#define CR_TRY(call)                                                                               \
  do {                                                                                             \
    const cr_status tried_ = (call);                                                               \
    if (tried_ != CR_OK)                                                                           \
      return tried_;                                                                               \
  } while (0)

// CR_CANCELLED if the caller wants to stop.
cr_status cr_report_progress(cr_report *report, double fraction);

// The progress of one loop, which may be parallel, as the part [from, to] of a whole call.
typedef struct {
  cr_report *report;
  double from, to;
  size_t total;
  size_t next_report;
  bool cancelled;
} cr_loop;

// Call before each item; false once cancelled.
bool cr_loop_continues(cr_loop *loop, size_t item);

// Any thread may end the loop early.
void cr_loop_cancel(cr_loop *loop);

// One of `count` equal parts of the whole's progress.
cr_loop cr_loop_part(cr_loop whole, size_t number, size_t count);

// A report's progress function whose context is a cr_loop: it shows a call as that part.
bool cr_loop_pass_on(void *context, double fraction);

static inline cr_status cr_loop_status(const cr_loop *loop) {
  return loop->cancelled ? CR_CANCELLED : CR_OK;
}

// A loop of fallible jobs on all threads.

typedef cr_status cr_job(const void *context, size_t number, cr_report *report);

// After a failure no further job starts, and one cause is reported.
cr_status cr_parallel_for(size_t count, cr_job *job, const void *context, cr_report *report);
