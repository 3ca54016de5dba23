// Directions among the parameters that change the radiographs independently, and equally much.
//
// A mode is partly a shift or a turn, and a view hardly sees motion along its rays. In the
// parameters themselves the cost is therefore a narrow valley; along these axes it is a round bowl.
#ifndef CR_AXES_H
#define CR_AXES_H

#include "Inverse/Registration/level.h"

// The level must show `parameters`, and is left showing others. Of `count` parameters, those with
// a reach above zero get an axis, of `count` numbers. A unit step is worth about a pixel's shift.
cr_status cr_axes_find(const cr_level *level, const double *parameters, const double *reach,
                       size_t count, double *axes, size_t *axis_count, cr_loop *progress,
                       cr_report *report);

#endif
