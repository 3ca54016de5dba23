// Scenes whose data is spread over several processes, such as the ranks of an MPI job.
//
// A scene that is made with a communicator is shared: each rank holds its own cells, and the
// summary is that of the whole. Every rank must then make the same calls with it, and all get the
// same status. All ranks are one program on one kind of machine.
#ifndef CELLRAY_PARALLEL_H
#define CELLRAY_PARALLEL_H

#include "scene.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { CR_SUM, CR_LARGEST } cr_combination;

// All that the core needs of MPI. A scene copies it, and uses `context` for as long as it is
// shared.
typedef struct cr_communicator {
  size_t size;
  int rank, rank_count;
  void *context;
  // MPI_Allreduce, in place. The type is CR_FLOAT32 or CR_FLOAT64.
  void (*combine)(void *context, void *values, size_t count, cr_type type, cr_combination how);
  // MPI_Bcast.
  void (*broadcast)(void *context, void *bytes, size_t count, int from);
  // MPI_Sendrecv. The partner is another rank, and makes the same call.
  void (*swap)(void *context, int partner, const void *sent, size_t sent_bytes, void *received,
               size_t received_bytes);
} cr_communicator;

#ifdef __cplusplus
}
#endif
#endif
