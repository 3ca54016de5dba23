// Picks an exposure from small radiographs along the three axes.
#include "cellray/radiograph.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "RayCast/pictures.h"

enum { SIDE = 48, PIXELS = SIDE * SIDE, SAMPLES = 3 * PIXELS };

// The brightest few rays get this line integral: an opacity of 0.92, short of burning out.
#define BRIGHT_INTEGRAL 2.5
#define BRIGHT_QUANTILE 0.98

static cr_status take_samples(const cr_scene *scene, float *integrals, float *lengths,
                              cr_report *report) {
  const double *bounds = scene->summary.bounds;
  for (size_t axis = 0; axis < 3; axis++) {
    const size_t up = (axis + 1) % 3, right = (axis + 2) % 3;
    cr_beam beam = {.projection = CR_PARALLEL,
                    .detector_size = {bounds[2 * right + 1] - bounds[2 * right],
                                      bounds[2 * up + 1] - bounds[2 * up]},
                    .resolution = {SIDE, SIDE}};
    beam.direction[axis] = beam.up[up] = 1;
    cr_bounds_centre(bounds, beam.isocenter);
    cr_view view;
    CR_TRY(cr_view_from_beam(&view, &beam, report));
    const double scale = 1 / scene->units[CR_ATTENUATION];
    cr_detector detector = {{scale}, .own_scale = scale};
    detector.images.line_integral = integrals + axis * PIXELS * (size_t)scene->summary.bands;
    detector.images.path_length = lengths + axis * PIXELS;
    CR_TRY(cr_detector_trace_series(scene, &view, 1, detector, report));
  }
  return CR_OK;
}

static int ascending(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

// The lowest mean along a ray: unlike the lowest value, it is not set by one stray coefficient.
static double find_baseline(const float *integrals, size_t bands, const float *lengths) {
  double total = 0, total_size = 0, lowest = INFINITY, highest = -INFINITY;
  for (size_t i = 0; i < SAMPLES; i++)
    if (lengths[i] > 0) {
      total += integrals[i * bands];
      total_size += fabsf(integrals[i * bands]);
      lowest = cr_min(lowest, integrals[i * bands] / lengths[i]);
      highest = cr_max(highest, integrals[i * bands] / lengths[i]);
    }
  if (total >= 0.5 * total_size)
    return 0;
  // Of a constant, nothing would be left to see.
  return highest - lowest > 1e-3 * fabs(lowest) ? lowest : 2 * lowest;
}

static cr_exposure judge(const cr_scene *scene, float *integrals, const float *lengths) {
  const size_t bands = (size_t)scene->summary.bands;
  const double unit = scene->units[CR_ATTENUATION], *range = scene->ranges[CR_ATTENUATION];
  cr_exposure exposure = {1, unit * find_baseline(integrals, bands, lengths)};
  size_t count = 0;
  for (size_t i = 0; i < SAMPLES; i++) {
    const double integral = integrals[i * bands] - exposure.baseline / unit * lengths[i];
    if (integral > 0)
      integrals[count++] = (float)integral;
  }
  qsort(integrals, count, sizeof *integrals, ascending);
  const double bright =
      count ? integrals[(size_t)(BRIGHT_QUANTILE * (double)count)] * unit
            : (range[1] - exposure.baseline) * cr_bounds_diagonal(scene->summary.bounds) / SIDE;
  if (bright > 0)
    exposure.scale = BRIGHT_INTEGRAL / bright;
  return exposure;
}

cr_status cr_exposure_choose(const cr_scene *scene, cr_exposure *exposure, cr_report *report) {
  const cr_communicator *comm = scene->comm;
  *exposure = (cr_exposure){.scale = 1};
  if (!scene->summary.drawn_cells)
    return CR_OK;
  const size_t count = SAMPLES * ((size_t)scene->summary.bands + 1);
  float *lengths = NULL;
  cr_status status = CR_ALLOCATE(lengths, count, report);
  CR_THEN(status, take_samples(scene, lengths + SAMPLES, lengths, report));
  status = cr_comm_agree(comm, status, report);
  if (status == CR_OK) {
    cr_comm_combine_floats(comm, lengths, count, CR_SUM);
    *exposure = judge(scene, lengths + SAMPLES, lengths);
  }
  free(lengths);
  return status;
}
