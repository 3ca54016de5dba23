#include "Common/parallel.h"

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
