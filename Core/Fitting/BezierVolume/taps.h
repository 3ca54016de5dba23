// The inner loop of the convolution, for each instruction set. A vector lane is a sample of a row.
#ifndef CR_TAPS_H
#define CR_TAPS_H

#include "Fitting/BezierVolume/stencil.h"

enum { CR_ROW_OWNERS = 16 };

// Writes the nodes that a row of samples owns, phase by phase. `taps` is the first owner's first.
typedef void cr_tap_sum(const cr_stencil *stencil, const float *taps, int row_stride,
                        int slice_stride, float nodes[CR_PHASES * CR_ROW_OWNERS]);

cr_status cr_tap_sum_choose(cr_tap_sum **sum, cr_report *report);

#endif
