#include "Scene/Images/voxels.h"

#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

// Cell data is stored at the index of the voxel's first point, so one index serves every array.
static size_t first_point(const cr_grid *grid, size_t row) {
  const size_t rows = (size_t)grid->size[1] - 1;
  return (row / rows * (rows + 1) + row % rows) * (size_t)grid->size[0];
}

static size_t voxel_rows(const cr_grid *grid) {
  return ((size_t)grid->size[1] - 1) * ((size_t)grid->size[2] - 1);
}

// NaN is kept: the kernel gives a voxel that touches one the fill in that channel.
static cr_status copy_channel(const cr_grid *grid, const cr_matter *matter, int field, int channel,
                              float *values, bool *any_nan, cr_report *report) {
  const cr_field *source = &matter->fields[field];
  const bool at_points = cr_field_is_at_points(source);
  const size_t width = (size_t)grid->size[0] - !at_points;
  const size_t rows = at_points ? cr_grid_point_count(grid) / width : voxel_rows(grid);
  const double factor = 1 / matter->units[field];
  size_t infinite = SIZE_MAX;
  bool nan = *any_nan;
  if (!at_points)
    memset(values, 0, cr_grid_point_count(grid) * sizeof *values);
#pragma omp parallel for reduction(min : infinite) reduction(|| : nan) if (rows > 100)
  for (size_t row = 0; row < rows; row++) {
    float *target = values + (at_points ? row * width : first_point(grid, row));
    for (size_t i = 0; i < width; i++) {
      const double value =
          (cr_field_get(source, row * width + i, channel) - matter->offsets[field]) * factor;
      target[i] = cr_term(value);
      nan = nan || isnan(value);
      if (isinf(value) && row * width + i < infinite &&
          (at_points || !cr_is_hidden(grid->hidden_cells, row * width + i)))
        infinite = row * width + i;
    }
  }
  *any_nan = nan;
  return infinite == SIZE_MAX ? CR_OK : cr_matter_refuse_infinity(matter, field, infinite, report);
}

static bool holds_matter(const cr_leaf *leaf, size_t point) {
  const cr_voxels *voxels = leaf->geometry;
  const size_t row = (size_t)voxels->grid.size[0], slice = row * (size_t)voxels->grid.size[1];
  for (int channel = 0; channel < leaf->channels[CR_ATTENUATION]; channel++) {
    const float *first = leaf->terms[CR_ATTENUATION] + channel * voxels->point_count + point;
    float sum = 0;
    for (size_t v = 0; v < (leaf->degrees[CR_ATTENUATION] ? 8U : 1U); v++)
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
  const cr_voxels *voxels = leaf->geometry;
  const int *size = voxels->grid.size, at_points = leaf->degrees[CR_ATTENUATION] > 0;
  size_t first[3], end[3];
  for (size_t k = 0, rest = macrocell; k < 3; rest /= (size_t)voxels->macrocells[k++]) {
    first[k] = rest % (size_t)voxels->macrocells[k] * CR_MACROCELL;
    end[k] = (size_t)cr_min((double)first[k] + CR_MACROCELL, size[k] - 1) + (size_t)at_points;
  }
  float low = INFINITY, high = -INFINITY;
  for (size_t z = first[2]; z < end[2]; z++)
    for (size_t y = first[1]; y < end[1]; y++) {
      const float *row = leaf->terms[CR_ATTENUATION] + (z * (size_t)size[1] + y) * (size_t)size[0];
      for (size_t x = first[0]; x < end[0]; x++) {
        const float value = isfinite(row[x]) ? row[x] : voxels->fill;
        low = value < low ? value : low;
        high = value > high ? value : high;
      }
    }
  leaf->lows[macrocell] = low;
  leaf->highs[macrocell] = high;
}

void cr_voxels_bound_macrocells(cr_leaf *leaf, float *bounds, size_t count,
                                void (*bound)(const cr_leaf *leaf, size_t macrocell)) {
  leaf->lows = bounds;
  leaf->highs = bounds + count;
#pragma omp parallel for if (count > 100)
  for (size_t macrocell = 0; macrocell < count; macrocell++)
    bound(leaf, macrocell);
  for (size_t macrocell = 0; macrocell < count; macrocell++)
    cr_leaf_set_range(leaf, macrocell, leaf->lows[macrocell], leaf->highs[macrocell]);
}

cr_status cr_voxels_add(cr_leaves *leaves, const cr_grid *grid, const cr_matter *matter,
                        cr_report *report) {
  cr_leaf kind = {.shape = CR_VOXELS, .count = 1}, *leaf;
  cr_grid_bounds(grid, kind.bounds);
  for (int field = 0; field < CR_FIELDS; field++) {
    if (matter->fields[field].location == CR_BERNSTEIN)
      return CR_FAIL(report, CR_BAD_INPUT, "Bernstein coefficients need tetrahedra, not an image.");
    kind.channels[field] = matter->channels[field];
    kind.degrees[field] = cr_field_is_at_points(&matter->fields[field]) ? 3 : 0;
  }
  // The last array is the presence; its pages cost nothing unless it is written.
  const size_t points = cr_grid_point_count(grid), array_bytes = points * sizeof(float);
  const size_t channels = (size_t)kind.channels[0] + (size_t)kind.channels[1];
  cr_voxels shape = {*grid, points, .fill = matter->mapped ? CR_STORED_NAN : 0};
  size_t macrocells = matter->mapped;
  for (int k = 0; k < 3; k++)
    macrocells *= (size_t)(shape.macrocells[k] = (grid->size[k] - 2) / CR_MACROCELL + 1);
  CR_TRY(cr_leaves_add(leaves, &kind,
                       sizeof shape + 2 * macrocells * sizeof(float) + (channels + 1) * array_bytes,
                       &leaf, report));
  cr_voxels *voxels = leaf->geometry;
  *voxels = shape;
  voxels->grid.hidden_cells.flags = NULL;

  float *next = (float *)(voxels + 1) + 2 * macrocells;
  bool any_nan = false;
  for (int field = 0; field < CR_FIELDS; field++) {
    leaf->terms[field] = next;
    for (int channel = 0; channel < kind.channels[field]; channel++, next += points)
      CR_TRY(copy_channel(grid, matter, field, channel, next, &any_nan, report));
  }
  if (macrocells)
    cr_voxels_bound_macrocells(leaf, (float *)(voxels + 1), macrocells, bound_macrocell);
  size_t present = cr_grid_cell_count(grid);
  if ((any_nan && !matter->mapped) || grid->hidden_cells.flags) {
    present = mark_presence(grid, leaf, matter->mapped, next);
    voxels->presence = next;
  } else {
    leaves->bytes -= array_bytes;
  }
  leaves->cells += present;
  if (!present)
    free(leaves->at[--leaves->count].geometry);
  return CR_OK;
}
