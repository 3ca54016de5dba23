#include "Inverse/Registration/pyramid.h"

#include "Common/memory.h"
#include "Common/report.h"
#include "Common/vector.h"

#include <omp.h>
#include <string.h>

// Binomial, with a deviation of one pixel; zero lies beyond both ends.
static float smooth_at(const float *line, int place, int size, size_t stride) {
  static const float taps[5] = {1, 4, 6, 4, 1};
  float sum = 0;
  for (int k = place < 2 ? -place : -2; k <= 2 && place + k < size; k++)
    sum += taps[k + 2] * line[(size_t)(place + k) * stride];
  return sum;
}

static void smooth_run(const float *from, ptrdiff_t stride, int count, float *to) {
#pragma omp simd
  for (int i = 0; i < count; i++)
    to[i] = from[i - 2 * stride] + from[i + 2 * stride] +
            4 * (from[i - stride] + from[i + stride]) + 6 * from[i];
}

// In place, and by a factor of 256 too much.
static void smooth(const cr_plate *plate, float *image) {
  const int width = plate->view.size[0], height = plate->view.size[1];
  float *across = plate->work[1];
  for (size_t row = 0; row < plate->pixels; row += (size_t)width) {
    smooth_run(image + row + 2, 1, width - 4, across + row + 2);
    for (int x = 0; x < width; x += x == 1 ? width - 3 : 1)
      across[row + (size_t)x] = smooth_at(image + row, x, width, 1);
  }
  for (int y = 0; y < height; y++) {
    const size_t row = (size_t)y * (size_t)width;
    if (y >= 2 && y < height - 2)
      smooth_run(across + row, width, width, image + row);
    else
      for (int x = 0; x < width; x++)
        image[row + (size_t)x] = smooth_at(across + x, y, height, (size_t)width);
  }
}

// Spoils `image`.
static void find_features(const cr_plate *plate, float *image, float *features) {
  for (size_t i = 0; i < plate->pixels; i++)
    image[i] *= plate->presence[i];
  smooth(plate, image);
  for (size_t i = 0; i < plate->pixels; i++)
    image[i] /= plate->coverage[i];
  const int width = plate->view.size[0];
  for (size_t i = 0; i < plate->place_count; i++) {
    const float *at = image + plate->places[i];
    if (plate->metric == CR_GRADIENT_CORRELATION) {
      features[i] = at[1] - at[-1];
      features[plate->place_count + i] = at[width] - at[-width];
    } else {
      features[i] = *at;
    }
  }
}

// NaN unless half of the square counts.
static double average(const float *corner, size_t stride, int factor) {
  double sum = 0, count = 0;
  for (int y = 0; y < factor; y++, corner += stride)
    for (int x = 0; x < factor; x++)
      if (!isnan(corner[x])) {
        sum += corner[x];
        count++;
      }
  return 2 * count >= (double)factor * factor ? sum / count : NAN;
}

static void reduce(cr_plate *plate, const cr_target *target, cr_rectangle region, int factor) {
  const size_t stride = (size_t)target->view.size[0], width = (size_t)plate->view.size[0];
  const float *first = target->pixels + (size_t)region.y0 * stride + region.x0;
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < plate->pixels; i++) {
    const double value =
        average(first + (i / width * stride + i % width) * (size_t)factor, stride, factor);
    plate->target[i] = (float)value;
    plate->presence[i] = isnan(value) ? 0 : 1;
    low = cr_min(plate->target[i], low);
    high = cr_max(plate->target[i], high);
  }
  for (size_t i = 0; i < plate->pixels; i++)
    plate->target[i] =
        plate->presence[i] > 0 && high > low ? (float)((plate->target[i] - low) / (high - low)) : 0;
}

static void find_places(cr_plate *plate) {
  const int width = plate->view.size[0], height = plate->view.size[1];
  const int rim = plate->metric == CR_GRADIENT_CORRELATION;
  for (int y = rim; y < height - rim; y++)
    for (int x = rim; x < width - rim; x++) {
      const uint32_t place = (uint32_t)y * (uint32_t)width + (uint32_t)x;
      const float *at = plate->presence + place;
      if (*at * at[-rim] * at[rim] * at[-rim * width] * at[rim * width] > 0)
        plate->places[plate->place_count++] = place;
    }
  plate->feature_count = plate->place_count * (size_t)(1 + rim);
}

