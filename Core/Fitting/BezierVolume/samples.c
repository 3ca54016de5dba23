#include "Fitting/BezierVolume/samples.h"

#include "Common/arrays.h"
#include "Common/datasets.h"
#include "Common/vector.h"

enum { SURVEY_RUN = 1024 };
static const double MAX_VALUE = 1e30, MIN_PEAK = 1e-30;

static cr_status move_to_centres(cr_samples *samples, const cr_grid *grid, cr_report *report) {
  cr_grid_point(grid, (double[3]){0.5, 0.5, 0.5}, samples->grid.origin);
  for (int axis = 0; axis < 3; axis++)
    samples->grid.size[axis]--;
  if (!cr_grid_is_solid(&samples->grid))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "Cell data needs two cells along each axis, but the image has %d x %d x %d. "
                   "Apply Cell Data to Point Data first.",
                   samples->grid.size[0], samples->grid.size[1], samples->grid.size[2]);
  return CR_OK;
}

cr_status cr_samples_init(cr_samples *samples, const cr_grid *grid, const cr_field *field,
                          cr_hidden blanked, cr_report *report) {
  CR_TRY(cr_grid_check(grid, report));
  if (!field->values.data)
    return CR_FAIL(report, CR_BAD_INPUT, "The image has no values to convolve.");
  if (field->location == CR_BERNSTEIN)
    return CR_FAIL(report, CR_BAD_INPUT, "Bernstein coefficients need tetrahedra, not an image.");
  CR_TRY(cr_field_check(field, cr_grid_point_count(grid), cr_grid_cell_count(grid), report));
  if (cr_field_bands(field) > 1)
    return CR_FAIL(report, CR_BAD_INPUT, "One band can be convolved, not %d.",
                   cr_field_bands(field));
  *samples = (cr_samples){*grid, *field, blanked, grid->hidden_cells};
  samples->grid.hidden_cells.flags = NULL;
  return field->location == CR_AT_CELLS ? move_to_centres(samples, grid, report) : CR_OK;
}

static inline __attribute__((always_inline)) void convert(const void *data, const cr_type type,
                                                          size_t id, int count, double *values) {
  for (int i = 0; i < count; i++)
    values[i] = cr_array_get(&(cr_array){data, type}, id + i);
}

// The usual types of scans get a loop each.
static void read_run(const cr_samples *samples, size_t id, int count, double *values) {
  const cr_field *field = &samples->field;
  const void *data = field->values.data;
  const bool plain = field->values.components == 1 && field->component == 0 && !field->hounsfield;
  switch (plain ? (int)field->values.type : -1) {
  case CR_FLOAT32: convert(data, CR_FLOAT32, id, count, values); break;
  case CR_FLOAT64: convert(data, CR_FLOAT64, id, count, values); break;
  case CR_UINT8: convert(data, CR_UINT8, id, count, values); break;
  case CR_INT16: convert(data, CR_INT16, id, count, values); break;
  case CR_UINT16: convert(data, CR_UINT16, id, count, values); break;
  default:
    for (int i = 0; i < count; i++)
      values[i] = cr_field_get(field, id + i, 0);
  }
  for (int i = 0; samples->blanked.flags && i < count; i++)
    if (cr_is_hidden(samples->blanked, id + i))
      values[i] = NAN;
}

cr_status cr_samples_survey(cr_samples *samples, double range[2], cr_loop loop) {
  const size_t total = cr_grid_point_count(&samples->grid);
  double low = INFINITY, high = -INFINITY;
  loop.total = (total - 1) / SURVEY_RUN + 1;
#pragma omp parallel for schedule(dynamic, 16) reduction(min : low) reduction(max : high)
  for (size_t run = 0; run < loop.total; run++) {
    if (!cr_loop_continues(&loop, run))
      continue;
    double values[SURVEY_RUN];
    const int count = run + 1 < loop.total ? SURVEY_RUN : (int)(total - run * SURVEY_RUN);
    read_run(samples, run * SURVEY_RUN, count, values);
    for (int i = 0; i < count; i++) {
      low = cr_min(values[i], low); // in this order, NaN is passed over
      high = cr_max(values[i], high);
    }
  }
  CR_TRY(cr_loop_status(&loop));
  if (low > high)
    return CR_FAIL(loop.report, CR_BAD_INPUT, "Every value of the image is NaN or blanked.");
  const double peak = cr_max(-low, high);
  if (isinf(peak))
    return CR_FAIL(loop.report, CR_BAD_INPUT, "The image holds an infinite value.");
  if (peak > MAX_VALUE || (peak > 0 && peak < MIN_PEAK))
    return CR_FAIL(loop.report, CR_TOO_LARGE,
                   "The image's largest magnitude is %g; it must be from %g to %g. Scale the "
                   "values first.",
                   peak, MIN_PEAK, MAX_VALUE);
  // Tails that fade towards zero would become subnormal numbers, which are very slow.
  samples->negligible = 1e-20 * peak;
  range[0] = low;
  range[1] = high;
  return CR_OK;
}

// Outside, the data is reflected through the border's sample, which keeps linear data linear.
static void read_continued(const cr_samples *samples, const int first[3], int count,
                           double *values) {
  const int *size = samples->grid.size;
  int other[3] = {first[0], first[1], first[2]};
  const int inner_start = first[0] < 0 ? -first[0] : 0, inner_end = size[0] - first[0];
  if (count > 1 && (inner_start > 0 || inner_end < count)) {
    for (int i = 0, run; i < count; i += run, other[0] += run) {
      run = i == inner_start && i < inner_end ? (inner_end < count ? inner_end : count) - i : 1;
      read_continued(samples, other, run, values + i);
    }
    return;
  }
  for (int axis = 0; axis < 3; axis++)
    if (first[axis] < 0 || first[axis] >= size[axis]) {
      double border[CR_MAX_RUN];
      other[axis] = first[axis] < 0 ? 0 : size[axis] - 1;
      read_continued(samples, other, count, border);
      other[axis] += other[axis] - first[axis];
      read_continued(samples, other, count, values);
      for (int i = 0; i < count; i++)
        values[i] = 2 * border[i] - values[i];
      return;
    }
  read_run(samples, ((size_t)first[2] * size[1] + first[1]) * size[0] + first[0], count, values);
}

void cr_samples_read(const cr_samples *samples, const int first[3], int count, float *values) {
  double wide[CR_MAX_RUN];
  read_continued(samples, first, count, wide);
  // Before the survey, a value may be too large for a float.
  for (int i = 0; i < count; i++) {
    const double size = fabs(wide[i]);
    values[i] = (float)(size > 1e4 * MAX_VALUE ? NAN : size < samples->negligible ? 0 : wide[i]);
  }
}

// With cell data, a voxel goes with the image's cell at its first corner.
bool cr_samples_hide_voxel(const cr_samples *samples, const int voxel[3]) {
  const int fewer = samples->field.location == CR_AT_POINTS, *size = samples->grid.size;
  return cr_is_hidden(samples->hidden_voxels,
                      ((size_t)voxel[2] * (size[1] - fewer) + voxel[1]) * (size[0] - fewer) +
                          voxel[0]);
}
