#include "Inverse/Registration/registration.h"

#include "Common/memory.h"
#include "Common/report.h"
#include "Common/vector.h"
#include "Inverse/Registration/fixed_image.h"
#include "Inverse/Registration/optimizer.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

// What can be refused before a registration starts.

static cr_status check_range(double value, double low, double high, const char *name,
                             cr_report *report) {
  if (value >= low && value <= high)
    return CR_OK;
  return CR_FAIL(report, CR_BAD_INPUT, "%s must lie between %g and %g, not %g.", name, low, high,
                 value);
}

// `searched` of the model's `modes` are searched.
static cr_status check_options(const cr_registration_options *options, size_t modes,
                               size_t searched, cr_report *report) {
  CR_TRY(check_range(options->metric, 0, CR_GRADIENT_CORRELATION, "Metric", report));
  CR_TRY(check_range(options->polarity, 0, CR_DENSE_IS_DARK, "Polarity", report));
  for (int k = 0; k < 3; k++) {
    CR_TRY(check_range(options->reach[k], 0, CR_MAX_COORDINATE, "MaximumTranslation", report));
    CR_TRY(check_range(options->reach[3 + k], 0, 180, "MaximumRotation", report));
  }
  CR_TRY(check_range((double)searched, 0, CR_MAX_SEARCHED_MODES, "NumberOfModes", report));
  CR_TRY(check_range(options->most_weight, 0, 100, "MaximumWeight", report));
  CR_TRY(check_range(options->shape_penalty, 0, 10, "ShapePenalty", report));
  CR_TRY(check_range(options->resolution, 16, CR_MAX_RESOLUTION, "WorkingResolution", report));
  CR_TRY(check_range(options->levels, 1, CR_MAX_LEVELS, "NumberOfLevels", report));
  CR_TRY(check_range(options->most_evaluations, 1, INT_MAX, "MaximumEvaluations", report));
  CR_TRY(check_range(options->least_correlation, -1, 1, "MinimumCorrelation", report));
  for (size_t k = 0; k < options->weight_count; k++) {
    const double most = k < searched ? options->most_weight : 100;
    if (options->weights[k] != 0 && k >= modes)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "InitialWeights has a weight for mode %zu, but the model has %zu modes.",
                     k + 1, modes);
    CR_TRY(check_range(options->weights[k], -most, most, "Each of InitialWeights", report));
  }
  return CR_OK;
}

// The course of a registration: the pose from coarse to fine, then the pose and the shape likewise.
// After O. Sadowsky, J. D. Cohen and R. H. Taylor, "Projected tetrahedra revisited", 2006.

// In pixels of the level.
#define WIDE_STEP 1.0
#define FIRST_STEP 0.3
#define ROUGH_STEP 0.05
#define FINAL_STEP 0.02

// Holds a motion that no view shows at its start, and is too weak to move any other.
#define POSE_PENALTY 1e-3
#define NEAR_BOUND 0.99
#define SEARCH_SHARE 0.95 // of the progress

// A match is judged at about this many pixels across, where noise has averaged out.
enum { JUDGING_RESOLUTION = 64 };

typedef struct {
  const cr_registration_options *options;
  cr_registration *result;
  cr_report *caller; // for progress; calls that would report their own get a report without it
  cr_moving_model moving_model;
  cr_fixed_image *fixed_images;
  size_t view_count, count; // count: of parameters
  double *parameters, *initial, *rigid, *reach, *low, *high, *axes, *similarities;
  size_t history_capacity;
  bool converged;

  // Of the pass that is under way.
  cr_pyramid_level level;
  bool deforms;
  int level_number;
  double from, to, evaluations, expected_evaluations;
} registrar;

static size_t least_of(size_t a, size_t b) {
  return a < b ? a : b;
}

