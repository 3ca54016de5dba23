// Samples a volume on a BCC lattice. With cubes of sqrt(2) spacings, that keeps an image's band
// limit in 71% of its samples: T. Theussl, T. Moller and M. E. Groller, "Optimal regular volume
// sampling", 2001.
#include "cellray/bcc_resample.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/sampler.h"

enum { LOBES = 5 }; // of the windowed sinc, on each side

// New samples along one axis. They lie at first + i step, counted in old ones.
typedef struct {
  size_t count;
  double first, step;
} axis_samples;

static double sinc(double x) {
  return fabs(x) < 1e-9 ? 1 : sin(M_PI * x) / (M_PI * x);
}

// The square of Lanczos's, which has a tenth of its ripple.
static double find_window(double x) {
  return fabs(x) < LOBES ? sinc(x / LOBES) * sinc(x / LOBES) : 0;
}

// Of `count` old samples, the first at `offset`, for lobes of `width` samples. A straight line
// under the window is added, so that the weights sum to one and are centred: linear data is then
// kept, also at the borders.
static void find_weights(double offset, double width, size_t count, double *weights) {
  double moments[3] = {0}, deficits[2] = {1, 0};
  for (size_t i = 0; i < count; i++) {
    const double x = (offset + (double)i) / width, window = find_window(x);
    weights[i] = sinc(x) * window / width;
    deficits[0] -= weights[i];
    deficits[1] -= weights[i] * x;
    for (int p = 0; p < 3; p++)
      moments[p] += window * pow(x, p);
  }
  const double determinant = moments[0] * moments[2] - moments[1] * moments[1];
  const double tilt =
      count > 1 ? (moments[0] * deficits[1] - moments[1] * deficits[0]) / determinant : 0;
  const double level = (deficits[0] - tilt * moments[1]) / moments[0];
  for (size_t i = 0; i < count; i++) {
    const double x = (offset + (double)i) / width, window = find_window(x);
    weights[i] += (level + tilt * x) * window;
  }
}

// Replaces `*values`, which is freed, and that axis of `size`.
static cr_status resample_axis(double **values, size_t size[3], int axis, axis_samples target,
                               cr_report *report) {
  // A coarser lattice must not get what it cannot hold.
  const double width = cr_max(target.step / M_SQRT2, 1), radius = ceil(LOBES * width);
  const size_t old_count = size[axis], taps = (size_t)cr_min(2 * radius, (double)old_count);
  const size_t inner = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
  const size_t rows = size[0] * size[1] * size[2] / (inner * old_count) * target.count;
  double *filters = NULL, *result = NULL; // a filter is its first tap, and then its weights
  CR_TRY(CR_ALLOCATE(filters, target.count * (1 + taps), report));
  for (size_t i = 0; i < target.count; i++) {
    double *filter = filters + i * (1 + taps), place = target.first + (double)i * target.step;
    filter[0] = cr_clamp(floor(place) + 1 - radius, 0, (double)(old_count - taps));
    find_weights(filter[0] - place, width, taps, filter + 1);
  }
  const cr_status status = CR_ALLOCATE(result, rows * inner, report);
#pragma omp parallel for
  for (size_t row = 0; row < (result ? rows : 0); row++) {
    const double *filter = filters + row % target.count * (1 + taps);
    const double *from = *values + (row / target.count * old_count + (size_t)filter[0]) * inner;
    for (size_t tap = 0; tap < taps; tap++, from += inner) {
      const double weight = filter[1 + tap];
      // A NaN must not spread through weights that are only rounding.
      for (size_t k = 0, end = fabs(weight) > 1e-13 ? inner : 0; k < end; k++)
        result[row * inner + k] += weight * from[k];
    }
  }
  CR_FREE(filters, *values);
  *values = result;
  size[axis] = target.count;
  return status;
}

enum { BYTES_A_CUBE = 32, MOST_CUBES = 1 << 28 };
enum { FEWEST_POINTS = 32 * 32 * 32 }; // a few large cells can hold much detail

void cr_bcc_lattice_release(cr_bcc_lattice *lattice) {
  CR_FREE(lattice->corners, lattice->centres, lattice->outside);
  *lattice = (cr_bcc_lattice){0};
}

