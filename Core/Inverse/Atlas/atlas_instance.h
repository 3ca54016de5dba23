// What the rest of this layer sees of an atlas, and the checks that its public functions share.
#ifndef CR_ATLAS_INSTANCE_H
#define CR_ATLAS_INSTANCE_H

#include "Common/report.h"
#include "cellray/atlas.h"

struct cr_atlas {
  cr_mesh mean;
  const cr_array *modes;
  size_t mode_count;
};

// Fails unless every point is finite and the cells are sound.
cr_status cr_subject_check(const cr_mesh *mesh, cr_report *report);

// Zeroes a caller's result but for its first member, which must state at least this `size`.
cr_status cr_result_clear(void *result, size_t size, const char *type, cr_report *report);
#define CR_CLEAR_RESULT(result, type, report) cr_result_clear(result, sizeof(type), #type, report)

#endif
