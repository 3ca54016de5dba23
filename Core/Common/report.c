#include "Common/report.h"

#include <omp.h>
#include <stdarg.h>
#include <stdio.h>

void cr_report_write(cr_report *report, const char *format, ...) {
  if (!report)
    return;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(report->message, sizeof report->message, format, arguments);
  va_end(arguments);
}

cr_status cr_report_progress(cr_report *report, double fraction) {
  if (report && report->progress && !report->progress(report->context, fraction))
    return CR_FAIL(report, CR_CANCELLED, "Cancelled.");
  return CR_OK;
}

bool cr_loop_continues(cr_loop *loop, size_t item) {
  bool cancelled;
#pragma omp atomic read
  cancelled = loop->cancelled;
  // Thread 0 is the caller's own, the only one that may touch a GUI.
  if (cancelled || omp_get_thread_num() != 0 || item < loop->next_report)
    return !cancelled;
  const double share = loop->to - loop->from;
  loop->next_report = item + 1 + (size_t)((double)loop->total * 0.01 / (share + 0.01));
  if (cr_report_progress(loop->report, loop->from + share * (double)item / (double)loop->total) ==
      CR_OK)
    return true;
  cr_loop_cancel(loop);
  return false;
}

void cr_loop_cancel(cr_loop *loop) {
#pragma omp atomic write
  loop->cancelled = true;
}

cr_status cr_parallel_for(size_t count, cr_job *job, const void *context, cr_report *report) {
  int failure = CR_OK;
#pragma omp parallel if (count > 1)
  {
    cr_report own = {0};
#pragma omp for schedule(dynamic)
    for (size_t number = 0; number < count; number++) {
      int status;
#pragma omp atomic read
      status = failure;
      if (status != CR_OK)
        continue;
      status = job(context, number, &own);
      if (status == CR_OK)
        continue;
#pragma omp critical(cr_parallel_failure)
      {
        cr_report_write(report, "%s", own.message);
#pragma omp atomic write
        failure = status;
      }
    }
  }
  return (cr_status)failure;
}

bool cr_loop_pass_on(void *context, double fraction) {
  const cr_loop *part = context;
  return cr_report_progress(part->report, part->from + fraction * (part->to - part->from)) == CR_OK;
}

cr_loop cr_loop_part(cr_loop whole, size_t number, size_t count) {
  const double share = (whole.to - whole.from) / (double)count;
  return (cr_loop){whole.report, whole.from + (double)number * share,
                   whole.from + (double)(number + 1) * share};
}
