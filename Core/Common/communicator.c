#include "Common/communicator.h"

#include "Common/memory.h"

cr_status cr_comm_read(cr_communicator *comm, const cr_communicator *given, cr_report *report) {
  CR_TRY(CR_READ_SIZED(*comm, given, cr_communicator, report));
  if (comm->rank < 0 || comm->rank >= comm->rank_count || !comm->combine || !comm->broadcast ||
      !comm->swap)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "A communicator needs its three functions, and a rank below its rank_count.");
  return CR_OK;
}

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
  double from_last = status == CR_OK ? 0 : comm->rank_count - comm->rank;
  cr_comm_combine(comm, &from_last, 1, CR_LARGEST);
  if (from_last == 0)
    return CR_OK;
  const int first = comm->rank_count - (int)from_last;
  cr_report cause = report ? *report : (cr_report){0};
  comm->broadcast(comm->context, &status, sizeof status, first);
  comm->broadcast(comm->context, cause.message, sizeof cause.message, first);
  return first ? CR_FAIL(report, status, "On rank %d: %s", first, cause.message)
               : CR_FAIL(report, status, "%s", cause.message);
}
