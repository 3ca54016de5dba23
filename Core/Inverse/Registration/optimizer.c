#include "Inverse/Registration/optimizer.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <lapacke.h>
#include <nlopt.h>
#include <string.h>

enum { MOST_SAMPLES = 100000 }; // of the features, for the Jacobian

#define PROBE 0.5        // pixels of motion, for a finite difference
#define LONGEST_STEP 6.0 // pixels of motion, in a direction that shows little

// A parameter that is searched.
typedef struct {
  size_t index;
  double unit; // of the parameter, for a pixel of motion
} variable;

typedef struct {
  cr_search *search;
  cr_report *report;
  variable *variables; // an axis each
  size_t stride, sample_count;
  float *samples; // of the features at the start, and then the Jacobian's columns
  double *start;  // a parameter each; this owns the arrays below
  double *trial, *steps, *matrix;
  double *axes; // axes x parameters: how a unit step changes them
  nlopt_opt nlopt;
  double *best, least;
  cr_status status;
} optimizer;

static cr_status prepare(optimizer *self) {
  cr_search *search = self->search;
  const cr_pyramid_level *level = search->level;
  const size_t count = search->count;
  size_t features = 0, size = 0;
  for (size_t view = 0; view < level->count; view++)
    features += level->pairs[view].moving.count;
  self->stride = features / MOST_SAMPLES + 1;
  for (size_t view = 0; view < level->count; view++)
    self->sample_count += (level->pairs[view].moving.count - 1) / self->stride + 1;
  CR_TRY(CR_ALLOCATE(self->variables, count, self->report));
  for (size_t i = 0; i < count; i++) {
    const double motion = search->limits[i] > 0 ? cr_moving_model_motion(level->model, i) : 0;
    if (!isfinite(motion))
      return CR_FAIL(self->report, CR_BAD_INPUT, "Mode %zu holds a NaN or an infinity.",
                     i + 1 - CR_POSE_PARAMETERS);
    if (motion * search->limits[i] > 1e-6 * level->spacing)
      self->variables[size++] = (variable){i, level->spacing / motion};
  }
  search->axis_count = size;
  CR_TRY(CR_ALLOCATE(self->start, (2 + size) * count + (1 + size) * size, self->report));
  memcpy(self->start, self->best, count * sizeof *self->start);
  self->trial = self->start + count;
  self->steps = self->trial + count;
  self->matrix = self->steps + size;
  self->axes = self->matrix + size * size;
  return CR_ALLOCATE(self->samples, (size + 1) * self->sample_count, self->report);
}

// Each view's features count by their own deviation, as they do in the metrics.
static void take_samples(const optimizer *self, float *samples) {
  for (size_t view = 0; view < self->search->level->count; view++) {
    const cr_features *moving = &self->search->level->pairs[view].moving;
    const double norm = moving->deviation * sqrt((double)moving->count);
    for (size_t i = 0; i < moving->count; i += self->stride)
      *samples++ = norm > 0 ? (float)(moving->values[i] / norm) : 0;
  }
}

// Finds a column of the Jacobian J by a finite difference, and its row of the matrix J'J.
static cr_status differentiate(const optimizer *self, size_t number) {
  const cr_search *search = self->search;
  const variable along = self->variables[number];
  const double pixels = cr_min(PROBE, search->limits[along.index] / along.unit);
  float *rates = self->samples + (number + 1) * self->sample_count;
  memcpy(self->trial, self->start, search->count * sizeof *self->trial);
  self->trial[along.index] += pixels * along.unit;
  CR_TRY(cr_level_render(search->level, self->trial, false, self->report));
  take_samples(self, rates);
  for (size_t i = 0; i < self->sample_count; i++)
    rates[i] = (rates[i] - self->samples[i]) / (float)pixels;
  for (size_t other = 0; other <= number; other++) {
    const float *others = self->samples + (other + 1) * self->sample_count;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < self->sample_count; i++)
      sum += (double)rates[i] * others[i];
    self->matrix[number * search->axis_count + other] = sum;
  }
  return CR_OK;
}

