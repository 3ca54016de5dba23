#include "RayCast/Cylinders/sample_grid.h"

// A spacing that is left open gives at least and at most this many samples in the sections.
#define FEWEST_DROPLETS 5e3
#define MOST_DROPLETS 2e7
// In the boxes: for a spacing that is left open, and for any.
#define MOST_SAMPLES 5e8
#define SAMPLE_LIMIT 1e10
#define INDEX_LIMIT 1e12

// The grid is turned so that no row of it runs along an axis. Vessels and beams often do, and their
// errors of sampling would then add up, and not cancel. Any numbers without small ratios serve.
static void orient(cr_sample_grid *grid, double spacing) {
  double axes[3][3] = {{0.7548777, 0.5698403, 0.3247180}, {-0.6180340, 0.4142136, 0.7320508}};
  cr_cross(axes[0], axes[1], axes[2]);
  cr_cross(axes[2], axes[0], axes[1]);
  grid->spacing = spacing;
  for (int i = 0; i < 3; i++) {
    cr_normalize(axes[i]);
    for (int k = 0; k < 3; k++) {
      grid->steps[i][k] = axes[i][k] * spacing;
      grid->rows[i][k] = axes[i][k] / spacing;
    }
  }
}

// The samples in the boxes, each widened to the grid, are a cubic in 1 / spacing with these terms.
typedef struct {
  double terms[4], volume;
} extent;

static extent measure(cr_sample_grid *grid) {
  extent total = {0};
  orient(grid, 1);
  for (size_t i = 0; i < grid->set->count; i++) {
    const cr_frustum *frustum = &grid->set->frusta[i];
    double box[6];
    cr_frustum_find_bounds(frustum, grid->rows, grid->origin, box);
    const double x = box[1] - box[0], y = box[3] - box[2], z = box[5] - box[4];
    const double radius = (frustum->radii[0] + frustum->radii[1]) / 2;
    total.terms[1] += x + y + z;
    total.terms[2] += x * y + y * z + z * x;
    total.terms[3] += x * y * z;
    total.volume += M_PI * radius * radius * frustum->length;
  }
  return total;
}

static double count_samples(const extent *size, double spacing) {
  return ((size->terms[3] / spacing + size->terms[2]) / spacing + size->terms[1]) / spacing;
}

static cr_status choose_spacing(cr_sample_grid *grid, double pixel, cr_report *report) {
  const extent size = measure(grid);
  const double finest = cr_bounds_diagonal(grid->set->bounds) / INDEX_LIMIT;
  double spacing = grid->set->spacing;
  if (spacing == 0) {
    spacing = cr_max(
        cr_clamp(pixel, cbrt(size.volume / MOST_DROPLETS), cbrt(size.volume / FEWEST_DROPLETS)),
        finest);
    while (count_samples(&size, spacing) > MOST_SAMPLES)
      spacing *= 1.1;
  }
  if (!(count_samples(&size, spacing) <= SAMPLE_LIMIT && spacing >= finest))
    return CR_FAIL(report, CR_TOO_LARGE,
                   "A DropletSpacing of %g is past the limit of %g samples in the sections' boxes, "
                   "or of %g across the data. Raise it, or set Method to 'Exact'.",
                   spacing, SAMPLE_LIMIT, INDEX_LIMIT);
  orient(grid, spacing);
  return CR_OK;
}

static cr_status list_frustum(cr_sample_grid *grid, size_t number, cr_report *report) {
  double box[6];
  cr_frustum_find_bounds(&grid->set->frusta[number], grid->rows, grid->origin, box);
  int64_t low[3], high[3];
  for (int k = 0; k < 3; k++) {
    low[k] = (int64_t)floor(ceil(box[2 * k]) / CR_BRICK_SIDE) * CR_BRICK_SIDE;
    high[k] = (int64_t)floor(box[2 * k + 1]);
  }
  for (int64_t k = low[2]; k <= high[2]; k += CR_BRICK_SIDE)
    for (int64_t j = low[1]; j <= high[1]; j += CR_BRICK_SIDE)
      for (int64_t i = low[0]; i <= high[0]; i += CR_BRICK_SIDE) {
        uint32_t brick;
        CR_TRY(cr_numbering_add(&grid->bricks, (cr_key){{(uint64_t)i, (uint64_t)j, (uint64_t)k}},
                                &brick, report));
        CR_TRY(cr_bins_add(&grid->frusta, brick, (uint32_t)number, report));
      }
  return CR_OK;
}

