#include "Inverse/Registration/search.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <nlopt.h>
#include <string.h>

typedef struct {
  const cr_search *search;
  nlopt_opt optimizer;
  double *start, *trial, *steps, *best;
  double least;
  cr_status status;
  cr_report *report;
} run;

// The bounds are no box along the axes, so NLopt cannot be told of them. A trial is drawn back
// inside them instead. Returns about the square of how many steps that took.
static double confine(const cr_search *search, double *trial) {
  double excess = 0;
  for (size_t i = 0; i < search->count; i++) {
    const double inside = cr_clamp(trial[i], search->low[i], search->high[i]);
    double rate = 0;
    for (size_t axis = 0; axis < search->axis_count && inside != trial[i]; axis++)
      rate = hypot(rate, search->axes[axis * search->count + i]);
    if (rate > 0)
      excess += pow((trial[i] - inside) / rate, 2);
    trial[i] = inside;
  }
  return excess;
}

static double try_steps(unsigned count, const double *steps, double *gradient, void *context) {
  (void)gradient;
  run *self = context;
  const cr_search *search = self->search;
  double cost = 1;
  if (self->status != CR_OK)
    return cost;
  cr_matrix_multiply(steps, search->axes, 1, count, search->count, self->trial);
  for (size_t i = 0; i < search->count; i++)
    self->trial[i] += self->start[i];
  const double excess = confine(search, self->trial);
  self->status = search->cost(search->context, self->trial, &cost, self->report);
  if (self->status != CR_OK) {
    nlopt_force_stop(self->optimizer);
  } else if (cost < self->least) {
    self->least = cost;
    memcpy(self->best, self->trial, search->count * sizeof *self->best);
  }
  return cost * (1 + excess);
}

static cr_status optimize(run *self, bool *settled) {
  const cr_search *search = self->search;
  nlopt_opt optimizer = self->optimizer;
  double cost;
  nlopt_result result = NLOPT_OUT_OF_MEMORY;
  if (optimizer && nlopt_set_min_objective(optimizer, try_steps, self) > 0 &&
      nlopt_set_initial_step1(optimizer, search->first_step) > 0 &&
      nlopt_set_xtol_abs1(optimizer, search->last_step) > 0 &&
      nlopt_set_maxeval(optimizer, search->most_evaluations) > 0)
    result = nlopt_optimize(optimizer, self->steps, &cost);
  CR_TRY(self->status);
  *settled = result != NLOPT_MAXEVAL_REACHED;
  if (result == NLOPT_OUT_OF_MEMORY)
    return CR_FAIL(self->report, CR_OUT_OF_MEMORY, "Out of memory in NLopt.");
  // Rounding ends a search where no step helps any more.
  if (result < 0 && result != NLOPT_ROUNDOFF_LIMITED)
    return CR_FAIL(self->report, CR_BAD_INPUT, "NLopt failed, with the code %d.", (int)result);
  return CR_OK;
}

cr_status cr_search_run(const cr_search *search, double *parameters, bool *settled,
                        cr_report *report) {
  *settled = true;
  if (search->axis_count == 0)
    return CR_OK;
  run self = {search, .best = parameters, .least = INFINITY, .report = report};
  CR_TRY(CR_ALLOCATE(self.start, 2 * search->count + search->axis_count, report));
  self.trial = self.start + search->count;
  self.steps = self.trial + search->count;
  memcpy(self.start, parameters, search->count * sizeof *parameters);
  self.optimizer = nlopt_create(NLOPT_LN_BOBYQA, (unsigned)search->axis_count);
  const cr_status status = optimize(&self, settled);
  nlopt_destroy(self.optimizer);
  free(self.start);
  return status;
}
