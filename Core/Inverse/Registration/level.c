#include "Inverse/Registration/level.h"

#include "Common/memory.h"
#include "Common/report.h"
#include "Common/vector.h"

#include <omp.h>

enum { SMALLEST_SPAN = 20, FEWEST_PLACES = 16, PIXELS_A_THREAD = 64 * 64 };

static int shorter_side(cr_rectangle r) {
  return 1 + (r.x1 - r.x0 < r.y1 - r.y0 ? r.x1 - r.x0 : r.y1 - r.y0);
}

static cr_rectangle find_counted(const cr_target *target) {
  const int *size = target->view.size;
  cr_rectangle r = {size[0], size[1], -1, -1};
  for (int y = 0; y < size[1]; y++)
    for (int x = 0; x < size[0]; x++)
      if (!isnan(target->pixels[(size_t)y * (size_t)size[0] + (size_t)x]))
        r = (cr_rectangle){x < r.x0 ? x : r.x0, y < r.y0 ? y : r.y0, x > r.x1 ? x : r.x1, y};
  return r;
}

static cr_rectangle shadow_of(const cr_view *view, const double bounds[6], cr_rectangle within) {
  double seen[6];
  cr_view_transform_bounds(view, bounds, seen);
  return cr_view_cover(view, seen, within);
}

cr_status cr_station_init(cr_station *station, const cr_target *target, size_t number,
                          const cr_figure *figure, const cr_registration_options *options,
                          cr_report *report) {
  CR_TRY(cr_resolution_check(target->view.size, report));
  const cr_rectangle counted = find_counted(target);
  if (shorter_side(counted) < CR_MIN_TARGET_SIDE)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "View %zu has fewer than %d x %d pixels that are finite and inside the mask.",
                   number, CR_MIN_TARGET_SIDE, CR_MIN_TARGET_SIDE);
  const cr_view view = cr_pose_view(&figure->start, &target->view);
  const cr_scene_summary summary = cr_scene_summarize(figure->model->scene);
  const cr_rectangle shadow = shadow_of(&view, summary.bounds, counted);
  if (shorter_side(shadow) < CR_MIN_TARGET_SIDE)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "At its initial pose the model's shadow misses view %zu, or its mask, or is "
                   "narrower than %d pixels. Check the geometry, its units and the initial pose.",
                   number, CR_MIN_TARGET_SIDE);

  const double radius = figure->diagonal / 2 + cr_norm(options->reach);
  double room[6], offset[3];
  for (int k = 0; k < 6; k++)
    room[k] = figure->centre[k / 2] + (k % 2 ? radius : -radius);
  cr_subtract(figure->centre, view.origin, offset);
  // A source inside the model must not make its pixels vanish.
  const double depth = cr_max(cr_dot(view.rows[2], offset), figure->diagonal / 4);
  double area = 1;
  for (int axis = 0; axis < 2; axis++)
    area *= cr_norm((double[3]){view.metric[0][axis], view.metric[1][axis], view.metric[2][axis]}) *
            (view.converges[axis] ? depth : 1);
  static const double signs[] = {[CR_DENSE_IS_BRIGHT] = 1, [CR_DENSE_IS_DARK] = -1};
  *station = (cr_station){target,
                          shadow_of(&view, room, counted),
                          sqrt((shadow.x1 - shadow.x0 + 1.0) * (shadow.y1 - shadow.y0 + 1.0)),
                          sqrt(area),
                          {signs[options->polarity]}};
  return CR_OK;
}

int cr_station_factor(const cr_station *station, int resolution, int level) {
  const int most = shorter_side(station->region) / CR_MIN_TARGET_SIDE;
  int factor = (int)cr_min(ceil(station->span / resolution), most);
  for (; level > 0 && 2 * factor <= cr_min(most, station->span / SMALLEST_SPAN); level--)
    factor *= 2;
  return factor;
}

typedef struct {
  const cr_level *level;
  bool calibrates;
  double *similarities;
} showing;

static cr_status show_view(const void *context, size_t view, cr_report *report) {
  const showing *job = context;
  const cr_figure *figure = job->level->figure;
  cr_plate *plate = &job->level->plates[view];
  cr_tone *tone = &job->level->stations[view].tone;
  CR_TRY(cr_plate_expose(plate, figure->scene, &figure->pose, figure->exposure, report));
  if (job->calibrates)
    cr_plate_calibrate(plate, tone);
  else
    cr_plate_develop(plate, *tone);
  if (job->similarities)
    job->similarities[view] = cr_plate_similarity(plate);
  return CR_OK;
}

// A small radiograph cannot keep many threads busy, so they may take a view each.
static cr_status show_views(const showing *job, cr_report *report) {
  const size_t views = job->level->count, threads = (size_t)omp_get_max_threads();
  if (views > 1 && (views % threads == 0 || views >= 4 * threads ||
                    views * PIXELS_A_THREAD >= job->level->plates->pixels))
    return cr_parallel_for(views, show_view, job, report);
  for (size_t view = 0; view < views; view++)
    CR_TRY(show_view(job, view, report));
  return CR_OK;
}

cr_status cr_level_init(cr_level *level, cr_figure *figure, cr_station *stations, size_t count,
                        int resolution, int number, cr_metric metric, cr_report *report) {
  *level = (cr_level){figure, stations};
  CR_TRY(CR_ALLOCATE(level->plates, count, report));
  level->count = count;
  for (size_t view = 0; view < count; view++) {
    const cr_station *station = &stations[view];
    cr_plate *plate = &level->plates[view];
    int factor = 0;
    // A thin or scattered mask may leave nothing of a coarse plate.
    for (int coarse = cr_station_factor(station, resolution, number);
         coarse > 0 && plate->place_count < FEWEST_PLACES; coarse /= 2) {
      factor = coarse;
      cr_plate_release(plate);
      CR_TRY(cr_plate_init(plate, station->target, station->region, factor, metric, report));
    }
    if (plate->place_count < FEWEST_PLACES || !(plate->fixed_spread.deviation > 0))
      return CR_FAIL(report, CR_BAD_INPUT,
                     "View %zu shows nothing to match: it is blank, or its mask leaves too little.",
                     view);
    level->pitch += station->pitch * factor / (double)count;
  }
  return show_views(&(showing){level, true}, report);
}

void cr_level_release(cr_level *level) {
  for (size_t view = 0; view < level->count; view++)
    cr_plate_release(&level->plates[view]);
  free(level->plates);
  *level = (cr_level){0};
}

cr_status cr_level_show(const cr_level *level, const double *parameters, double *similarities,
                        cr_report *report) {
  CR_TRY(cr_figure_set(level->figure, parameters, report));
  showing job = {level};
  job.similarities = similarities;
  return show_views(&job, report);
}