static cr_status record(registrar *self, const double *parameters, double similarity, double cost,
                        cr_report *report) {
  cr_registration *result = self->result;
  const size_t shown = CR_POSE_PARAMETERS + result->searched_modes;
  const size_t width = CR_STEP_PARAMETERS + shown;
  CR_TRY(CR_RESERVE(result->history, self->history_capacity, (result->step_count + 1) * width,
                    report));
  double *row = result->history + result->step_count++ * width;
  row[CR_STEP_DEFORMS] = self->deforms;
  row[CR_STEP_LEVEL] = self->level_number;
  row[CR_STEP_SIMILARITY] = result->similarity = similarity;
  row[CR_STEP_COST] = cost;
  memcpy(row + CR_STEP_PARAMETERS, parameters, shown * sizeof *row);
  const double done = 1 - 0.8 * exp(-++self->evaluations / self->expected_evaluations);
  return cr_report_progress(self->caller, self->from + done * (self->to - self->from));
}

// The misfit is the share of a target that the model leaves unexplained. Its logarithm is a
// likelihood, so the weights' prior is a factor: it counts for less the better the model can fit.
static cr_status evaluate(void *context, const double *parameters, double *cost,
                          cr_report *report) {
  registrar *self = context;
  const cr_registration_options *options = self->options;
  CR_TRY(cr_level_render(&self->level, parameters, self->similarities, report));
  double similarity = 0, misfit = 1e-12, exponent = 0;
  for (size_t view = 0; view < self->view_count; view++) {
    const double own = self->similarities[view], share = 1 / (double)self->view_count;
    similarity += share * own;
    misfit += share * (options->metric == CR_MUTUAL_INFORMATION ? exp(-2 * own) : 1 - own);
  }
  for (size_t i = 0; i < CR_POSE_PARAMETERS + self->result->searched_modes; i++)
    if (i >= CR_POSE_PARAMETERS)
      exponent += options->shape_penalty * pow(parameters[i], 2);
    else if (self->reach[i] > 0)
      exponent += POSE_PENALTY * pow(parameters[i] / self->reach[i], 2);
  *cost = misfit * exp(cr_min(exponent, 100));
  return record(self, parameters, similarity, *cost, report);
}

static cr_status open_level(registrar *self, int resolution, int number, cr_metric metric,
                            cr_report *report) {
  cr_level_release(&self->level);
  CR_TRY(cr_moving_model_set(&self->moving_model, self->parameters, report));
  return cr_level_init(&self->level, &self->moving_model, self->fixed_images, self->view_count,
                       resolution, number, metric, report);
}

static cr_status run_pass(registrar *self, bool first, bool last, cr_report *report) {
  const cr_registration_options *options = self->options;
  CR_TRY(open_level(self, options->resolution, self->level_number, options->metric, report));
  cr_search search = {self->count,
                      self->low,
                      self->high,
                      .axes = self->axes,
                      .first_step = first ? WIDE_STEP : FIRST_STEP,
                      .last_step = last ? FINAL_STEP : ROUGH_STEP,
                      .most_evaluations = options->most_evaluations,
                      .cost = evaluate,
                      .context = self};
  cr_loop progress = {self->caller, self->from, self->from + 0.2 * (self->to - self->from)};
  CR_TRY(cr_axes_find(&self->level, self->parameters, self->reach, self->count, self->axes,
                      &search.axis_count, &progress, report));
  self->evaluations = 0;
  self->expected_evaluations = 4 * (double)search.axis_count + 1;
  CR_TRY(cr_search_run(&search, self->parameters, &self->converged, report));
  // A pass's last row of the history is its result.
  double cost;
  return evaluate(self, self->parameters, &cost, report);
}

// The coarsest level that differs from the next in any view.
static int find_top_level(const registrar *self) {
  const int resolution = self->options->resolution;
  for (int level = self->options->levels - 1; level > 0; level--)
    for (size_t view = 0; view < self->view_count; view++)
      if (cr_fixed_image_factor(&self->fixed_images[view], resolution, level) !=
          cr_fixed_image_factor(&self->fixed_images[view], resolution, level - 1))
        return level;
  return 0;
}

