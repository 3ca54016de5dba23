// The stages of a registration: the pose from coarse to fine, then the pose and the shape likewise.
// After O. Sadowsky, J. D. Cohen and R. H. Taylor, "Projected tetrahedra revisited", 2006.
#include "cellray/registration.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Inverse/Atlas/atlas_instance.h"
#include "Inverse/Registration/optimizer.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

// The search's steps, in pixels of the level. They are heuristics, as is the penalty below.
#define WIDE_STEP 1.0   // to begin a stage
#define FIRST_STEP 0.3  // to begin its later passes
#define ROUGH_STEP 0.05 // to end a pass
#define FINAL_STEP 0.02 // to end a stage

// Holds a motion that no view shows at its start, and is too weak to move any other.
#define POSE_PENALTY 1e-3
#define NEAR_BOUND 0.99
#define SEARCH_SHARE 0.95 // of the progress

enum { MAX_SEARCHED_MODES = 100, MAX_LEVELS = 12, MAX_WEIGHT = 100 };
enum { CHECK_RESOLUTION = 64 }; // pixels across at which a match is judged: noise has averaged out

typedef struct {
  cr_registration *result;
  cr_report *caller; // for progress
  cr_report *report; // for calls that would report their own progress
  cr_registration_options options;
  double max_weight, shape_penalty, min_correlation;
  cr_moving_model model;
  cr_pyramid_level level;
  cr_search search;
  double *stages[3]; // the parameters at the start, after the rigid stage, and now; the first owns
  double *limits;    // a parameter each
  size_t history_capacity;
  // Of the pass that is under way.
  bool deforms;
  int level_number;
  double from, to, evaluations;
} solver;

enum { INITIAL, RIGID, CURRENT };

static cr_status check_range(double value, double low, double high, const char *name,
                             cr_report *report) {
  if (value >= low && value <= high)
    return CR_OK;
  return CR_FAIL(report, CR_BAD_INPUT, "%s must lie between %g and %g, not %g.", name, low, high,
                 value);
}

// Of a model with this many modes.
static cr_status read_options(solver *self, const cr_registration_options *given, size_t modes) {
  cr_registration_options *options = &self->options;
  cr_report *report = self->report;
  CR_TRY(CR_READ_SIZED(*options, given, cr_registration_options, report));
  options->searched_modes = options->searched_modes < modes ? options->searched_modes : modes;
  options->resolution = options->resolution ? options->resolution : 256;
  options->levels = options->levels ? options->levels : 4;
  options->max_evaluations = options->max_evaluations ? options->max_evaluations : 1000;
  self->max_weight = options->max_weight ? *options->max_weight : 4;
  self->shape_penalty = options->shape_penalty ? *options->shape_penalty : 0.002;
  self->min_correlation = options->min_correlation ? *options->min_correlation : 0.9;
  CR_TRY(check_range((int)options->metric, 0, CR_METRIC_COUNT - 1, "Metric", report));
  CR_TRY(check_range((int)options->polarity, 0, CR_DENSE_IS_DARK, "Polarity", report));
  CR_TRY(
      check_range((double)options->searched_modes, 0, MAX_SEARCHED_MODES, "NumberOfModes", report));
  CR_TRY(check_range(self->max_weight, 0, MAX_WEIGHT, "MaximumWeight", report));
  CR_TRY(check_range(self->shape_penalty, 0, 10, "ShapePenalty", report));
  CR_TRY(check_range(options->resolution, 16, CR_MAX_RESOLUTION, "WorkingResolution", report));
  CR_TRY(check_range(options->levels, 1, MAX_LEVELS, "NumberOfLevels", report));
  CR_TRY(check_range(options->max_evaluations, 1, INT_MAX, "MaximumEvaluations", report));
  CR_TRY(check_range(self->min_correlation, -1, 1, "MinimumCorrelation", report));
  if (options->weight_count && !options->weights)
    return CR_FAIL(report, CR_BAD_INPUT, "InitialWeights are counted, but missing.");
  for (size_t k = 0; k < options->weight_count; k++) {
    const double most = k < options->searched_modes ? self->max_weight : MAX_WEIGHT;
    if (options->weights[k] != 0 && k >= modes)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "InitialWeights has a weight for mode %zu, but the model has %zu modes.",
                     k + 1, modes);
    CR_TRY(check_range(options->weights[k], -most, most, "Each of InitialWeights", report));
  }
  options->weight_count = options->weight_count < modes ? options->weight_count : modes;
  return CR_OK;
}

