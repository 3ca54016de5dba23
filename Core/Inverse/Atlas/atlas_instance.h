// What the rest of this layer sees of an atlas, and the checks that its public functions share.
#pragma once

#include "Common/report.h"
#include "cellray/atlas.h"

struct cr_atlas {
  cr_mesh mean;
  const cr_array *modes;
  size_t mode_count;
};

// Fails unless every point is finite and the cells are sound.
cr_status cr_subject_check(const cr_mesh *mesh, cr_report *report);
