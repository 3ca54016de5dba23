// Finds the least cost at one pyramid level, by NLopt's BOBYQA: M. J. D. Powell, "The BOBYQA
// algorithm for bound constrained optimization without derivatives", 2009.
//
// A mode is partly a shift or a turn, and a view hardly sees motion along its rays, so in the
// parameters themselves the cost is a narrow valley. The search is therefore preconditioned: it
// runs along axes that change the radiographs independently, and equally much.
#pragma once

#include "Inverse/Registration/pyramid.h"

typedef struct {
  const cr_pyramid_level *level;
  size_t count;                 // of parameters
  const double *limits;         // on the size of each; 0 holds it where it is
  double first_step, last_step; // a unit is worth about a pixel's shift
  int max_evaluations;
  // The cost must be positive.
  cr_status (*cost)(void *context, const double *parameters, double *cost, cr_report *report);
  void *context;
  size_t axis_count; // written before the first cost
  bool converged;    // written at the end: false if the evaluations ran out
} cr_search;

// The level must show `parameters`, which are replaced by the best that were tried. `progress` is
// that of finding the axes.
cr_status cr_search_run(cr_search *search, double *parameters, cr_loop progress, cr_report *report);
