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
static void smooth(const cr_image_pair *image_pair, float *image) {
  const int width = image_pair->view.size[0], height = image_pair->view.size[1];
  float *across = image_pair->work[1];
  for (size_t row = 0; row < image_pair->pixels; row += (size_t)width) {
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
static void find_features(const cr_image_pair *image_pair, float *image, float *features) {
  for (size_t i = 0; i < image_pair->pixels; i++)
    image[i] *= image_pair->mask[i];
  smooth(image_pair, image);
  for (size_t i = 0; i < image_pair->pixels; i++)
    image[i] /= image_pair->smoothed_mask[i];
  const int width = image_pair->view.size[0];
  for (size_t i = 0; i < image_pair->place_count; i++) {
    const float *at = image + image_pair->places[i];
    if (image_pair->metric == CR_GRADIENT_CORRELATION) {
      features[i] = at[1] - at[-1];
      features[image_pair->place_count + i] = at[width] - at[-width];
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

static void reduce(cr_image_pair *image_pair, const cr_target *target, cr_rectangle region,
                   int factor) {
  const size_t stride = (size_t)target->view.size[0], width = (size_t)image_pair->view.size[0];
  const float *first = target->pixels + (size_t)region.y0 * stride + region.x0;
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < image_pair->pixels; i++) {
    const double value =
        average(first + (i / width * stride + i % width) * (size_t)factor, stride, factor);
    image_pair->target[i] = (float)value;
    image_pair->mask[i] = isnan(value) ? 0 : 1;
    low = cr_min(image_pair->target[i], low);
    high = cr_max(image_pair->target[i], high);
  }
  for (size_t i = 0; i < image_pair->pixels; i++)
    image_pair->target[i] = image_pair->mask[i] > 0 && high > low
                                ? (float)((image_pair->target[i] - low) / (high - low))
                                : 0;
}

static void find_places(cr_image_pair *image_pair) {
  const int width = image_pair->view.size[0], height = image_pair->view.size[1];
  const int rim = image_pair->metric == CR_GRADIENT_CORRELATION;
  for (int y = rim; y < height - rim; y++)
    for (int x = rim; x < width - rim; x++) {
      const uint32_t place = (uint32_t)y * (uint32_t)width + (uint32_t)x;
      const float *at = image_pair->mask + place;
      if (*at * at[-rim] * at[rim] * at[-rim * width] * at[rim * width] > 0)
        image_pair->places[image_pair->place_count++] = place;
    }
  image_pair->feature_count = image_pair->place_count * (size_t)(1 + rim);
}

// A pixel of the image pair is `factor` x `factor` of the target's `region`.
static cr_status init_image_pair(cr_image_pair *image_pair, const cr_target *target,
                                 cr_rectangle region, int factor, cr_metric metric,
                                 cr_report *report) {
  *image_pair = (cr_image_pair){metric, target->view};
  cr_view *view = &image_pair->view;
  const int first[2] = {region.x0, region.y0}, last[2] = {region.x1, region.y1};
  for (int axis = 0; axis < 2; axis++) {
    view->size[axis] = (last[axis] - first[axis] + 1) / factor;
    view->centre[axis] = (view->centre[axis] - first[axis] - (factor - 1) / 2.0) / factor;
    for (int k = 0; k < 3; k++) {
      view->rows[axis][k] /= factor;
      view->metric[k][axis] *= factor;
    }
  }
  const size_t pixels = image_pair->pixels = (size_t)view->size[0] * (size_t)view->size[1];
  float **const singles[] = {&image_pair->mask,      &image_pair->smoothed_mask,
                             &image_pair->integrals, &image_pair->work[0],
                             &image_pair->work[1],   &image_pair->work[2],
                             &image_pair->fixed};
  const size_t count = sizeof singles / sizeof *singles;
  CR_TRY(CR_ALLOCATE(image_pair->target, (count + 4) * pixels, report));
  CR_TRY(CR_ALLOCATE(image_pair->places, pixels, report));
  for (size_t i = 0; i < count; i++)
    *singles[i] = image_pair->target + (i + 1) * pixels;
  image_pair->moving = image_pair->fixed + 2 * pixels;

  reduce(image_pair, target, region, factor);
  memcpy(image_pair->smoothed_mask, image_pair->mask, pixels * sizeof(float));
  smooth(image_pair, image_pair->smoothed_mask);
  for (size_t i = 0; i < pixels; i++)
    image_pair->smoothed_mask[i] =
        image_pair->smoothed_mask[i] > 0 ? image_pair->smoothed_mask[i] : 1;
  find_places(image_pair);
  memcpy(image_pair->work[0], image_pair->target, pixels * sizeof(float));
  find_features(image_pair, image_pair->work[0], image_pair->fixed);
  image_pair->fixed_statistics =
      cr_image_statistics_of(image_pair->fixed, image_pair->feature_count);
  return CR_OK;
}

static void release_image_pair(cr_image_pair *image_pair) {
  free(image_pair->target);
  free(image_pair->places);
  *image_pair = (cr_image_pair){0};
}

cr_status cr_image_pair_render(cr_image_pair *image_pair, const cr_scene *scene,
                               const cr_pose *pose, cr_exposure exposure, cr_report *report) {
  const cr_view view = cr_pose_view(pose, &image_pair->view);
  return cr_radiograph_take(scene, &view, exposure, &(cr_radiograph){image_pair->integrals},
                            report);
}

void cr_image_pair_calibrate(cr_image_pair *image_pair, cr_intensity_map *intensity_map) {
  for (size_t i = 0; i < image_pair->place_count; i++) {
    image_pair->work[0][i] = image_pair->integrals[image_pair->places[i]];
    image_pair->work[1][i] = image_pair->target[image_pair->places[i]];
  }
  cr_intensity_map_fit(intensity_map, image_pair->work[0], image_pair->work[1],
                       image_pair->place_count, image_pair->work[2]);
  cr_image_pair_find_features(image_pair, *intensity_map);
  image_pair->moving_statistics =
      cr_image_statistics_of(image_pair->moving, image_pair->feature_count);
}

void cr_image_pair_find_features(cr_image_pair *image_pair, cr_intensity_map intensity_map) {
  cr_intensity_map_apply(intensity_map, image_pair->integrals, image_pair->pixels,
                         image_pair->work[0]);
  find_features(image_pair, image_pair->work[0], image_pair->moving);
}

double cr_image_pair_similarity(const cr_image_pair *image_pair) {
  const size_t count = image_pair->place_count;
  if (image_pair->metric == CR_MUTUAL_INFORMATION)
    return cr_mutual_information(image_pair->fixed, image_pair->fixed_statistics,
                                 image_pair->moving, image_pair->moving_statistics, count);
  const double first = cr_correlation(image_pair->fixed, image_pair->moving, count);
  return image_pair->metric == CR_CROSS_CORRELATION
             ? first
             : (first +
                cr_correlation(image_pair->fixed + count, image_pair->moving + count, count)) /
                   2;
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

cr_status cr_fixed_image_init(cr_fixed_image *fixed_image, const cr_target *target, size_t number,
                              const cr_moving_model *moving_model,
                              const cr_registration_options *options, cr_report *report) {
  CR_TRY(cr_resolution_check(target->view.size, report));
  const cr_rectangle counted = find_counted(target);
  if (shorter_side(counted) < CR_MIN_TARGET_SIDE)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "View %zu has fewer than %d x %d pixels that are finite and inside the mask.",
                   number, CR_MIN_TARGET_SIDE, CR_MIN_TARGET_SIDE);
  const cr_view view = cr_pose_view(&moving_model->start, &target->view);
  const cr_scene_summary summary = cr_scene_summarize(moving_model->model->scene);
  const cr_rectangle shadow = shadow_of(&view, summary.bounds, counted);
  if (shorter_side(shadow) < CR_MIN_TARGET_SIDE)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "At its initial pose the model's shadow misses view %zu, or its mask, or is "
                   "narrower than %d pixels. Check the geometry, its units and the initial pose.",
                   number, CR_MIN_TARGET_SIDE);

  const double radius = moving_model->diagonal / 2 + cr_norm(options->reach);
  double room[6], offset[3];
  for (int k = 0; k < 6; k++)
    room[k] = moving_model->centre[k / 2] + (k % 2 ? radius : -radius);
  cr_subtract(moving_model->centre, view.origin, offset);
  // A source inside the model must not make its pixels vanish.
  const double depth = cr_max(cr_dot(view.rows[2], offset), moving_model->diagonal / 4);
  double area = 1;
  for (int axis = 0; axis < 2; axis++)
    area *= cr_norm((double[3]){view.metric[0][axis], view.metric[1][axis], view.metric[2][axis]}) *
            (view.converges[axis] ? depth : 1);
  static const double signs[] = {[CR_DENSE_IS_BRIGHT] = 1, [CR_DENSE_IS_DARK] = -1};
  *fixed_image =
      (cr_fixed_image){target,
                       shadow_of(&view, room, counted),
                       sqrt((shadow.x1 - shadow.x0 + 1.0) * (shadow.y1 - shadow.y0 + 1.0)),
                       sqrt(area),
                       {signs[options->polarity]}};
  return CR_OK;
}

int cr_fixed_image_factor(const cr_fixed_image *fixed_image, int resolution, int level) {
  const int most = shorter_side(fixed_image->region) / CR_MIN_TARGET_SIDE;
  int factor = (int)cr_min(ceil(fixed_image->span / resolution), most);
  for (; level > 0 && 2 * factor <= cr_min(most, fixed_image->span / SMALLEST_SPAN); level--)
    factor *= 2;
  return factor;
}

typedef struct {
  const cr_pyramid_level *level;
  bool calibrates;
  double *similarities;
} showing;

static cr_status show_view(const void *context, size_t view, cr_report *report) {
  const showing *job = context;
  const cr_moving_model *moving_model = job->level->moving_model;
  cr_image_pair *image_pair = &job->level->image_pairs[view];
  cr_intensity_map *intensity_map = &job->level->fixed_images[view].intensity_map;
  CR_TRY(cr_image_pair_render(image_pair, moving_model->scene, &moving_model->pose,
                              moving_model->exposure, report));
  if (job->calibrates)
    cr_image_pair_calibrate(image_pair, intensity_map);
  else
    cr_image_pair_find_features(image_pair, *intensity_map);
  if (job->similarities)
    job->similarities[view] = cr_image_pair_similarity(image_pair);
  return CR_OK;
}

// A small radiograph cannot keep many threads busy, so they may take a view each.
static cr_status show_views(const showing *job, cr_report *report) {
  const size_t views = job->level->count, threads = (size_t)omp_get_max_threads();
  if (views > 1 && (views % threads == 0 || views >= 4 * threads ||
                    views * PIXELS_A_THREAD >= job->level->image_pairs->pixels))
    return cr_parallel_for(views, show_view, job, report);
  for (size_t view = 0; view < views; view++)
    CR_TRY(show_view(job, view, report));
  return CR_OK;
}

cr_status cr_level_init(cr_pyramid_level *level, cr_moving_model *moving_model,
                        cr_fixed_image *fixed_images, size_t count, int resolution, int number,
                        cr_metric metric, cr_report *report) {
  *level = (cr_pyramid_level){moving_model, fixed_images};
  CR_TRY(CR_ALLOCATE(level->image_pairs, count, report));
  level->count = count;
  for (size_t view = 0; view < count; view++) {
    const cr_fixed_image *fixed_image = &fixed_images[view];
    cr_image_pair *image_pair = &level->image_pairs[view];
    int factor = 0;
    // A thin or scattered mask may leave nothing of a coarse image pair.
    for (int coarse = cr_fixed_image_factor(fixed_image, resolution, number);
         coarse > 0 && image_pair->place_count < FEWEST_PLACES; coarse /= 2) {
      factor = coarse;
      release_image_pair(image_pair);
      CR_TRY(init_image_pair(image_pair, fixed_image->target, fixed_image->region, factor, metric,
                             report));
    }
    if (image_pair->place_count < FEWEST_PLACES || !(image_pair->fixed_statistics.deviation > 0))
      return CR_FAIL(report, CR_BAD_INPUT,
                     "View %zu shows nothing to match: it is blank, or its mask leaves too little.",
                     view);
    level->spacing += fixed_image->spacing * factor / (double)count;
  }
  return show_views(&(showing){level, true}, report);
}

void cr_level_release(cr_pyramid_level *level) {
  for (size_t view = 0; view < level->count; view++)
    release_image_pair(&level->image_pairs[view]);
  free(level->image_pairs);
  *level = (cr_pyramid_level){0};
}

cr_status cr_level_render(const cr_pyramid_level *level, const double *parameters,
                          double *similarities, cr_report *report) {
  CR_TRY(cr_moving_model_set(level->moving_model, parameters, report));
  showing job = {level};
  job.similarities = similarities;
  return show_views(&job, report);
}