// With the damped Gauss-Newton matrix J'J + D = L L', the rows of the inverse of L are the axes.
static cr_status find_axes(const optimizer *self, cr_loop progress) {
  const int size = (int)self->search->axis_count;
  take_samples(self, self->samples);
  progress.total = (size_t)size;
  for (size_t number = 0; number < progress.total && cr_loop_continues(&progress, number); number++)
    CR_TRY(differentiate(self, number));
  CR_TRY(cr_loop_status(&progress));
  double *matrix = self->matrix, steepest = 1e-300;
  for (int i = 0; i < size; i++)
    steepest = cr_max(steepest, matrix[i * size + i]);
  for (int i = 0; i < size * size; i++)
    matrix[i] /= steepest;
  for (int i = 0; i < size; i++) {
    const double limit = self->search->limits[self->variables[i].index] / self->variables[i].unit;
    matrix[i * size + i] += pow(cr_min(LONGEST_STEP, limit / 2), -2);
  }
  if (!cr_all_finite(matrix, size * size) ||
      LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, matrix, size) != 0 ||
      LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', size, matrix, size) != 0)
    return CR_FAIL(self->report, CR_BAD_INPUT, "The model's radiographs are not finite.");
  for (int axis = 0; axis < size; axis++)
    for (int i = 0; i <= axis; i++)
      self->axes[axis * self->search->count + self->variables[i].index] =
          matrix[axis * size + i] * self->variables[i].unit;
  return CR_OK;
}

// The limits are no box along the axes, so NLopt cannot be told of them. A trial is drawn back
// inside them instead. Returns about the square of how many steps that took.
static double confine(const optimizer *self) {
  const cr_search *search = self->search;
  double excess = 0;
  for (size_t i = 0; i < search->count; i++) {
    const double wanted = self->start[i] + self->trial[i], limit = search->limits[i];
    self->trial[i] = limit > 0 ? cr_clamp(wanted, -limit, limit) : self->start[i];
    double rate = 0;
    for (size_t axis = 0; axis < search->axis_count && self->trial[i] != wanted; axis++)
      rate = hypot(rate, self->axes[axis * search->count + i]);
    if (rate > 0)
      excess += pow((wanted - self->trial[i]) / rate, 2);
  }
  return excess;
}

static double try_steps(unsigned count, const double *steps, double *gradient, void *context) {
  (void)gradient;
  optimizer *self = context;
  const cr_search *search = self->search;
  double cost = 1;
  if (self->status != CR_OK)
    return cost;
  cr_matrix_multiply(steps, self->axes, 1, count, search->count, self->trial);
  const double excess = confine(self);
  self->status = search->cost(search->context, self->trial, &cost, self->report);
  if (self->status != CR_OK) {
    nlopt_force_stop(self->nlopt);
  } else if (cost < self->least) {
    self->least = cost;
    memcpy(self->best, self->trial, search->count * sizeof *self->best);
  }
  return cost * (1 + excess);
}

static cr_status optimize(optimizer *self, cr_loop progress) {
  cr_search *search = self->search;
  search->converged = true;
  CR_TRY(prepare(self));
  if (search->axis_count == 0)
    return CR_OK;
  CR_TRY(find_axes(self, progress));
  nlopt_opt nlopt = self->nlopt = nlopt_create(NLOPT_LN_BOBYQA, (unsigned)search->axis_count);
  nlopt_result result = NLOPT_OUT_OF_MEMORY;
  if (nlopt && nlopt_set_min_objective(nlopt, try_steps, self) > 0 &&
      nlopt_set_initial_step1(nlopt, search->first_step) > 0 &&
      nlopt_set_xtol_abs1(nlopt, search->last_step) > 0 &&
      nlopt_set_maxeval(nlopt, search->max_evaluations) > 0)
    result = nlopt_optimize(nlopt, self->steps, &(double){0});
  CR_TRY(self->status);
  search->converged = result != NLOPT_MAXEVAL_REACHED;
  if (result == NLOPT_OUT_OF_MEMORY)
    return CR_FAIL(self->report, CR_OUT_OF_MEMORY, "Out of memory in NLopt.");
  // Rounding ends a search where no step helps any more.
  if (result < 0 && result != NLOPT_ROUNDOFF_LIMITED)
    return CR_FAIL(self->report, CR_BAD_INPUT, "NLopt failed, with the code %d.", (int)result);
  return CR_OK;
}

cr_status cr_search_run(cr_search *search, double *parameters, cr_loop progress,
                        cr_report *report) {
  optimizer self = {search, report, .least = INFINITY};
  self.best = parameters;
  const cr_status status = optimize(&self, progress);
  nlopt_destroy(self.nlopt);
  CR_FREE(self.variables, self.samples, self.start);
  return status;
}
