#include "Inverse/Registration/fixed_image.h"

#include "Common/arrays.h"
#include "Common/memory.h"
#include "Common/vector.h"

enum { MIN_SIDE = 8, MIN_SPAN = 20 }; // in pixels, at any level
#define MAX_WHITE 4.0                 // past this line integral an intensity is mostly noise

static cr_status find_view(cr_view *view, const cr_target *target, size_t number,
                           const cr_moving_model *model, cr_report *report) {
  cr_beam beam = target->beam;
  if (target->matrix) {
    CR_TRY(cr_view_from_matrix(view, target->matrix, beam.projection, target->resolution,
                               model->start_bounds, report));
    for (int axis = 0; axis < 2; axis++)
      view->centre[axis] -= target->first_pixel[axis];
    return CR_OK;
  }
  if (beam.projection != CR_PARALLEL &&
      (beam.source_to_isocenter == 0 || beam.source_to_detector == 0))
    return CR_FAIL(
        report, CR_BAD_INPUT,
        "View %zu has no geometry: its image lacks the field array 'ProjectionMatrices'. Set "
        "SourceToIsocenter, SourceToDetector and the rest of the beam, or ProjectionMatrices.",
        number);
  for (int axis = 0; axis < 2; axis++) {
    beam.resolution[axis] = target->resolution[axis];
    if (beam.detector_size[axis] == 0)
      beam.detector_size[axis] = target->resolution[axis] * fabs(target->spacing[axis]);
  }
  cr_beam_complete(&beam, model->bounds);
  return cr_view_from_beam(view, &beam, report);
}

static cr_status check_slice(const cr_array *stack, size_t slice, size_t pixels,
                             cr_report *report) {
  if (stack->components < 1 || stack->components > 4)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "A picture has %d components; it must be grey or RGB, with or without alpha.",
                   stack->components);
  if (!stack->data || stack->tuples / pixels <= slice)
    return CR_FAIL(report, CR_BAD_INPUT, "A picture's array has fewer values than it has pixels.");
  return CR_OK;
}

static double grey(const cr_array *stack, size_t tuple) {
  const size_t colours = stack->components < 3 ? 1 : 3;
  double sum = 0;
  for (size_t k = 0; k < colours; k++)
    sum += cr_array_get(stack, tuple * (size_t)stack->components + k);
  return sum / (double)colours;
}

// Leaves the bounds of the pixels that count as the region.
static cr_status read_pixels(cr_fixed_image *self, const cr_target *target, cr_report *report) {
  const int width = target->resolution[0], height = target->resolution[1];
  const size_t count = (size_t)width * (size_t)height;
  CR_TRY(check_slice(&target->pixels, target->slice, count, report));
  if (target->mask.data || target->mask.components)
    CR_TRY(check_slice(&target->mask, target->mask_slice, count, report));
  CR_TRY(CR_ALLOCATE(self->pixels, count, report));
  cr_rectangle r = {width, height, -1, -1};
  float *pixel = self->pixels;
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      const size_t from = (size_t)(target->flip[1] ? height - 1 - y : y) * (size_t)width +
                          (size_t)(target->flip[0] ? width - 1 - x : x);
      const double value = grey(&target->pixels, target->slice * count + from);
      const double mask =
          target->mask.data ? grey(&target->mask, target->mask_slice * count + from) : 1;
      const bool counts = fabs(value) < 1e36 && fabs(mask) > 0;
      *pixel++ = counts ? (float)value : NAN;
      if (counts)
        r = (cr_rectangle){x < r.x0 ? x : r.x0, y < r.y0 ? y : r.y0, x > r.x1 ? x : r.x1, y};
    }
  self->region = r;
  return CR_OK;
}

static int shorter_side(cr_rectangle r) {
  return 1 + (r.x1 - r.x0 < r.y1 - r.y0 ? r.x1 - r.x0 : r.y1 - r.y0);
}

static cr_rectangle project(const cr_view *view, const double bounds[6], cr_rectangle within) {
  double seen[6];
  cr_view_transform_bounds(view, bounds, seen);
  return cr_view_cover(view, seen, within);
}

