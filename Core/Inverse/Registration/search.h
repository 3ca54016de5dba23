// The least cost within bounds, by NLopt's BOBYQA, along axes that the caller chooses.
#ifndef CR_SEARCH_H
#define CR_SEARCH_H

#include "Common/report.h"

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

// Replaces `parameters` by the best that were tried. `settled` is false if the evaluations ran out.
cr_status cr_search_run(const cr_search *search, double *parameters, bool *settled,
                        cr_report *report);

#endif
