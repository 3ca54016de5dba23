#include "Inverse/Registration/figure.h"

#include "Common/arrays.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

cr_status cr_figure_init(cr_figure *figure, const cr_model *model, const double start[16],
                         size_t weight_count, cr_report *report) {
  *figure = (cr_figure){model, .weight_count = weight_count, .scene = model->scene};
  const cr_scene_summary summary = cr_scene_summarize(model->scene);
  const double largest = cr_max(-summary.range[0], summary.range[1]);
  if (summary.bands != 1)
    return CR_FAIL(report, CR_BAD_INPUT, "The model must have one band, not %d.", summary.bands);
  if (!summary.drawn_cells || !(largest > 1e-200))
    return CR_FAIL(report, CR_BAD_INPUT, "The model casts no shadow: it is empty, or all zero.");
  cr_bounds_centre(summary.bounds, figure->centre);
  figure->diagonal = cr_bounds_diagonal(summary.bounds);
  figure->exposure.scale = 1 / largest / figure->diagonal;
  CR_TRY(CR_ALLOCATE(figure->weights, weight_count, report));
  CR_TRY(CR_ALLOCATE(figure->points, 3 * model->modes.mean.tuples, report));
  // This checks the modes, before anything else reads them.
  if (model->modes.count)
    CR_TRY(cr_modes_combine(&model->modes, NULL, 0, figure->points, report));
  return cr_pose_from_matrix(&figure->start, start, report);
}

void cr_figure_release(cr_figure *figure) {
  free(figure->weights);
  free(figure->points);
  cr_scene_destroy(figure->deformed);
  *figure = (cr_figure){0};
}

static cr_status deform(cr_figure *figure, cr_report *report) {
  const cr_model *model = figure->model;
  CR_TRY(cr_modes_combine(&model->modes, figure->weights, figure->weight_count, figure->points,
                          report));
  cr_mesh mesh = *model->part->mesh;
  mesh.points = (cr_array){figure->points, CR_FLOAT64, mesh.points.tuples, 3};
  cr_part part = *model->part;
  part.mesh = &mesh;
  if (figure->deformed && cr_scene_follow(figure->deformed, &part, 1))
    return CR_OK;
  cr_scene_destroy(figure->deformed);
  const cr_status status =
      cr_scene_create(&figure->deformed, &part, 1, CR_DEFAULT_TOLERANCE, report);
  figure->scene = figure->deformed;
  return status;
}

cr_status cr_figure_set(cr_figure *figure, const double *parameters, cr_report *report) {
  figure->pose = cr_pose_advance(&figure->start, figure->centre, parameters);
  bool changed = false;
  for (size_t k = 0; k < figure->weight_count; k++) {
    changed |= figure->weights[k] != parameters[CR_POSE_PARAMETERS + k];
    figure->weights[k] = parameters[CR_POSE_PARAMETERS + k];
  }
  return changed ? deform(figure, report) : CR_OK;
}

double cr_figure_motion(const cr_figure *figure, size_t parameter) {
  if (parameter < CR_POSE_PARAMETERS)
    return parameter < 3 ? 1 : figure->diagonal / 5 * M_PI / 180;
  const cr_array *mode = &figure->model->modes.modes[parameter - CR_POSE_PARAMETERS];
  double squares = 0;
  for (size_t i = 0; i < 3 * mode->tuples; i++)
    squares += cr_array_get(mode, i) * cr_array_get(mode, i);
  return sqrt(squares / (double)mode->tuples);
}
