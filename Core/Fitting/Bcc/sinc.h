// Resampling one axis of an image with a windowed sinc of five lobes.
#ifndef CR_SINC_H
#define CR_SINC_H

#include "Common/report.h"

// The new samples lie at first + i step, counted in old ones.
typedef struct {
  size_t count;
  double first, step;
  double width; // of a lobe, in old samples; at least 1
} cr_sinc_axis;

// Replaces `*values`, which is freed, and that axis of `size`. Constant and linear data are kept,
// also at the borders.
cr_status cr_sinc_resample(double **values, size_t size[3], int axis, cr_sinc_axis target,
                           cr_report *report);

#endif
