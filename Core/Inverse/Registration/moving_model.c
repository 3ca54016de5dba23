#include "Inverse/Registration/moving_model.h"

#include "Common/arrays.h"
#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Inverse/Atlas/atlas_instance.h"
#include "Scene/prepared.h"

#include <string.h>

#define ROUNDING 1e-3

// Takes up the rounding of a matrix that was written as text, and refuses one that is not rigid.
static cr_status pose_from_matrix(cr_pose *pose, const double matrix[16], cr_report *report) {
  double(*rows)[3] = pose->rotation;
  for (int i = 0; i < 3; i++) {
    memcpy(rows[i], matrix + 4 * i, sizeof rows[i]);
    pose->shift[i] = matrix[4 * i + 3];
  }
  cr_normalize(rows[0]);
  cr_cross(rows[0], rows[1], rows[2]);
  cr_normalize(rows[2]);
  cr_cross(rows[2], rows[0], rows[1]);
  double rigid[16];
  cr_pose_to_matrix(pose, rigid);
  bool fits = cr_norm(rows[1]) > 0.5 && cr_norm(pose->shift) <= CR_MAX_COORDINATE;
  for (int k = 0; k < 16; k++)
    fits = fits && fabs(rigid[k] - matrix[k]) < ROUNDING;
  if (!fits)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "InitialTransform must be a rotation and a translation, as 4 x 4 by rows: it "
                   "may not scale, shear or mirror.");
  return CR_OK;
}

void cr_pose_to_matrix(const cr_pose *pose, double matrix[16]) {
  for (int i = 0; i < 3; i++) {
    memcpy(matrix + 4 * i, pose->rotation[i], sizeof pose->rotation[i]);
    matrix[4 * i + 3] = pose->shift[i];
    matrix[12 + i] = 0;
  }
  matrix[15] = 1;
}

static void apply(const cr_pose *pose, const double point[3], double moved[3]) {
  for (int i = 0; i < 3; i++)
    moved[i] = cr_dot(pose->rotation[i], point) + pose->shift[i];
}

// Rodrigues's formula.
static void find_rotation(const double degrees[3], double rotation[3][3]) {
  double axis[3] = {degrees[0], degrees[1], degrees[2]};
  const double angle = cr_normalize(axis) * M_PI / 180, sine = sin(angle), cosine = cos(angle);
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    rotation[i][i] = (1 - cosine) * axis[i] * axis[i] + cosine;
    rotation[i][j] = (1 - cosine) * axis[i] * axis[j] - sine * axis[k];
    rotation[j][i] = (1 - cosine) * axis[i] * axis[j] + sine * axis[k];
  }
}

// `pose`, followed by the parameters' motion about where it takes `pivot`.
static cr_pose advance(const cr_pose *pose, const double pivot[3],
                       const double parameters[CR_POSE_PARAMETERS]) {
  double turn[3][3], place[3];
  find_rotation(parameters + 3, turn);
  apply(pose, pivot, place);
  cr_pose next;
  cr_matrix_multiply(turn[0], pose->rotation[0], 3, 3, 3, next.rotation[0]);
  for (int i = 0; i < 3; i++)
    next.shift[i] = place[i] + parameters[i] - cr_dot(next.rotation[i], pivot);
  return next;
}

cr_view cr_pose_view(const cr_pose *pose, const cr_view *view) {
  cr_view moved = *view;
  double offset[3];
  cr_subtract(view->origin, pose->shift, offset);
  cr_matrix_multiply(offset, pose->rotation[0], 1, 3, 3, moved.origin);
  // The metric stays: lengths are still measured where the targets were taken.
  cr_matrix_multiply(view->rows[0], pose->rotation[0], 3, 3, 3, moved.rows[0]);
  return moved;
}

