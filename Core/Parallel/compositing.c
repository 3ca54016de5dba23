#include "Parallel/compositing.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "RayCast/paint.h"
#include "Scene/Look/transfer_function.h"
#include "Scene/prepared.h"

#include <float.h>
#include <string.h>

static size_t count_pixels(const cr_view *view) {
  return (size_t)view->size[0] * (size_t)view->size[1];
}

static float transmit(double thickness) {
  return (float)exp(cr_min(-thickness, 87));
}

// `glows` is optional: the light of each band that reaches the ray's end.
static void develop(const cr_radiograph *images, const float *glows, size_t pixels, size_t bands,
                    const cr_exposure *exposure) {
  for (size_t pixel = 0; pixel < pixels; pixel++) {
    double total = 0;
    for (size_t band = 0, i = pixel * bands; band < bands; band++, i++) {
      images->transmission[i] = transmit(images->line_integral[i]);
      const double intensity =
          exposure->backlight * images->transmission[i] + (glows ? glows[i] : 0);
      total += exposure->spectrum ? exposure->spectrum[band] * intensity : 0;
      if (images->intensity && !exposure->spectrum)
        images->intensity[i] = (float)cr_clamp(intensity, -FLT_MAX, FLT_MAX);
    }
    if (images->intensity && exposure->spectrum)
      images->intensity[pixel] = (float)cr_clamp(total, -FLT_MAX, FLT_MAX);
  }
}

void cr_radiographs_sum(const cr_radiograph *images, size_t pixels, int bands, cr_exposure exposure,
                        const cr_communicator *comm) {
  cr_comm_combine_floats(comm, images->line_integral, pixels * (size_t)bands, CR_SUM);
  cr_comm_combine_floats(comm, images->path_length, pixels, CR_SUM);
  develop(images, NULL, pixels, (size_t)bands, &exposure);
}

// Each region in turn dims the light of those that come before it on a ray. `other` has room for a
// region's line integrals and its middles.
static void dim(float *glows, const float *integrals, const float *middles, float *other,
                const cr_view *view, size_t bands, const cr_communicator *comm) {
  const size_t pixels = count_pixels(view), values = pixels * bands;
  for (int rank = 0; rank < comm->rank_count; rank++) {
    memcpy(other, integrals, values * sizeof *other);
    memcpy(other + values, middles, pixels * sizeof *other);
    comm->broadcast(comm->context, other, (values + pixels) * sizeof *other, rank);
    for (size_t i = 0; i < values && rank != comm->rank; i++)
      if ((other[values + i / bands] > middles[i / bands]) != view->inward)
        glows[i] *= transmit(other[i]);
  }
}

cr_status cr_radiograph_take_by_regions(const cr_scene *regional, const cr_region region,
                                        const cr_view *view, cr_exposure exposure,
                                        const cr_radiograph *images, const cr_communicator *comm,
                                        cr_report *report) {
  const size_t pixels = count_pixels(view), bands = (size_t)regional->summary.bands;
  float *glows = NULL;
  cr_status status = CR_ALLOCATE(glows, (2 * bands + 3) * pixels, report);
  float *depths = glows ? glows + bands * pixels : NULL;
  if (depths) {
    cr_view clipped = *view;
    double planes[6][4];
    cr_view_clip(&clipped, planes, (size_t)cr_region_planes(region, planes), depths);
    status = cr_radiograph_take(
        regional, &clipped, (cr_exposure){exposure.scale, exposure.baseline},
        &(cr_radiograph){images->line_integral, NULL, images->path_length, glows}, report);
  }
  status = cr_comm_agree(comm, status, report);
  if (depths && status == CR_OK) {
    for (size_t pixel = 0; pixel < pixels; pixel++)
      depths[pixel] = depths[pixel] / 2 + depths[pixels + pixel] / 2;
    dim(glows, images->line_integral, depths, depths + 2 * pixels, view, bands, comm);
    cr_comm_combine_floats(comm, glows, pixels * bands, CR_SUM);
    cr_radiographs_sum(images, pixels, (int)bands, exposure, comm);
    develop(images, glows, pixels, bands, &exposure);
  }
  free(glows);
  return status;
}

static void write_pixel(const double colour[3], double opacity, uint8_t *pixel) {
  for (int k = 0; k < 4; k++)
    pixel[k] =
        (uint8_t)(255 * cr_clamp(opacity, 0, 1) * (k < 3 ? cr_clamp(colour[k], 0, 1) : 1) + 0.5);
}

cr_status cr_radiograph_paint_shared(const cr_scene *scene, const cr_view *view,
                                     cr_exposure exposure, const double colour[3], uint8_t *rgba,
                                     const cr_communicator *comm, cr_report *report) {
  const size_t pixels = count_pixels(view), bands = (size_t)scene->summary.bands;
  cr_radiograph images = {0};
  cr_status status = CR_ALLOCATE(images.line_integral, pixels * bands, report);
  if (status == CR_OK)
    status = cr_radiograph_take(scene, view, exposure, &images, report);
  status = cr_comm_agree(comm, status, report);
  if (status == CR_OK) {
    cr_comm_combine_floats(comm, images.line_integral, pixels * bands, CR_SUM);
    for (size_t pixel = 0; pixel < pixels; pixel++)
      write_pixel(colour, 1 - transmit(images.line_integral[pixel * bands]), rgba + 4 * pixel);
  }
  free(images.line_integral);
  return status;
}

static double show(const cr_ramp *ramp, int number, float largest) {
  const float value = largest > CR_ONLY_NAN ? largest : CR_STORED_NAN;
  const int knot = cr_ramp_find(ramp, value);
  const float *values = ramp->rows[CR_KNOT_VALUE] + knot, *numbers = ramp->rows[number] + knot;
  return numbers[0] +
         cr_clamp((value - values[0]) / (values[1] - values[0]), 0, 1) * (numbers[1] - numbers[0]);
}

cr_status cr_maximum_paint_shared(const cr_scene *scene, const cr_view *view, const cr_look *look,
                                  uint8_t *rgba, const cr_communicator *comm, cr_report *report) {
  const size_t pixels = count_pixels(view);
  const cr_transfer_function *transfer = look->transfer;
  float *maxima = NULL;
  cr_status status = CR_ALLOCATE(maxima, CR_FIELDS * pixels, report);
  if (status == CR_OK)
    status = cr_volume_paint(scene, view, look, NULL, (cr_picture){rgba, maxima}, report);
  status = cr_comm_agree(comm, status, report);
  if (status == CR_OK)
    cr_comm_combine_floats(comm, maxima, (1 + transfer->separate) * pixels, CR_LARGEST);
  for (size_t pixel = 0; pixel < pixels && status == CR_OK; pixel++) {
    double colour[3];
    for (int k = 0; k < 3; k++)
      colour[k] = show(&transfer->ramps[transfer->separate], CR_KNOT_COLOUR + k,
                       maxima[transfer->separate * pixels + pixel]);
    write_pixel(
        colour,
        maxima[pixel] > CR_NO_MAXIMUM ? show(transfer->ramps, CR_KNOT_OPACITY, maxima[pixel]) : 0,
        rgba + 4 * pixel);
  }
  free(maxima);
  return status;
}
