#include "Scene/Images/voxels.h"

#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/vector.h"

#include <string.h>

static size_t first_point(const cr_grid *grid, size_t row) {
  const size_t rows = (size_t)grid->size[1] - 1;
  return (row / rows * (rows + 1) + row % rows) * (size_t)grid->size[0];
}

static size_t voxel_rows(const cr_grid *grid) {
  return ((size_t)grid->size[1] - 1) * ((size_t)grid->size[2] - 1);
}

// NaN is kept: the kernel gives a voxel that touches one the fill in that channel.
static cr_status copy_channel(const cr_grid *grid, const cr_source *source, int field, int channel,
                              float *values, bool *any_nan, cr_report *report) {
  const cr_field *array = &source->fields[field];
  const bool at_points = cr_field_is_at_points(array);
  const size_t width = (size_t)grid->size[0] - !at_points;
  const size_t rows = at_points ? cr_grid_point_count(grid) / width : voxel_rows(grid);
  const double factor = 1 / source->units[field];
  size_t infinite = SIZE_MAX;
  bool nan = *any_nan;
  if (!at_points)
    memset(values, 0, cr_grid_point_count(grid) * sizeof *values);
#pragma omp parallel for reduction(min : infinite) reduction(|| : nan) if (rows > 100)
  for (size_t row = 0; row < rows; row++) {
    float *target = values + (at_points ? row * width : first_point(grid, row));
    for (size_t i = 0; i < width; i++) {
      const double value =
          (cr_field_get(array, row * width + i, channel) - source->offsets[field]) * factor;
      target[i] = cr_term(value);
      nan = nan || isnan(value);
      if (isinf(value) && row * width + i < infinite &&
          (at_points || !cr_is_hidden(grid->hidden_cells, row * width + i)))
        infinite = row * width + i;
    }
  }
  *any_nan = nan;
  return infinite == SIZE_MAX ? CR_OK : cr_source_refuse_infinity(source, field, infinite, report);
}

static bool holds_matter(const cr_leaf *leaf, size_t point) {
  const cr_image *voxels = leaf->geometry;
  const size_t row = (size_t)voxels->grid.size[0], slice = row * (size_t)voxels->grid.size[1];
  for (int channel = 0; channel < leaf->channels[CR_PRIMARY]; channel++) {
    const float *first = leaf->terms[CR_PRIMARY] + channel * voxels->point_count + point;
    float sum = 0;
    for (size_t v = 0; v < (leaf->degrees[CR_PRIMARY] ? 8U : 1U); v++)
      sum += first[(v & 1) + (v >> 1 & 1) * row + (v >> 2) * slice];
    if (!isnan(sum))
      return true;
  }
  return false;
}

static size_t mark_presence(const cr_grid *grid, const cr_leaf *leaf, bool keeps_nan,
                            float *presence) {
  const size_t width = (size_t)grid->size[0] - 1, rows = voxel_rows(grid);
  size_t present = 0;
#pragma omp parallel for reduction(+ : present) if (rows > 100)
  for (size_t row = 0; row < rows; row++)
    for (size_t i = 0, first = first_point(grid, row); i < width; i++) {
      const bool shown = !cr_is_hidden(grid->hidden_cells, row * width + i) &&
                         (keeps_nan || holds_matter(leaf, first + i));
      presence[first + i] = shown;
      present += shown;
    }
  return present;
}

static void bound_macrocell(const cr_leaf *leaf, size_t macrocell) {
  const cr_image *voxels = leaf->geometry;
  const int *size = voxels->grid.size, at_points = leaf->degrees[CR_PRIMARY] > 0;
  size_t first[3], end[3];
  for (size_t k = 0, rest = macrocell; k < 3; rest /= (size_t)voxels->macrocells[k++]) {
    first[k] = rest % (size_t)voxels->macrocells[k] * CR_MACROCELL;
    end[k] = (size_t)cr_min((double)first[k] + CR_MACROCELL, size[k] - 1) + (size_t)at_points;
  }
  float low = INFINITY, high = -INFINITY;
  for (size_t z = first[2]; z < end[2]; z++)
    for (size_t y = first[1]; y < end[1]; y++) {
      const float *row = leaf->terms[CR_PRIMARY] + (z * (size_t)size[1] + y) * (size_t)size[0];
      for (size_t x = first[0]; x < end[0]; x++) {
        const float value = isfinite(row[x]) ? row[x] : voxels->fill;
        low = value < low ? value : low;
        high = value > high ? value : high;
      }
    }
  leaf->macrocell_lows[macrocell] = low;
  leaf->macrocell_highs[macrocell] = high;
}