static cr_status prepare_model(solver *self, const cr_model *given,
                               const cr_registration_options *given_options) {
  const cr_registration_options *options = &self->options;
  cr_registration *result = self->result;
  cr_model model;
  CR_TRY(CR_READ_SIZED(model, given, cr_model, self->report));
  CR_TRY(read_options(self, given_options, model.atlas ? model.atlas->mode_count : 0));
  const size_t searched = result->searched_modes = options->searched_modes;
  result->weight_count = searched > options->weight_count ? searched : options->weight_count;
  result->history_columns = CR_HISTORY_WEIGHTS + searched;
  CR_TRY(cr_moving_model_init(&self->model, &model, options, result->weight_count, self->report));
  CR_TRY(CR_ALLOCATE(result->weights, result->weight_count, self->report));

  const size_t count = CR_POSE_PARAMETERS + result->weight_count;
  CR_TRY(CR_ALLOCATE(self->stages[INITIAL], 4 * count, self->report));
  self->stages[RIGID] = self->stages[INITIAL] + count;
  self->stages[CURRENT] = self->stages[RIGID] + count;
  double *limits = self->limits = self->stages[CURRENT] + count;
  self->search =
      (cr_search){&self->level, count, limits, .max_evaluations = options->max_evaluations};
  for (int k = 0; k < 3; k++) {
    const double shift = options->max_translation ? options->max_translation[k] : -1;
    limits[k] = shift < 0 ? self->model.diagonal / 4 : shift;
    limits[3 + k] = options->max_rotation ? options->max_rotation[k] : 30;
    CR_TRY(check_range(limits[k], 0, CR_MAX_COORDINATE, "MaximumTranslation", self->report));
    CR_TRY(check_range(limits[3 + k], 0, 180, "MaximumRotation", self->report));
  }
  for (size_t k = 0, i = CR_POSE_PARAMETERS; k < options->weight_count; k++, i++)
    self->stages[INITIAL][i] = self->stages[CURRENT][i] = options->weights[k];
  return CR_OK;
}

static cr_status prepare_targets(solver *self, const cr_target *targets, size_t count) {
  static const double signs[] = {[CR_DENSE_IS_BRIGHT] = 1, [CR_DENSE_IS_DARK] = -1};
  if (count == 0 || !targets)
    return CR_FAIL(self->report, CR_BAD_INPUT, "There are no targets.");
  CR_TRY(CR_ALLOCATE(self->level.images, count, self->report));
  self->level.count = count;
  int *largest = self->result->overlay_resolution;
  for (size_t view = 0; view < count; view++) {
    // The caller's targets may be of another release's size.
    const void *given = (const char *)targets + view * targets->size;
    cr_target target;
    CR_TRY(CR_READ_SIZED(target, given, cr_target, self->report));
    if (target.size != targets->size)
      return CR_FAIL(self->report, CR_BAD_INPUT, "Each cr_target must have the same size.");
    CR_TRY(cr_radiograph_check_size(target.resolution, count, 1, self->report));
    cr_fixed_image *image = &self->level.images[view];
    CR_TRY(cr_fixed_image_init(image, &target, view, &self->model, cr_norm(self->limits),
                               self->report));
    image->map.sign = signs[self->options.polarity];
    for (int axis = 0; axis < 2; axis++)
      largest[axis] = (int)cr_max(largest[axis], target.resolution[axis]);
  }
  for (int stage = INITIAL; stage <= CURRENT && self->options.overlays; stage++)
    CR_TRY(CR_ALLOCATE(self->result->overlays[stage], 3 * count * largest[0] * largest[1],
                       self->report));
  return CR_OK;
}

