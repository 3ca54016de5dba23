#include "Common/communicator.h"

#include "Common/report.h"

void cr_comm_combine(const cr_communicator *comm, double *values, size_t count,
                     cr_combination how) {
  if (comm && count)
    comm->combine(comm->context, values, count, CR_FLOAT64, how);
}

void cr_comm_combine_floats(const cr_communicator *comm, float *values, size_t count,
                            cr_combination how) {
  if (comm && count)
    comm->combine(comm->context, values, count, CR_FLOAT32, how);
}

void cr_comm_widen(const cr_communicator *comm, double *ranges, size_t pairs) {
  for (size_t i = 0; i < pairs; i++)
    ranges[2 * i] = -ranges[2 * i];
  cr_comm_combine(comm, ranges, 2 * pairs, CR_LARGEST);
  for (size_t i = 0; i < pairs; i++)
    ranges[2 * i] = -ranges[2 * i];
}

cr_status cr_comm_agree(const cr_communicator *comm, cr_status status, cr_report *report) {
  if (!comm)
    return status;
  double from_last = status == CR_OK ? 0 : comm->size - comm->rank;
  cr_comm_combine(comm, &from_last, 1, CR_LARGEST);
  if (from_last == 0)
    return CR_OK;
  const int first = comm->size - (int)from_last;
  cr_report cause = report ? *report : (cr_report){0};
  comm->broadcast(comm->context, &status, sizeof status, first);
  comm->broadcast(comm->context, cause.message, sizeof cause.message, first);
  return first ? CR_FAIL(report, status, "On rank %d: %s", first, cause.message)
               : CR_FAIL(report, status, "%s", cause.message);
}
