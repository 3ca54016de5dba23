// The processes that each hold a part of some data. It is not installed.
//
// A function that takes a communicator is called by all of its ranks, and they all get the same
// status. NULL is a communicator of one.
#ifndef CR_COMMUNICATOR_H
#define CR_COMMUNICATOR_H

#include "cellray/data.h"
#include "cellray/status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { CR_SUM, CR_LARGEST } cr_combination;

typedef struct cr_communicator {
  int rank, size;
  void *context;
  // In place, for every rank. The type is CR_FLOAT32 or CR_FLOAT64.
  void (*combine)(void *context, void *values, size_t count, cr_type type, cr_combination how);
  void (*broadcast)(void *context, void *bytes, size_t count, int from);
  // The partner makes the same call.
  void (*swap)(void *context, int partner, const void *sent, size_t sent_bytes, void *received,
               size_t received_bytes);
} cr_communicator;

// The status of the first rank that failed, with its message.
cr_status cr_comm_agree(const cr_communicator *comm, cr_status status, cr_report *report);

void cr_comm_combine(const cr_communicator *comm, double *values, size_t count, cr_combination how);
void cr_comm_combine_floats(const cr_communicator *comm, float *values, size_t count,
                            cr_combination how);

// Of pairs of a low and a high number, such as bounds.
void cr_comm_widen(const cr_communicator *comm, double *ranges, size_t pairs);

#ifdef __cplusplus
}
#endif
#endif