// `corners` gets where the lattice's corners lie among the box's points.
static cr_status lay_out(const cr_grid *box, double edge, cr_grid *grid, axis_samples corners[3],
                         cr_report *report) {
  if (!(edge >= 0 && edge < INFINITY))
    return CR_FAIL(report, CR_BAD_INPUT, "CellSize must be positive, or 0 for the default, not %g.",
                   edge);
  CR_TRY(cr_grid_check(box, report));
  const double sides[3] = {box->size[0] - 1, box->size[1] - 1, box->size[2] - 1};
  double cubes[3], first[3], total = 1;
  for (int k = 0; k < 3; k++) {
    const double step = cr_min(edge / cr_norm(box->steps[k]), sides[k]);
    cubes[k] = cr_max(edge > 0 ? floor(sides[k] / step + 1e-9) : round(sides[k] / M_SQRT2), 1);
    corners[k].step = edge > 0 ? step : sides[k] / cubes[k];
    corners[k].first = first[k] = cr_max((sides[k] - cubes[k] * corners[k].step) / 2, 0);
    total *= cubes[k] + 1;
  }
  CR_TRY(cr_memory_check(total * BYTES_A_CUBE, "A lattice of this CellSize",
                         "Choose a larger CellSize.", report));
  if (total > MOST_CUBES)
    return CR_FAIL(report, CR_TOO_LARGE,
                   "The lattice is past the limit of %d cubes. Choose a larger CellSize.",
                   MOST_CUBES);
  *grid = (cr_grid){0};
  cr_grid_point(box, first, grid->origin);
  for (int k = 0; k < 3; k++) {
    corners[k].count = grid->size[k] = (int)cubes[k] + 1;
    cr_add_scaled(grid->steps[k], corners[k].step, box->steps[k], grid->steps[k]);
  }
  return CR_OK;
}

cr_status cr_bcc_lattice_plan(const cr_grid *box, double cell_size, cr_grid *grid,
                              cr_report *report) {
  return lay_out(box, cell_size, grid, (axis_samples[3]){0}, report);
}

cr_grid cr_bcc_box_round(const double bounds[6], size_t points) {
  const double sides[3] = {bounds[1] - bounds[0], bounds[3] - bounds[2], bounds[5] - bounds[4]};
  const double count = cr_max((double)points, FEWEST_POINTS);
  // A side gets two points however short it is, which leaves fewer for the long ones.
  const double longest = cr_max(cr_max(sides[0], sides[1]), sides[2]);
  double spacing = cbrt(sides[0] / count) * cbrt(sides[1]) * cbrt(sides[2]);
  for (int k = 0; k < 3; k++)
    spacing = cr_max(spacing, sqrt(2 * sides[k] / count) * sqrt(sides[(k + 1) % 3]));
  spacing = cr_max(spacing, 4 * longest / count);
  cr_grid box = {0};
  for (int k = 0; k < 3; k++) {
    box.origin[k] = bounds[2 * k];
    box.size[k] = (int)cr_clamp(round(sides[k] / spacing), 2, cr_min(count, 1e6));
    box.steps[k][k] = sides[k] / (box.size[k] - 1);
  }
  return box;
}

// Fills the lattice's corners, or with `centred` its centres.
static cr_status filter_image(const cr_grid *image, const cr_field *field,
                              const axis_samples corners[3], int centred, cr_bcc_lattice *lattice,
                              cr_report *report) {
  const int from_cells = !cr_field_is_at_points(field);
  size_t size[3];
  for (int k = 0; k < 3; k++)
    size[k] = (size_t)(image->size[k] - from_cells);
  double **values = centred ? &lattice->centres : &lattice->corners;
  CR_TRY(CR_ALLOCATE(*values, size[0] * size[1] * size[2], report));
#pragma omp parallel for
  for (size_t i = 0; i < size[0] * size[1] * size[2]; i++)
    (*values)[i] = cr_field_get(field, i, 0);
  for (int k = 0; k < 3; k++) {
    CR_TRY(cr_report_progress(report, (3 * centred + k) / 6.0));
    const axis_samples target = {corners[k].count - centred,
                                 corners[k].first + (centred * corners[k].step - from_cells) / 2,
                                 corners[k].step};
    CR_TRY(resample_axis(values, size, k, target, report));
  }
  // Ringing would take a scan's background below its lowest value, and so into the colour map.
  if (!from_cells && field->values.type != CR_FLOAT32 && field->values.type != CR_FLOAT64) {
    double range[2] = {INFINITY, -INFINITY};
    cr_field_add_range(field, range);
    for (size_t i = 0; i < size[0] * size[1] * size[2]; i++)
      (*values)[i] = cr_clamp((*values)[i], range[0], range[1]);
  }
  return CR_OK;
}