static size_t count_macrocells(const cr_image *image) {
  return (size_t)image->macrocells[0] * (size_t)image->macrocells[1] * (size_t)image->macrocells[2];
}

void cr_image_bound_macrocells(cr_leaf *leaf,
                               void (*bound)(const cr_leaf *leaf, size_t macrocell)) {
  const size_t count = leaf->macrocell_lows ? count_macrocells(leaf->geometry) : 0;
#pragma omp parallel for if (count > 100)
  for (size_t i = 0; i < count; i++)
    bound(leaf, i);
  for (size_t i = 0; i < count; i++)
    cr_leaf_widen_range(leaf, leaf->macrocell_lows[i], leaf->macrocell_highs[i]);
}

cr_status cr_image_add(cr_leaves *leaves, cr_geometry_kind kind, cr_image image, int side,
                       cr_report *report) {
  const int *size = image.grid.size;
  cr_leaf pattern = {.kind = kind, .count = 1, .geometry_bytes = sizeof image}, *leaf;
  pattern.overhang = 1e-4F + 1e-6F * (float)(size[0] + size[1] + size[2]);
  cr_grid_bounds(&image.grid, pattern.bounds);
  for (int k = 0; k < 3; k++)
    image.macrocells[k] = (size[k] - 2) / side + 1;
  image.grid.hidden_cells.flags = NULL;
  CR_TRY(cr_leaves_add(leaves, &pattern, &leaf, report));
  *(cr_image *)leaf->geometry = image;
  return CR_OK;
}

cr_status cr_image_start_fields(cr_leaf *leaf, const cr_source *source, size_t presence_count,
                                cr_report *report) {
  cr_image *image = leaf->geometry;
  image->fill = source->for_looks ? CR_STORED_NAN : 0;
  memcpy(leaf->channels, source->channels, sizeof leaf->channels);
  const size_t values = (size_t)(leaf->channels[0] + leaf->channels[1]) * image->point_count;
  const size_t macrocells = source->for_looks ? count_macrocells(image) : 0;
  CR_TRY(cr_leaf_allocate_fields(leaf, values + 2 * macrocells + presence_count, report));
  leaf->terms[1] = leaf->terms[0] + (size_t)leaf->channels[0] * image->point_count;
  leaf->macrocell_lows = macrocells ? leaf->terms[0] + values : NULL;
  leaf->macrocell_highs = macrocells ? leaf->macrocell_lows + macrocells : NULL;
  leaf->presence = presence_count ? leaf->terms[0] + values + 2 * macrocells : NULL;
  return CR_OK;
}

static cr_status add_image(cr_leaves *leaves, const cr_source *source, bool *added,
                           cr_report *report) {
  *added = true;
  const cr_image image = {*source->grid, cr_grid_point_count(source->grid)};
  return cr_image_add(leaves, CR_VOXELS, image, CR_MACROCELL, report);
}

static cr_status load_image(cr_leaf *leaf, const cr_source *source, cr_report *report) {
  const cr_grid *grid = source->grid;
  const size_t points = cr_grid_point_count(grid);
  // The presence comes last, and its pages cost nothing unless it is written.
  CR_TRY(cr_image_start_fields(leaf, source, points, report));
  bool any_nan = false;
  for (int field = 0; field < CR_FIELDS; field++) {
    if (source->fields[field].location == CR_BERNSTEIN)
      return CR_FAIL(report, CR_BAD_INPUT, "Bernstein coefficients need tetrahedra, not an image.");
    leaf->degrees[field] = cr_field_is_at_points(&source->fields[field]) ? 3 : 0;
    for (int channel = 0; channel < leaf->channels[field]; channel++)
      CR_TRY(copy_channel(grid, source, field, channel,
                          leaf->terms[field] + (size_t)channel * points, &any_nan, report));
  }
  cr_image_bound_macrocells(leaf, bound_macrocell);
  if ((any_nan && !source->for_looks) || grid->hidden_cells.flags) {
    leaf->present_count = mark_presence(grid, leaf, source->for_looks, leaf->presence);
  } else {
    leaf->present_count = cr_grid_cell_count(grid);
    leaf->presence = NULL;
    leaf->field_bytes -= points * sizeof(float);
  }
  leaf->present = leaf->present_count > 0;
  return CR_OK;
}

void cr_image_corners(const cr_leaf *leaf, int cell, double corners[8][3]) {
  (void)cell;
  const cr_grid *grid = &((const cr_image *)leaf->geometry)->grid;
  for (int v = 0; v < 8; v++) {
    double index[3];
    for (int k = 0; k < 3; k++)
      index[k] = (v >> k & 1) * (grid->size[k] - 1);
    cr_grid_point(grid, index, corners[v]);
  }
}

