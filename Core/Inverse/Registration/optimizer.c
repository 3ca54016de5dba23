// Whitens the Gauss-Newton matrix of the features, taken by finite differences.
#include "Inverse/Registration/optimizer.h"

#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <lapacke.h>
#include <nlopt.h>
#include <string.h>

enum { MOST_SAMPLES = 100000 };

#define PROBE 0.5        // pixels of motion
#define LONGEST_STEP 6.0 // pixels of motion, in a direction that shows little

typedef struct {
  size_t index;
  double unit; // of the parameter, for a pixel of motion
} free_parameter_unit;

typedef struct {
  const cr_pyramid_level *level;
  size_t stride, sample_count, size;
  free_parameter_unit *freedoms;
  double *trial, *matrix;
  float *samples; // at the parameters, and then the rate along each freedom
} jacobian;

// Each view's features count by their own spread, as they do in the metrics.
static void take_samples(const jacobian *self, float *samples) {
  for (size_t view = 0; view < self->level->count; view++) {
    const cr_image_pair *image_pair = &self->level->image_pairs[view];
    const double spread =
        image_pair->moving_statistics.deviation * sqrt((double)image_pair->feature_count);
    for (size_t i = 0; i < image_pair->feature_count; i += self->stride)
      *samples++ = spread > 0 ? (float)(image_pair->moving[i] / spread) : 0;
  }
}

static cr_status prepare_survey(jacobian *self, const double *reach, size_t count,
                                cr_report *report) {
  const cr_pyramid_level *level = self->level;
  size_t features = 0;
  for (size_t view = 0; view < level->count; view++)
    features += level->image_pairs[view].feature_count;
  self->stride = features / MOST_SAMPLES + 1;
  for (size_t view = 0; view < level->count; view++)
    self->sample_count += (level->image_pairs[view].feature_count - 1) / self->stride + 1;
  CR_TRY(CR_ALLOCATE(self->freedoms, count, report));
  for (size_t i = 0; i < count; i++) {
    const double motion = reach[i] > 0 ? cr_moving_model_motion(level->moving_model, i) : 0;
    if (!isfinite(motion))
      return CR_FAIL(report, CR_BAD_INPUT, "Mode %zu holds a NaN or an infinity.",
                     i + 1 - CR_POSE_PARAMETERS);
    if (motion * reach[i] > 1e-6 * level->spacing)
      self->freedoms[self->size++] = (free_parameter_unit){i, level->spacing / motion};
  }
  CR_TRY(CR_ALLOCATE(self->trial, count, report));
  CR_TRY(CR_ALLOCATE(self->matrix, self->size * self->size, report));
  return CR_ALLOCATE(self->samples, (self->size + 1) * self->sample_count, report);
}

static cr_status probe(const jacobian *self, size_t number, double reach, cr_report *report) {
  const free_parameter_unit along = self->freedoms[number];
  const double pixels = cr_min(PROBE, reach / along.unit);
  float *rates = self->samples + (number + 1) * self->sample_count;
  self->trial[along.index] += pixels * along.unit;
  CR_TRY(cr_level_render(self->level, self->trial, NULL, report));
  take_samples(self, rates);
  for (size_t i = 0; i < self->sample_count; i++)
    rates[i] = (rates[i] - self->samples[i]) / (float)pixels;
  for (size_t other = 0; other <= number; other++) {
    const float *others = self->samples + (other + 1) * self->sample_count;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < self->sample_count; i++)
      sum += (double)rates[i] * others[i];
    self->matrix[number * self->size + other] = sum;
  }
  return CR_OK;
}

// With matrix = L L', the rows of the inverse of L are the axes.
static cr_status whiten(const jacobian *self, const double *reach, cr_report *report) {
  const int size = (int)self->size;
  double *matrix = self->matrix, steepest = 1e-300;
  for (int i = 0; i < size; i++)
    steepest = cr_max(steepest, matrix[i * size + i]);
  for (int i = 0; i < size * size; i++)
    matrix[i] /= steepest;
  for (int i = 0; i < size; i++) {
    const double half_reach = reach[self->freedoms[i].index] / self->freedoms[i].unit / 2;
    matrix[i * size + i] += pow(cr_min(LONGEST_STEP, half_reach), -2);
  }
  if (!cr_all_finite(matrix, size * size) ||
      LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, matrix, size) != 0 ||
      LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', size, matrix, size) != 0)
    return CR_FAIL(report, CR_BAD_INPUT, "The model's radiographs are not finite.");
  return CR_OK;
}

static cr_status find(jacobian *self, const double *parameters, const double *reach, size_t count,
                      double *axes, cr_loop *progress, cr_report *report) {
  CR_TRY(prepare_survey(self, reach, count, report));
  if (self->size == 0)
    return CR_OK;
  take_samples(self, self->samples);
  progress->total = self->size;
  for (size_t number = 0; number < self->size && cr_loop_continues(progress, number); number++) {
    memcpy(self->trial, parameters, count * sizeof *parameters);
    CR_TRY(probe(self, number, reach[self->freedoms[number].index], report));
  }
  CR_TRY(cr_loop_status(progress));
  CR_TRY(whiten(self, reach, report));
  memset(axes, 0, self->size * count * sizeof *axes);
  for (size_t axis = 0; axis < self->size; axis++)
    for (size_t i = 0; i <= axis; i++)
      axes[axis * count + self->freedoms[i].index] =
          self->matrix[axis * self->size + i] * self->freedoms[i].unit;
  return CR_OK;
}

cr_status cr_axes_find(const cr_pyramid_level *level, const double *parameters, const double *reach,
                       size_t count, double *axes, size_t *axis_count, cr_loop *progress,
                       cr_report *report) {
  jacobian self = {level};
  const cr_status status = find(&self, parameters, reach, count, axes, progress, report);
  *axis_count = self.size;
  free(self.freedoms);
  free(self.trial);
  free(self.matrix);
  free(self.samples);
  return status;
}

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

static cr_status optimize(run *self, bool *converged) {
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
  *converged = result != NLOPT_MAXEVAL_REACHED;
  if (result == NLOPT_OUT_OF_MEMORY)
    return CR_FAIL(self->report, CR_OUT_OF_MEMORY, "Out of memory in NLopt.");
  // Rounding ends a search where no step helps any more.
  if (result < 0 && result != NLOPT_ROUNDOFF_LIMITED)
    return CR_FAIL(self->report, CR_BAD_INPUT, "NLopt failed, with the code %d.", (int)result);
  return CR_OK;
}

cr_status cr_search_run(const cr_search *search, double *parameters, bool *converged,
                        cr_report *report) {
  *converged = true;
  if (search->axis_count == 0)
    return CR_OK;
  run self = {search, .best = parameters, .least = INFINITY, .report = report};
  CR_TRY(CR_ALLOCATE(self.start, 2 * search->count + search->axis_count, report));
  self.trial = self.start + search->count;
  self.steps = self.trial + search->count;
  memcpy(self.start, parameters, search->count * sizeof *parameters);
  self.optimizer = nlopt_create(NLOPT_LN_BOBYQA, (unsigned)search->axis_count);
  const cr_status status = optimize(&self, converged);
  nlopt_destroy(self.optimizer);
  free(self.start);
  return status;
}
