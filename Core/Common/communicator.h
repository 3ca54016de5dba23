// What the ranks of a shared scene do together; see cellray/parallel.h. NULL is one rank alone.
#pragma once

#include "cellray/parallel.h"

// Checks the caller's, and copies it.
cr_status cr_comm_read(cr_communicator *comm, const cr_communicator *given, cr_report *report);

// The status of the first rank that failed, with its message.
cr_status cr_comm_agree(const cr_communicator *comm, cr_status status, cr_report *report);

void cr_comm_combine(const cr_communicator *comm, double *values, size_t count, cr_combination how);
void cr_comm_combine_floats(const cr_communicator *comm, float *values, size_t count,
                            cr_combination how);

// Of pairs of a low and a high number, such as bounds.
void cr_comm_widen(const cr_communicator *comm, double *ranges, size_t pairs);