// A pixel of the plate is `factor` x `factor` of the target's `region`.
static cr_status init_plate(cr_plate *plate, const cr_target *target, cr_rectangle region,
                            int factor, cr_metric metric, cr_report *report) {
  *plate = (cr_plate){metric, target->view};
  cr_view *view = &plate->view;
  const int first[2] = {region.x0, region.y0}, last[2] = {region.x1, region.y1};
  for (int axis = 0; axis < 2; axis++) {
    view->size[axis] = (last[axis] - first[axis] + 1) / factor;
    view->centre[axis] = (view->centre[axis] - first[axis] - (factor - 1) / 2.0) / factor;
    for (int k = 0; k < 3; k++) {
      view->rows[axis][k] /= factor;
      view->metric[k][axis] *= factor;
    }
  }
  const size_t pixels = plate->pixels = (size_t)view->size[0] * (size_t)view->size[1];
  float **const singles[] = {&plate->presence, &plate->coverage, &plate->integrals, &plate->work[0],
                             &plate->work[1],  &plate->work[2],  &plate->fixed};
  const size_t count = sizeof singles / sizeof *singles;
  CR_TRY(CR_ALLOCATE(plate->target, (count + 4) * pixels, report));
  CR_TRY(CR_ALLOCATE(plate->places, pixels, report));
  for (size_t i = 0; i < count; i++)
    *singles[i] = plate->target + (i + 1) * pixels;
  plate->moving = plate->fixed + 2 * pixels;

  reduce(plate, target, region, factor);
  memcpy(plate->coverage, plate->presence, pixels * sizeof(float));
  smooth(plate, plate->coverage);
  for (size_t i = 0; i < pixels; i++)
    plate->coverage[i] = plate->coverage[i] > 0 ? plate->coverage[i] : 1;
  find_places(plate);
  memcpy(plate->work[0], plate->target, pixels * sizeof(float));
  find_features(plate, plate->work[0], plate->fixed);
  plate->fixed_spread = cr_spread_of(plate->fixed, plate->feature_count);
  return CR_OK;
}

static void release_plate(cr_plate *plate) {
  free(plate->target);
  free(plate->places);
  *plate = (cr_plate){0};
}

cr_status cr_plate_expose(cr_plate *plate, const cr_scene *scene, const cr_pose *pose,
                          cr_exposure exposure, cr_report *report) {
  const cr_view view = cr_pose_view(pose, &plate->view);
  return cr_radiograph_take(scene, &view, exposure, &(cr_radiograph){plate->integrals}, report);
}

void cr_plate_calibrate(cr_plate *plate, cr_tone *tone) {
  for (size_t i = 0; i < plate->place_count; i++) {
    plate->work[0][i] = plate->integrals[plate->places[i]];
    plate->work[1][i] = plate->target[plate->places[i]];
  }
  cr_tone_fit(tone, plate->work[0], plate->work[1], plate->place_count, plate->work[2]);
  cr_plate_develop(plate, *tone);
  plate->moving_spread = cr_spread_of(plate->moving, plate->feature_count);
}

void cr_plate_develop(cr_plate *plate, cr_tone tone) {
  cr_tone_apply(tone, plate->integrals, plate->pixels, plate->work[0]);
  find_features(plate, plate->work[0], plate->moving);
}

double cr_plate_similarity(const cr_plate *plate) {
  const size_t count = plate->place_count;
  if (plate->metric == CR_MUTUAL_INFORMATION)
    return cr_mutual_information(plate->fixed, plate->fixed_spread, plate->moving,
                                 plate->moving_spread, count);
  const double first = cr_correlation(plate->fixed, plate->moving, count);
  return plate->metric == CR_CROSS_CORRELATION
             ? first
             : (first + cr_correlation(plate->fixed + count, plate->moving + count, count)) / 2;
}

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
      release_plate(plate);
      CR_TRY(init_plate(plate, station->target, station->region, factor, metric, report));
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
    release_plate(&level->plates[view]);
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
