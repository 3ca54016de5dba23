#include "Inverse/Registration/pyramid.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <omp.h>
#include <string.h>

enum { FEWEST_PLACES = 16, PIXELS_A_THREAD = 64 * 64 };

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
static void smooth(const cr_image_pair *pair, float *image) {
  const int width = pair->view.size[0], height = pair->view.size[1];
  float *across = pair->work[1];
  for (size_t row = 0; row < pair->pixels; row += (size_t)width) {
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

// Of the image in work[0]. Dividing by the smoothed mask keeps what is masked from darkening its
// neighbours: H. Knutsson and C.-F. Westin, "Normalized and differential convolution", 1993.
static void find_features(const cr_image_pair *pair, bool slopes, float *features) {
  float *image = pair->work[0];
  for (size_t i = 0; i < pair->pixels; i++)
    image[i] *= pair->mask[i];
  smooth(pair, image);
  for (size_t i = 0; i < pair->pixels; i++)
    image[i] /= pair->smoothed_mask[i];
  const int width = pair->view.size[0];
  for (size_t i = 0; i < pair->place_count; i++) {
    const float *at = image + pair->places[i];
    if (slopes) {
      features[i] = at[1] - at[-1];
      features[pair->place_count + i] = at[width] - at[-width];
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

static void reduce(cr_image_pair *pair, const cr_fixed_image *image, int factor) {
  const size_t stride = (size_t)image->view.size[0], width = (size_t)pair->view.size[0];
  const float *first = image->pixels + (size_t)image->region.y0 * stride + image->region.x0;
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < pair->pixels; i++) {
    const double value =
        average(first + (i / width * stride + i % width) * (size_t)factor, stride, factor);
    pair->target[i] = (float)value;
    pair->mask[i] = isnan(value) ? 0 : 1;
    low = cr_min(pair->target[i], low);
    high = cr_max(pair->target[i], high);
  }
  for (size_t i = 0; i < pair->pixels; i++)
    pair->target[i] =
        pair->mask[i] > 0 && high > low ? (float)((pair->target[i] - low) / (high - low)) : 0;
}

// A place needs its neighbours up to `rim` pixels away.
static void find_places(cr_image_pair *pair, int rim) {
  const int width = pair->view.size[0], height = pair->view.size[1];
  for (int y = rim; y < height - rim; y++)
    for (int x = rim; x < width - rim; x++) {
      const uint32_t place = (uint32_t)y * (uint32_t)width + (uint32_t)x;
      const float *at = pair->mask + place;
      if (*at * at[-rim] * at[rim] * at[-rim * width] * at[rim * width] > 0)
        pair->places[pair->place_count++] = place;
    }
}

// A pixel of the pair is `factor` x `factor` of the image's region.
static cr_status reset_pair(cr_image_pair *pair, const cr_fixed_image *image, int factor,
                            bool slopes, cr_report *report) {
  CR_FREE(pair->target, pair->places);
  *pair = (cr_image_pair){image->view};
  const cr_rectangle region = image->region;
  cr_view *view = &pair->view;
  const int first[2] = {region.x0, region.y0}, last[2] = {region.x1, region.y1};
  for (int axis = 0; axis < 2; axis++) {
    view->size[axis] = (last[axis] - first[axis] + 1) / factor;
    view->centre[axis] = (view->centre[axis] - first[axis] - (factor - 1) / 2.0) / factor;
    for (int k = 0; k < 3; k++) {
      view->rows[axis][k] /= factor;
      view->metric[k][axis] *= factor;
    }
  }
  const size_t pixels = pair->pixels = (size_t)view->size[0] * (size_t)view->size[1];
  // Seven images, and two lists of features that may each be twice as long.
  CR_TRY(CR_ALLOCATE(pair->target, 11 * pixels, report));
  CR_TRY(CR_ALLOCATE(pair->places, pixels, report));
  pair->mask = pair->target + pixels;
  pair->smoothed_mask = pair->mask + pixels;
  pair->integrals = pair->smoothed_mask + pixels;
  for (size_t i = 0; i < 3; i++)
    pair->work[i] = pair->integrals + (1 + i) * pixels;
  float *fixed_values = pair->work[2] + pixels;
  pair->moving_values = fixed_values + 2 * pixels;

  reduce(pair, image, factor);
  smooth(pair, memcpy(pair->smoothed_mask, pair->mask, pixels * sizeof(float)));
  for (size_t i = 0; i < pixels; i++)
    pair->smoothed_mask[i] = pair->smoothed_mask[i] > 0 ? pair->smoothed_mask[i] : 1;
  find_places(pair, slopes);
  memcpy(pair->work[0], pair->target, pixels * sizeof(float));
  find_features(pair, slopes, fixed_values);
  pair->fixed = cr_features_of(fixed_values, pair->place_count * (slopes ? 2 : 1));
  return CR_OK;
}

typedef struct {
  const cr_pyramid_level *level;
  bool calibrates, compares;
} render_job;

static cr_status render_view(const void *context, size_t number, cr_report *report) {
  const render_job *job = context;
  const cr_moving_model *model = job->level->model;
  cr_image_pair *pair = &job->level->pairs[number];
  cr_intensity_map *map = &job->level->images[number].map;
  const cr_view view = cr_pose_view(&model->pose, &pair->view);
  CR_TRY(cr_radiograph_take(model->scene, &view, model->exposure, &(cr_radiograph){pair->integrals},
                            report));
  if (job->calibrates) {
    for (size_t i = 0; i < pair->place_count; i++) {
      pair->work[0][i] = pair->integrals[pair->places[i]];
      pair->work[1][i] = pair->target[pair->places[i]];
    }
    cr_intensity_map_fit(map, pair->work[0], pair->work[1], pair->place_count, pair->work[2]);
  }
  cr_intensity_map_apply(*map, pair->integrals, pair->pixels, pair->work[0]);
  find_features(pair, job->level->metric->uses_slopes, pair->moving_values);
  if (job->calibrates)
    pair->moving = cr_features_of(pair->moving_values, pair->fixed.count);
  if (job->compares)
    pair->similarity = job->level->metric->similarity(&pair->fixed, &pair->moving);
  return CR_OK;
}

// A small radiograph cannot keep many threads busy, so they may take a view each.
static cr_status render_views(const render_job *job, cr_report *report) {
  const size_t views = job->level->count, threads = (size_t)omp_get_max_threads();
  if (views > 1 && (views % threads == 0 || views >= 4 * threads ||
                    views * PIXELS_A_THREAD >= job->level->pairs->pixels))
    return cr_parallel_for(views, render_view, job, report);
  for (size_t view = 0; view < views; view++)
    CR_TRY(render_view(job, view, report));
  return CR_OK;
}

cr_status cr_level_open(cr_pyramid_level *level, int resolution, int number, cr_metric metric,
                        cr_report *report) {
  cr_level_release(level);
  level->metric = &cr_metrics[metric];
  CR_TRY(CR_ALLOCATE(level->pairs, level->count, report));
  for (size_t view = 0; view < level->count; view++) {
    const cr_fixed_image *image = &level->images[view];
    cr_image_pair *pair = &level->pairs[view];
    int factor = 0;
    // A thin or scattered mask may leave nothing of a coarse pair.
    for (int coarse = cr_fixed_image_factor(image, resolution, number);
         coarse > 0 && pair->place_count < FEWEST_PLACES; coarse /= 2)
      CR_TRY(reset_pair(pair, image, factor = coarse, level->metric->uses_slopes, report));
    if (pair->place_count < FEWEST_PLACES || !(pair->fixed.deviation > 0))
      return CR_FAIL(report, CR_BAD_INPUT,
                     "View %zu shows nothing to match: it is blank, or its mask leaves too little.",
                     view);
    level->spacing += image->spacing * factor / (double)level->count;
  }
  return render_views(&(render_job){level, true, true}, report);
}

void cr_level_release(cr_pyramid_level *level) {
  for (size_t view = 0; view < level->count && level->pairs; view++) {
    CR_FREE(level->pairs[view].target, level->pairs[view].places);
  }
  free(level->pairs);
  *level = (cr_pyramid_level){level->model, level->images, level->count};
}

cr_status cr_level_render(const cr_pyramid_level *level, const double *parameters, bool compares,
                          cr_report *report) {
  CR_TRY(cr_moving_model_set(level->model, parameters, report));
  return render_views(&(render_job){level, false, compares}, report);
}