cr_status cr_bcc_resample_image(const cr_grid *image, const cr_field *field, double cell_size,
                                cr_bcc_lattice *lattice, cr_report *report) {
  *lattice = (cr_bcc_lattice){0};
  CR_TRY(cr_grid_check(image, report));
  CR_TRY(cr_field_check(field, cr_grid_point_count(image), cr_grid_cell_count(image), report));
  if (field->location == CR_BERNSTEIN)
    return CR_FAIL(report, CR_BAD_INPUT, "Bernstein coefficients need tetrahedra, not an image.");
  axis_samples corners[3];
  CR_TRY(lay_out(image, cell_size, &lattice->grid, corners, report));
  cr_status status = CR_OK;
  for (int centred = 0; centred < 2 && status == CR_OK; centred++)
    status = filter_image(image, field, corners, centred, lattice, report);
  if (status != CR_OK)
    cr_bcc_lattice_release(lattice);
  return status;
}

static cr_status take_samples(const cr_locator *locator, int centred, cr_bcc_lattice *lattice,
                              cr_report *report) {
  const int *size = lattice->grid.size, width = size[0] - centred, height = size[1] - centred;
  double *values = centred ? lattice->centres : lattice->corners;
  cr_loop loop = {report, centred / 2.0, centred / 2.0 + 0.5, (size_t)height * (size[2] - centred)};
#pragma omp parallel for schedule(dynamic)
  for (size_t row = 0; row < loop.total; row++) {
    cr_sampler hint = {0};
    const size_t y = row % (size_t)height, z = row / (size_t)height;
    for (int x = 0, goes_on = cr_loop_continues(&loop, row); x < width && goes_on; x++) {
      const double shift = centred / 2.0;
      const size_t place = row * (size_t)width + (size_t)x;
      double point[3];
      cr_grid_point(&lattice->grid,
                    (const double[3]){x + shift, (double)y + shift, (double)z + shift}, point);
      const double value = cr_locator_sample(locator, point, &hint);
      values[place] = isnan(value) ? cr_locator_sample_nearest(locator, point, &hint) : value;
      if (centred)
        lattice->outside[place] = isnan(value) != 0;
    }
  }
  return cr_loop_status(&loop);
}

static cr_status resample_scene(const cr_locator *locator, const cr_grid *box, double cell_size,
                                cr_bcc_lattice *lattice, cr_report *report) {
  CR_TRY(cr_bcc_lattice_plan(box, cell_size, &lattice->grid, report));
  const size_t cubes = cr_grid_cell_count(&lattice->grid);
  CR_TRY(CR_ALLOCATE(lattice->corners, cr_grid_point_count(&lattice->grid), report));
  CR_TRY(CR_ALLOCATE(lattice->centres, cubes, report));
  CR_TRY(CR_ALLOCATE(lattice->outside, cubes, report));
  CR_TRY(take_samples(locator, 0, lattice, report));
  CR_TRY(take_samples(locator, 1, lattice, report));
  size_t outside = 0;
  for (size_t cube = 0; cube < cubes; cube++)
    outside += lattice->outside[cube];
  if (outside == cubes)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "No cube has its centre in the data. Choose a smaller CellSize.");
  if (!outside) {
    free(lattice->outside);
    lattice->outside = NULL;
  }
  return CR_OK;
}

cr_status cr_bcc_resample_scene(const cr_scene *volume, const cr_grid *box, double cell_size,
                                cr_bcc_lattice *lattice, cr_report *report) {
  *lattice = (cr_bcc_lattice){0};
  cr_locator locator;
  cr_status status = cr_locator_init(&locator, volume, report);
  CR_THEN(status, resample_scene(&locator, box, cell_size, lattice, report));
  cr_locator_release(&locator);
  if (status != CR_OK)
    cr_bcc_lattice_release(lattice);
  return status;
}