static cr_status find_start(cr_moving_model *self, const cr_registration_options *options,
                            cr_report *report) {
  const double *angles = options->rotation, *shift = options->translation;
  if (!cr_all_finite(angles, 3) || !(cr_norm(shift) <= CR_MAX_COORDINATE))
    return CR_FAIL(report, CR_BAD_INPUT, "InitialRotation and InitialTranslation must be finite.");
  double matrix[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
  CR_TRY(pose_from_matrix(&self->pose, options->transform ? options->transform : matrix, report));
  const double motions[3][CR_POSE_PARAMETERS] = {
      {[4] = angles[1]}, {[3] = angles[0]}, {shift[0], shift[1], shift[2], [5] = angles[2]}};
  for (int k = 0; k < 3; k++)
    self->pose = advance(&self->pose, self->centre, motions[k]);
  cr_bounds_clear(self->start_bounds);
  for (int corner = 0; corner < 8; corner++) {
    double point[3], place[3];
    cr_bounds_corner(self->bounds, corner, point);
    apply(&self->pose, point, place);
    cr_bounds_add(self->start_bounds, place);
  }
  cr_pose_to_matrix(&self->pose, matrix);
  return pose_from_matrix(&self->start, matrix, report);
}

cr_status cr_moving_model_init(cr_moving_model *self, const cr_model *model,
                               const cr_registration_options *options, size_t weight_count,
                               cr_report *report) {
  *self = (cr_moving_model){*model, .weight_count = weight_count, .scene = model->scene};
  const cr_scene_summary summary =
      model->scene ? cr_scene_summarize(model->scene) : (cr_scene_summary){0};
  const double largest = cr_max(-summary.range[0], summary.range[1]);
  if (summary.bands > 1)
    return CR_FAIL(report, CR_BAD_INPUT, "The model must have one band, not %d.", summary.bands);
  if (!summary.drawn_cells || !(largest > 1e-200))
    return CR_FAIL(report, CR_BAD_INPUT, "The model casts no shadow: it is empty, or all zero.");
  memcpy(self->bounds, summary.bounds, sizeof self->bounds);
  cr_bounds_centre(summary.bounds, self->centre);
  self->diagonal = cr_bounds_diagonal(summary.bounds);
  self->exposure.scale = 1 / largest / self->diagonal;
  CR_TRY(CR_ALLOCATE(self->weights, weight_count, report));
  CR_TRY(
      CR_ALLOCATE(self->points, weight_count ? 3 * model->atlas->mean.points.tuples : 0, report));
  return find_start(self, options, report);
}

void cr_moving_model_release(cr_moving_model *self) {
  CR_FREE(self->weights, self->points);
  cr_scene_destroy(self->deformed);
}

static cr_status deform(cr_moving_model *self, cr_report *report) {
  const cr_atlas *atlas = self->given.atlas;
  cr_mesh mesh = atlas->mean;
  CR_TRY(cr_modes_combine(&mesh.points, atlas->modes, atlas->mode_count, self->weights,
                          self->weight_count, self->points, report));
  mesh.points = (cr_array){self->points, CR_FLOAT64, mesh.points.tuples, 3};
  const cr_part part = {&mesh, .attenuation = self->given.density};
  if (self->deformed && cr_scene_follow(self->deformed, &part, 1))
    return CR_OK;
  cr_scene_destroy(self->deformed);
  const cr_status status = cr_scene_create(&self->deformed, &part, 1, CR_DEFAULT_TOLERANCE, report);
  self->scene = self->deformed;
  return status;
}

cr_status cr_moving_model_set(cr_moving_model *self, const double *parameters, cr_report *report) {
  self->pose = advance(&self->start, self->centre, parameters);
  bool changed = false;
  for (size_t k = 0; k < self->weight_count; k++) {
    changed |= self->weights[k] != parameters[CR_POSE_PARAMETERS + k];
    self->weights[k] = parameters[CR_POSE_PARAMETERS + k];
  }
  return changed ? deform(self, report) : CR_OK;
}

double cr_moving_model_motion(const cr_moving_model *self, size_t parameter) {
  // A solid ball's points lie about a fifth of its box's diagonal from an axis.
  if (parameter < CR_POSE_PARAMETERS)
    return parameter < 3 ? 1 : self->diagonal / 5 * M_PI / 180;
  const cr_array *mode = &self->given.atlas->modes[parameter - CR_POSE_PARAMETERS];
  double squares = 0;
  for (size_t i = 0; i < 3 * mode->tuples; i++)
    squares += cr_array_get(mode, i) * cr_array_get(mode, i);
  return sqrt(squares / (double)mode->tuples);
}