// The logarithm of the misfit is a likelihood, so the weights' prior is a factor: it counts for
// less the better the model can fit. Each evaluation adds a row to the history.
static cr_status evaluate(void *context, const double *parameters, double *cost,
                          cr_report *report) {
  solver *self = context;
  cr_registration *result = self->result;
  CR_TRY(cr_level_render(&self->level, parameters, true, report));
  double similarity = 0, misfit = 1e-12, exponent = 0;
  for (size_t view = 0; view < self->level.count; view++) {
    const double own = self->level.pairs[view].similarity, share = 1 / (double)self->level.count;
    similarity += share * own;
    misfit += share * self->level.metric->misfit(own);
  }
  const size_t searched = CR_POSE_PARAMETERS + result->searched_modes;
  for (size_t i = 0; i < searched; i++)
    if (i >= CR_POSE_PARAMETERS)
      exponent += self->shape_penalty * pow(parameters[i], 2);
    else if (self->limits[i] > 0)
      exponent += POSE_PENALTY * pow(parameters[i] / self->limits[i], 2);
  *cost = misfit * exp(cr_min(exponent, 100));

  const size_t used = result->history_rows * result->history_columns;
  CR_TRY(
      CR_RESERVE(result->history, self->history_capacity, used + result->history_columns, report));
  result->history_rows++;
  double *row = result->history + used;
  row[CR_HISTORY_DEFORMS] = self->deforms;
  row[CR_HISTORY_LEVEL] = self->level_number;
  row[CR_HISTORY_SIMILARITY] = result->similarity = similarity;
  row[CR_HISTORY_COST] = *cost;
  memcpy(row + CR_HISTORY_POSE, parameters, searched * sizeof *row);
  // How many evaluations a pass needs is not known, so its progress only approaches the end.
  const double done =
      1 - 0.8 * exp(-++self->evaluations / (4 * (double)self->search.axis_count + 1));
  return cr_report_progress(self->caller, self->from + done * (self->to - self->from));
}

// The coarsest level that differs from the next in any view.
static int find_top_level(const solver *self) {
  const int resolution = self->options.resolution;
  for (int level = self->options.levels - 1; level > 0; level--)
    for (size_t view = 0; view < self->level.count; view++)
      if (cr_fixed_image_factor(&self->level.images[view], resolution, level) !=
          cr_fixed_image_factor(&self->level.images[view], resolution, level - 1))
        return level;
  return 0;
}

static cr_status run_stage(solver *self, double from, double to) {
  // A single level is run twice, since its intensity maps were fitted before the model had moved.
  const int top = find_top_level(self), passes = top ? top + 1 : 2;
  double *parameters = self->stages[CURRENT];
  self->search.cost = evaluate;
  self->search.context = self;
  CR_TRY(cr_moving_model_set(&self->model, parameters, self->report));
  for (int pass = 0; pass < passes; pass++) {
    self->level_number = top ? top - pass : 0;
    self->from = from + (to - from) * pass / passes;
    self->to = from + (to - from) * (pass + 1) / passes;
    self->evaluations = 0;
    self->search.first_step = pass == 0 ? WIDE_STEP : FIRST_STEP;
    self->search.last_step = pass + 1 == passes ? FINAL_STEP : ROUGH_STEP;
    CR_TRY(cr_level_open(&self->level, self->options.resolution, self->level_number,
                         self->options.metric, self->report));
    const cr_loop progress = {self->caller, self->from, self->from + 0.2 * (self->to - self->from)};
    CR_TRY(cr_search_run(&self->search, parameters, progress, self->report));
    // This sets the model to the pass's result, and makes that its last row of the history.
    CR_TRY(evaluate(self, parameters, &(double){0}, self->report));
  }
  return CR_OK;
}