// Without its ghost layers, which would send an image to all of its neighbours.
double cr_image_reach(const cr_leaf *leaf, int spare, double bounds[6]) {
  const cr_grid *grid = &((const cr_image *)leaf->geometry)->grid;
  const int *size = grid->size;
  memcpy(bounds, leaf->bounds, sizeof leaf->bounds);
  if (!leaf->presence)
    return 0;
  double present[6], index[3], corner[3];
  cr_bounds_clear(present);
  for (int z = 0; z < size[2] - 1; z++)
    for (int y = 0; y < size[1] - 1; y++) {
      const float *row =
          leaf->presence + ((size_t)z * (size[1] - 1 + spare) + y) * (size[0] - 1 + spare);
      for (int x = 0; x < size[0] - 1; x++)
        for (int far = 0; far < 2 && row[x] != 0; far++)
          cr_bounds_add(present, (const double[3]){x + far, y + far, z + far});
    }
  cr_bounds_clear(bounds);
  for (int v = 0; v < 8; v++) {
    cr_bounds_corner(present, v, index);
    cr_grid_point(grid, index, corner);
    cr_bounds_add(bounds, corner);
  }
  return 0;
}

static double reach(const cr_leaf *leaf, double bounds[6]) {
  return cr_image_reach(leaf, 1, bounds);
}

cr_frame cr_image_frame(const cr_leaf *leaf, int cell) {
  (void)cell;
  const cr_grid *grid = &((const cr_image *)leaf->geometry)->grid;
  cr_frame frame;
  memcpy(frame.origin, grid->origin, sizeof frame.origin);
  memcpy(frame.axes, grid->steps, sizeof frame.axes);
  return frame;
}

static const int *size_of(const cr_sampler *sampler) {
  return ((const cr_image *)sampler->leaf->geometry)->grid.size;
}

bool cr_image_holds(const cr_sampler *sampler, const double u[3]) {
  const double slack = 1e3 * CR_SAMPLING_SLACK; // for coordinates of a thousand
  bool inside = true;
  for (int k = 0; k < 3; k++)
    inside &= u[k] >= -slack && u[k] <= size_of(sampler)[k] - 1 + slack;
  return inside;
}

static double evaluate(const cr_sampler *sampler, const double local[3]) {
  const cr_leaf *leaf = sampler->leaf;
  const int *size = size_of(sampler);
  const size_t strides[3] = {1, (size_t)size[0], (size_t)size[0] * (size_t)size[1]};
  size_t first = 0;
  double u[3], edges[4];
  for (int k = 0; k < 3; k++) {
    const int voxel = (int)cr_min(local[k], size[k] - 2);
    first += (size_t)voxel * strides[k];
    u[k] = local[k] - voxel;
  }
  const float *values = leaf->terms[CR_PRIMARY] + first;
  if (leaf->presence && leaf->presence[first] == 0)
    return NAN;
  if (leaf->degrees[CR_PRIMARY] == 0)
    return *values;
  for (size_t edge = 0; edge < 4; edge++) {
    const float *ends = values + (edge & 1) * strides[1] + (edge >> 1) * strides[2];
    edges[edge] = ends[0] + u[0] * ((double)ends[1] - ends[0]);
  }
  const double bottom = edges[0] + u[1] * (edges[1] - edges[0]);
  return bottom + u[2] * (edges[2] + u[1] * (edges[3] - edges[2]) - bottom);
}

void cr_image_clamp(const cr_sampler *sampler, double u[3]) {
  for (int k = 0; k < 3; k++)
    u[k] = cr_clamp(u[k], 0, size_of(sampler)[k] - 1);
}

bool cr_image_find_node(const cr_sampler *sampler, uint32_t number, bool centred, double u[3]) {
  for (int k = 0; k < 3; k++) {
    const uint32_t count = (uint32_t)(size_of(sampler)[k] - centred);
    u[k] = number % count + centred / 2.0;
    number /= count;
  }
  return number == 0;
}

static bool find_node(const cr_sampler *sampler, uint32_t number, double u[3]) {
  return cr_image_find_node(sampler, number, sampler->leaf->degrees[CR_PRIMARY] == 0, u);
}

const cr_geometry cr_voxels = {.add_image = add_image,
                               .corner_count = 8,
                               .load_image = load_image,
                               .corners = cr_image_corners,
                               .reach = reach,
                               .frame = cr_image_frame,
                               .holds = cr_image_holds,
                               .evaluate = evaluate,
                               .clamp = cr_image_clamp,
                               .find_node = find_node};