static cr_status run_stage(registrar *self, double from, double to, cr_report *report) {
  // A single level is run twice, since its intensity maps were fitted before the model had moved.
  const int top = find_top_level(self), passes = top ? top + 1 : 2;
  for (int pass = 0; pass < passes; pass++) {
    self->level_number = top ? top - pass : 0;
    self->from = from + (to - from) * pass / passes;
    self->to = from + (to - from) * (pass + 1) / passes;
    CR_TRY(run_pass(self, pass == 0, pass + 1 == passes, report));
  }
  return CR_OK;
}

static void free_parameter(registrar *self, size_t i, double reach) {
  self->reach[i] = self->high[i] = reach;
  self->low[i] = -reach;
}

static cr_status prepare(registrar *self, const cr_model *model, const cr_target *targets,
                         cr_report *report) {
  const cr_registration_options *options = self->options;
  cr_registration *result = self->result;
  const size_t modes = model->part ? model->modes.count : 0, views = self->view_count;
  const size_t searched = result->searched_modes = least_of(options->searched_modes, modes);
  const size_t given = least_of(options->weight_count, modes);
  CR_TRY(check_options(options, modes, searched, report));
  if (views == 0)
    return CR_FAIL(report, CR_BAD_INPUT, "There are no targets.");
  result->weight_count = searched > given ? searched : given;
  CR_TRY(cr_moving_model_init(&self->moving_model, model, options->transform, result->weight_count,
                              report));
  CR_TRY(CR_ALLOCATE(self->fixed_images, views, report));
  for (size_t view = 0; view < views; view++)
    CR_TRY(cr_fixed_image_init(&self->fixed_images[view], &targets[view], view, &self->moving_model,
                               options, report));

  const size_t count = self->count = CR_POSE_PARAMETERS + result->weight_count;
  double **const lists[] = {&self->initial, &self->rigid, &self->reach,
                            &self->low,     &self->high,  &self->axes};
  const size_t list_count = sizeof lists / sizeof *lists;
  CR_TRY(CR_ALLOCATE(self->parameters, (list_count + count) * count, report));
  CR_TRY(CR_ALLOCATE(self->similarities, views, report));
  CR_TRY(CR_ALLOCATE(result->weights, result->weight_count, report));
  for (size_t i = 0; i < list_count; i++)
    *lists[i] = self->parameters + (i + 1) * count;
  for (size_t i = 0; i < CR_POSE_PARAMETERS; i++)
    free_parameter(self, i, options->reach[i]);
  for (size_t i = CR_POSE_PARAMETERS; i < CR_POSE_PARAMETERS + given; i++)
    self->parameters[i] = self->initial[i] = self->low[i] = self->high[i] =
        options->weights[i - CR_POSE_PARAMETERS];
  return CR_OK;
}

static void add_warning(cr_registration *result, const cr_report *warning) {
  const size_t length = strlen(result->warning);
  (void)snprintf(result->warning + length, sizeof result->warning - length, "%s%.200s",
                 length ? " " : "", warning->message);
}

static cr_status check_convergence(registrar *self, cr_report *report) {
  cr_registration *result = self->result;
  cr_report warning = {0};
  if (!self->converged) {
    cr_report_write(&warning, "The last level used up MaximumEvaluations.");
    add_warning(result, &warning);
  }
  for (size_t i = 0; i < self->count; i++)
    if (self->reach[i] > 0 && fabs(self->parameters[i]) > NEAR_BOUND * self->reach[i]) {
      if (i < CR_POSE_PARAMETERS)
        cr_report_write(&warning, "It ended on the bound Maximum%s, in %c.",
                        i < 3 ? "Translation" : "Rotation", "xyz"[i % 3]);
      else
        cr_report_write(&warning, "It ended on the bound MaximumWeight, in mode %zu.",
                        i + 1 - CR_POSE_PARAMETERS);
      add_warning(result, &warning);
      break;
    }
  CR_TRY(open_level(self, JUDGING_RESOLUTION, 0, CR_GRADIENT_CORRELATION, report));
  size_t worst = 0;
  for (size_t view = 0; view < self->view_count; view++) {
    self->similarities[view] = cr_image_pair_similarity(&self->level.image_pairs[view]);
    worst = self->similarities[view] < self->similarities[worst] ? view : worst;
  }
  result->correlation = self->similarities[worst];
  if (result->correlation < self->options->least_correlation) {
    cr_report_write(&warning,
                    "In view %zu the gradients correlate by %.2f, less than MinimumCorrelation: "
                    "check the initial pose, the geometry, the flips and the polarity.",
                    worst, result->correlation);
    add_warning(result, &warning);
  }
  return CR_OK;
}