cr_status cr_fixed_image_init(cr_fixed_image *self, const cr_target *target, size_t number,
                              const cr_moving_model *model, double travel, cr_report *report) {
  CR_TRY(find_view(&self->view, target, number, model, report));
  CR_TRY(read_pixels(self, target, report));
  const cr_rectangle counted = self->region;
  if (shorter_side(counted) < MIN_SIDE)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "View %zu has fewer than %d x %d pixels that are finite and inside the mask.",
                   number, MIN_SIDE, MIN_SIDE);
  const cr_view view = cr_pose_view(&model->start, &self->view);
  const cr_rectangle covered = project(&view, model->bounds, counted);
  if (shorter_side(covered) < MIN_SIDE)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "At its initial pose the model's shadow misses view %zu, or its mask, or is "
                   "narrower than %d pixels. Check the geometry, its units and the initial pose.",
                   number, MIN_SIDE);

  const double radius = model->diagonal / 2 + travel;
  double room[6], offset[3];
  for (int k = 0; k < 6; k++)
    room[k] = model->centre[k / 2] + (k % 2 ? radius : -radius);
  cr_subtract(model->centre, view.origin, offset);
  // A source inside the model must not make its pixels vanish.
  const double depth = cr_max(cr_dot(view.rows[2], offset), model->diagonal / 4);
  double area = 1;
  for (int axis = 0; axis < 2; axis++)
    area *= cr_norm((double[3]){view.metric[0][axis], view.metric[1][axis], view.metric[2][axis]}) *
            (view.converges[axis] ? depth : 1);
  self->region = project(&view, room, counted);
  self->span = sqrt((covered.x1 - covered.x0 + 1.0) * (covered.y1 - covered.y0 + 1.0));
  self->spacing = sqrt(area);
  return CR_OK;
}

int cr_fixed_image_factor(const cr_fixed_image *self, int resolution, int level) {
  const int most = shorter_side(self->region) / MIN_SIDE;
  int factor = (int)cr_min(ceil(self->span / resolution), most);
  for (; level > 0 && 2 * factor <= cr_min(most, self->span / MIN_SPAN); level--)
    factor *= 2;
  return factor;
}

// Of the pixels of `image` that count, which are copied to `work`.
static cr_features features_within(const cr_fixed_image *self, const float *image, float *work) {
  size_t count = 0;
  for (int y = self->region.y0; y <= self->region.y1; y++)
    for (int x = self->region.x0; x <= self->region.x1; x++) {
      const size_t pixel = (size_t)y * (size_t)self->view.size[0] + (size_t)x;
      if (!isnan(self->pixels[pixel]))
        work[count++] = image[pixel];
    }
  return cr_features_of(work, count);
}

// Undoes the intensity map's saturation, so that raw intensities show bone and do not burn out.
static uint8_t shade(double value, cr_features window, double sign, double white) {
  const double share = cr_clamp((value - window.low) / (window.high - window.low), 0, 1);
  const double dense = sign < 0 ? 1 - share : share;
  return (uint8_t)lround(255 * (white > 0 ? -log1p(dense * expm1(-white)) / white : dense));
}

static void paint(cr_fixed_image *self, float *model, size_t width, uint8_t *rgb) {
  const size_t columns = (size_t)self->view.size[0], rows = (size_t)self->view.size[1];
  float *work = model + columns * rows;
  const cr_features window = features_within(self, self->pixels, work);
  if (self->gain == 0)
    self->white = cr_min(self->map.saturation * features_within(self, model, work).high, MAX_WHITE);
  cr_intensity_map_apply(self->map, model, columns * rows, model);
  if (self->gain == 0) {
    const cr_features own = features_within(self, model, work);
    self->gain = own.deviation > 0 ? window.deviation / own.deviation : 1;
    self->offset = window.mean - self->gain * own.mean;
  }
  for (size_t y = 0, pixel = 0; y < rows; y++)
    for (size_t x = 0; x < columns; x++, pixel++)
      if (!isnan(self->pixels[pixel])) {
        uint8_t *colour = rgb + 3 * (y * width + x);
        colour[0] =
            shade(self->gain * model[pixel] + self->offset, window, self->map.sign, self->white);
        colour[1] = colour[2] = shade(self->pixels[pixel], window, self->map.sign, self->white);
      }
}

cr_status cr_fixed_image_overlay(cr_fixed_image *self, const cr_moving_model *model, int width,
                                 uint8_t *rgb, cr_report *report) {
  const cr_view view = cr_pose_view(&model->pose, &self->view);
  float *integrals = NULL; // and as much to work in
  CR_TRY(CR_ALLOCATE(integrals, 2 * (size_t)view.size[0] * (size_t)view.size[1], report));
  const cr_status status =
      cr_radiograph_take(model->scene, &view, model->exposure, &(cr_radiograph){integrals}, report);
  if (status == CR_OK)
    paint(self, integrals, (size_t)width, rgb);
  free(integrals);
  return status;
}
