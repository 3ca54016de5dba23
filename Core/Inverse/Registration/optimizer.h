// Directions among the parameters that change the radiographs independently, and equally much.
//
// A mode is partly a shift or a turn, and a view hardly sees motion along its rays. In the
// parameters themselves the cost is therefore a narrow valley; along these axes it is a round bowl.
#ifndef CR_OPTIMIZER_H
#define CR_OPTIMIZER_H

#include "Common/report.h"
#include "Inverse/Registration/pyramid.h"

// The level must show `parameters`, and is left showing others. Of `count` parameters, those with
// a reach above zero get an axis, of `count` numbers. A unit step is worth about a pixel's shift.
cr_status cr_axes_find(const cr_pyramid_level *level, const double *parameters, const double *reach,
                       size_t count, double *axes, size_t *axis_count, cr_loop *progress,
                       cr_report *report);

// The least cost within bounds, by NLopt's BOBYQA, along axes that the caller chooses.

// The cost must be positive, and the axes scaled so that it is about as steep along each.
typedef struct {
  size_t count;             // of parameters
  const double *low, *high; // a parameter each
  size_t axis_count;
  const double *axes; // axis_count x count: how a unit step along each changes the parameters
  double first_step, last_step;
  int most_evaluations;
  cr_status (*cost)(void *context, const double *parameters, double *cost, cr_report *report);
  void *context;
} cr_search;

// Replaces `parameters` by the best that were tried. `converged` is false if the evaluations ran
// out.
cr_status cr_search_run(const cr_search *search, double *parameters, bool *converged,
                        cr_report *report);

#endif