// The final match comes first, and sets the contrast of the others.
static cr_status paint_overlays(registrar *self, const cr_overlays *overlays, cr_report *report) {
  uint8_t *const pictures[] = {overlays->after, overlays->rigid, overlays->before};
  const double *const parameters[] = {self->parameters, self->rigid, self->initial};
  const size_t views = self->view_count;
  const size_t bytes = 3 * (size_t)overlays->size[0] * (size_t)overlays->size[1];
  cr_contrast *contrasts = NULL;
  cr_status status = CR_ALLOCATE(contrasts, views, report);
  for (size_t i = 0; i < 3 * views && status == CR_OK; i++) {
    const size_t kind = i / views, view = i % views;
    if (!pictures[kind])
      continue;
    memset(pictures[kind] + view * bytes, 0, bytes);
    status = cr_report_progress(self->caller,
                                SEARCH_SHARE + (1 - SEARCH_SHARE) * (double)i / 3 / (double)views);
    if (status == CR_OK)
      status = cr_moving_model_set(&self->moving_model, parameters[kind], report);
    if (status == CR_OK)
      status = cr_overlay_paint(&self->moving_model, &self->fixed_images[view], &contrasts[view],
                                overlays->size[0], pictures[kind] + view * bytes, report);
  }
  free(contrasts);
  return status;
}

static cr_status run(registrar *self, const cr_overlays *overlays, cr_report *report) {
  cr_registration *result = self->result;
  const size_t end = CR_POSE_PARAMETERS + result->searched_modes;
  const double rigid_share = result->searched_modes ? 4 / (4 + (double)end) : SEARCH_SHARE;
  CR_TRY(run_stage(self, 0, rigid_share, report));
  memcpy(self->rigid, self->parameters, self->count * sizeof *self->rigid);
  self->deforms = result->searched_modes > 0;
  for (size_t i = CR_POSE_PARAMETERS; i < end; i++)
    free_parameter(self, i, self->options->most_weight);
  if (self->deforms)
    CR_TRY(run_stage(self, rigid_share, SEARCH_SHARE, report));
  cr_pose_to_matrix(&self->moving_model.pose, result->transform);
  memcpy(result->weights, self->parameters + CR_POSE_PARAMETERS,
         result->weight_count * sizeof *result->weights);
  CR_TRY(check_convergence(self, report));
  return overlays ? paint_overlays(self, overlays, report) : CR_OK;
}

cr_status cr_register(const cr_model *model, const cr_target *targets, size_t view_count,
                      const cr_registration_options *options, const cr_overlays *overlays,
                      cr_registration *result, cr_report *report) {
  *result = (cr_registration){0};
  registrar self = {options, result, report, .view_count = view_count};
  cr_report own = {.message = "Cancelled."};
  cr_status status = prepare(&self, model, targets, &own);
  if (status == CR_OK)
    status = run(&self, overlays, &own);
  cr_level_release(&self.level);
  cr_moving_model_release(&self.moving_model);
  free(self.fixed_images);
  free(self.parameters);
  free(self.similarities);
  if (status == CR_OK)
    return CR_OK;
  cr_registration_release(result);
  return CR_FAIL(report, status, "%s", own.message);
}

void cr_registration_release(cr_registration *result) {
  free(result->weights);
  free(result->history);
  *result = (cr_registration){0};
}