static cr_status check_convergence(solver *self) {
  cr_registration *result = self->result;
  CR_TRY(cr_level_open(&self->level, CHECK_RESOLUTION, 0, CR_GRADIENT_CORRELATION, self->report));
  size_t worst = 0, i = 0;
  for (size_t view = 0; view < self->level.count; view++)
    worst = self->level.pairs[view].similarity < self->level.pairs[worst].similarity ? view : worst;
  result->correlation = self->level.pairs[worst].similarity;
  while (i < self->search.count &&
         !(self->limits[i] > 0 && fabs(self->stages[CURRENT][i]) > NEAR_BOUND * self->limits[i]))
    i++;
  cr_report bound = {0}, poor = {0}, all = {0};
  if (i < CR_POSE_PARAMETERS)
    cr_report_write(&bound, " It ended on the bound Maximum%s, in %c.",
                    i < 3 ? "Translation" : "Rotation", "xyz"[i % 3]);
  else if (i < self->search.count)
    cr_report_write(&bound, " It ended on the bound MaximumWeight, in mode %zu.",
                    i + 1 - CR_POSE_PARAMETERS);
  if (result->correlation < self->min_correlation)
    cr_report_write(&poor,
                    " In view %zu the gradients correlate by %.2f, less than MinimumCorrelation: "
                    "check the initial pose, the geometry, the flips and the polarity.",
                    worst, result->correlation);
  cr_report_write(&all, "%s%s%s",
                  self->search.converged ? "" : " The last level used up MaximumEvaluations.",
                  bound.message, poor.message);
  (void)snprintf(result->warning, sizeof result->warning, "%.399s", all.message + 1);
  result->converged = !*result->warning;
  return CR_OK;
}

// The final match comes first, and sets the contrast of the others.
static cr_status paint_overlays(solver *self) {
  const int *size = self->result->overlay_resolution;
  const size_t views = self->level.count, bytes = 3 * (size_t)size[0] * (size_t)size[1];
  for (size_t i = 0; i < 3 * views; i++) {
    const size_t stage = CURRENT - i / views, view = i % views;
    CR_TRY(cr_report_progress(self->caller,
                              SEARCH_SHARE + (1 - SEARCH_SHARE) * (double)i / 3 / (double)views));
    CR_TRY(cr_moving_model_set(&self->model, self->stages[stage], self->report));
    CR_TRY(cr_fixed_image_overlay(&self->level.images[view], &self->model, size[0],
                                  self->result->overlays[stage] + view * bytes, self->report));
  }
  return CR_OK;
}

static cr_status run(solver *self) {
  cr_registration *result = self->result;
  const size_t end = CR_POSE_PARAMETERS + result->searched_modes;
  const double rigid_share = result->searched_modes ? 4 / (4 + (double)end) : SEARCH_SHARE;
  CR_TRY(run_stage(self, 0, rigid_share));
  memcpy(self->stages[RIGID], self->stages[CURRENT], self->search.count * sizeof(double));
  self->deforms = result->searched_modes > 0;
  for (size_t i = CR_POSE_PARAMETERS; i < end; i++)
    self->limits[i] = self->max_weight;
  if (self->deforms)
    CR_TRY(run_stage(self, rigid_share, SEARCH_SHARE));
  cr_pose_to_matrix(&self->model.pose, result->transform);
  memcpy(result->weights, self->model.weights, result->weight_count * sizeof(double));
  CR_TRY(check_convergence(self));
  return self->options.overlays ? paint_overlays(self) : CR_OK;
}

cr_status cr_registration_run(const cr_model *model, const cr_target *targets, size_t count,
                              const cr_registration_options *options, cr_registration *result,
                              cr_report *report) {
  CR_TRY(CR_CLEAR_RESULT(result, cr_registration, report));
  cr_report quiet = {.message = "Cancelled."};
  solver self = {result, report, &quiet, .level = {&self.model}};
  cr_status status = prepare_model(&self, model, options);
  CR_THEN(status, prepare_targets(&self, targets, count));
  CR_THEN(status, run(&self));
  cr_level_release(&self.level);
  cr_moving_model_release(&self.model);
  for (size_t view = 0; view < self.level.count; view++)
    free(self.level.images[view].pixels);
  CR_FREE(self.level.images, self.stages[INITIAL]);
  if (status == CR_OK)
    return CR_OK;
  cr_registration_release(result);
  return CR_FAIL(report, status, "%s", quiet.message);
}

void cr_registration_release(cr_registration *result) {
  if (!result)
    return;
  CR_FREE(result->weights, result->history);
  for (int stage = INITIAL; stage <= CURRENT; stage++)
    free(result->overlays[stage]);
  *result = (cr_registration){result->size};
}