cr_status cr_sample_grid_init(cr_sample_grid *grid, const cr_cylinder_set *set, double pixel,
                              cr_report *report) {
  *grid = (cr_sample_grid){set};
  cr_bounds_centre(set->bounds, grid->origin);
  CR_TRY(choose_spacing(grid, pixel, report));
  // Nor does a sample lie at the centre, where surfaces like to meet.
  for (int i = 0; i < 3; i++)
    cr_add_scaled(grid->origin, 0.29 + 0.13 * i, grid->steps[i], grid->origin);
  for (size_t number = 0; number < set->count; number++)
    CR_TRY(list_frustum(grid, number, report));
  return cr_bins_close(&grid->frusta, grid->bricks.count, report);
}

void cr_sample_grid_release(cr_sample_grid *grid) {
  cr_numbering_release(&grid->bricks);
  cr_bins_release(&grid->frusta);
}

void cr_sample_grid_locate(const cr_sample_grid *grid, size_t brick, double corner[3]) {
  const double *from = grid->origin;
  for (int i = 0; i < 3; i++, from = corner)
    cr_add_scaled(from, (double)(int64_t)grid->bricks.keys[brick].words[i], grid->steps[i], corner);
}

// For a sample within the circle round the contour.
static bool contour_contains(const cr_cylinder_set *set, const cr_frustum *frustum,
                             const double forms[CR_FORMS]) {
  const double share = frustum->length > 0 ? forms[CR_FORM_START] / frustum->length : 0;
  const double turn = share * (frustum->angles[1] - frustum->angles[0]);
  const double cosine = turn == 0 ? 1 : cos(turn), sine = turn == 0 ? 0 : sin(turn);
  const double x = forms[CR_FORM_X] / forms[CR_FORM_RADIUS];
  const double y = forms[CR_FORM_Y] / forms[CR_FORM_RADIUS];
  return cr_contour_contains(&set->contour,
                             frustum->blends[0] + share * (frustum->blends[1] - frustum->blends[0]),
                             cosine * x + sine * y, cosine * y - sine * x);
}

// Hall's test for the inside of a section (3.2), for the samples of a row from `low` to `high`. The
// forms are `starts` at the row's first sample, and grow by `rates`.
static uint32_t sample_row(const cr_cylinder_set *set, const cr_frustum *frustum,
                           const cr_frustum_forms *shape, const double *starts, const double *rates,
                           double low, double high, uint32_t excluded) {
  for (int plane = CR_FORM_START; plane <= CR_FORM_END; plane++) {
    const double crossing = -starts[plane] / rates[plane];
    low = rates[plane] >= 0 ? cr_max(crossing, low) : low;
    high = rates[plane] < 0 ? cr_min(crossing, high) : high;
  }
  uint32_t found = 0;
  if (!(low <= high))
    return found;
  for (int i = (int)low + ((int)low < low); i <= (int)high; i++) {
    if (excluded >> i & 1)
      continue;
    double forms[CR_FORMS];
    for (int form = 0; form < CR_FORMS; form++)
      forms[form] = starts[form] + i * rates[form];
    const double x = forms[CR_FORM_X], y = forms[CR_FORM_Y], radius = forms[CR_FORM_RADIUS];
    const bool inside = x * x + y * y + shape->sign * radius * radius <= shape->constant;
    found |= (uint32_t)(set->round ? inside : inside && contour_contains(set, frustum, forms)) << i;
  }
  return found;
}

void cr_sample_grid_mark(const cr_sample_grid *grid, size_t brick, const cr_frustum *frustum,
                         cr_sample_brick *bits) {
  double corner[3], offset[3], box[6], first[CR_FORMS], rates[3][CR_FORMS];
  cr_sample_grid_locate(grid, brick, corner);
  cr_frustum_find_bounds(frustum, grid->rows, corner, box);
  for (int k = 0; k < 6; k++)
    box[k] = k % 2 ? cr_clamp(floor(box[k]), -1, CR_BRICK_SIDE - 1)
                   : cr_clamp(ceil(box[k]), 0, CR_BRICK_SIDE);
  cr_frustum_forms shape;
  cr_frustum_find_forms(frustum, grid->set->round, &shape);
  cr_subtract(corner, frustum->origin, offset);
  for (int form = 0; form < CR_FORMS; form++) {
    first[form] = cr_plane_value(shape.rows[form], offset);
    for (int i = 0; i < 3; i++)
      rates[i][form] = cr_dot(shape.rows[form], grid->steps[i]);
  }
  for (int k = (int)box[4]; k <= (int)box[5]; k++)
    for (int j = (int)box[2]; j <= (int)box[3]; j++) {
      double starts[CR_FORMS];
      for (int form = 0; form < CR_FORMS; form++)
        starts[form] = first[form] + j * rates[1][form] + k * rates[2][form];
      uint32_t *row = &bits->rows[j + k * CR_BRICK_SIDE];
      *row |= sample_row(grid->set, frustum, &shape, starts, rates[0], box[0], box[1], *row);
    }
}
