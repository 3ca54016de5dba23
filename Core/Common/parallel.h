// A loop of fallible jobs on all threads.
#ifndef CR_PARALLEL_H
#define CR_PARALLEL_H

#include "Common/report.h"

typedef cr_status cr_job(const void *context, size_t number, cr_report *report);

// After a failure no further job starts, and one cause is reported.
cr_status cr_parallel_for(size_t count, cr_job *job, const void *context, cr_report *report);

#endif
