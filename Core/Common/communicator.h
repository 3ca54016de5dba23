// The processes that each hold a part of some data. It is not installed.
//
// A function that takes a team is called by all of its members, and they all get the same status.
// NULL is a team of one.
#ifndef CR_COMMUNICATOR_H
#define CR_COMMUNICATOR_H

#include "cellray/data.h"
#include "cellray/status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { CR_SUM, CR_LARGEST } cr_combination;

typedef struct cr_team {
  int rank, size;
  void *context;
  // In place, for every member. The type is CR_FLOAT32 or CR_FLOAT64.
  void (*combine)(void *context, void *values, size_t count, cr_type type, cr_combination how);
  void (*broadcast)(void *context, void *bytes, size_t count, int from);
  // The partner makes the same call.
  void (*swap)(void *context, int partner, const void *sent, size_t sent_bytes, void *received,
               size_t received_bytes);
} cr_team;

// The status of the first member that failed, with its message.
cr_status cr_team_agree(const cr_team *team, cr_status status, cr_report *report);

void cr_team_combine(const cr_team *team, double *values, size_t count, cr_combination how);
void cr_team_combine_floats(const cr_team *team, float *values, size_t count, cr_combination how);

// Of pairs of a low and a high number, such as bounds.
void cr_team_widen(const cr_team *team, double *ranges, size_t pairs);

#ifdef __cplusplus
}
#endif
#endif
