#include "CellProjection/Visibility/traversal.h"

#include "CellProjection/grid_cells.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Images/lattice.h"

#include <string.h>

// A step's cells lie within the reach of the macrocell that its point is in.
static bool macrocell_may_show(const cr_leaf *grid, const cr_active_ranges *active,
                               const int point[3]) {
  const cr_image *voxels = grid->geometry;
  const int side = cr_projections[grid->kind].grid->macrocell_side;
  size_t macrocell = 0;
  for (int k = 2; k >= 0; k--)
    macrocell = macrocell * (size_t)voxels->macrocells[k] +
                (size_t)(point[k] / side - (point[k] / side == voxels->macrocells[k]));
  return !active || cr_ranges_overlap(active, grid->macrocell_lows[macrocell],
                                      grid->macrocell_highs[macrocell]);
}

static uint32_t find_mask(const cr_leaf *grid, const cr_active_ranges *active, size_t point) {
  const int count = cr_projections[grid->kind].grid->cells_a_step;
  uint32_t mask = 0;
  for (int cell = 0; cell < count; cell++) {
    float bounds[2];
    if (cr_grid_cell_bound(grid, point * (size_t)count + (size_t)cell, bounds) &&
        (!active || cr_ranges_overlap(active, bounds[0], bounds[1])))
      mask |= 1U << cell;
  }
  return mask;
}

static bool is_current(const cr_traversal *self, const cr_active_ranges *active) {
  return self->is_known && self->has_ranges == (active != NULL) &&
         (!active || (active->count == self->active.count &&
                      !memcmp((const char *)active->ranges, (const char *)self->active.ranges,
                              (size_t)active->count * sizeof *active->ranges)));
}

cr_status cr_traversal_update(cr_traversal *self, const cr_leaf *grid,
                              const cr_active_ranges *active, size_t most_cells,
                              cr_report *report) {
  if (is_current(self, active))
    return CR_OK;
  *self = (cr_traversal){self->steps, .capacity = self->capacity, .has_ranges = active != NULL};
  const int *size = ((const cr_image *)grid->geometry)->grid.size;
  uint32_t point = 0;
  int at[3];
  for (at[2] = 0; at[2] < size[2]; at[2]++)
    for (at[1] = 0; at[1] < size[1]; at[1]++)
      for (at[0] = 0; at[0] < size[0]; at[0]++, point++) {
        const uint32_t mask =
            macrocell_may_show(grid, active, at) ? find_mask(grid, active, point) : 0;
        if (!mask)
          continue;
        CR_TRY(CR_RESERVE(self->steps, self->capacity, self->step_count + 1, report));
        self->steps[self->step_count++] = (cr_grid_step){point, mask};
        self->cell_count += (size_t)__builtin_popcount(mask);
        if (self->cell_count > most_cells)
          return CR_OK;
      }
  self->is_known = true;
  self->active = active ? *active : self->active;
  return CR_OK;
}

typedef struct {
  int count;
  const int (*sums)[3];
  int eye[6];                       // the slab that it lies in, or one beyond the grid
  int cells[CR_STEP_TETRAHEDRA][6]; // the slabs of the first step's
} slabs;

static void place_eye(slabs *self, const cr_grid *grid, const cr_view *view) {
  double dual[3][3], seen[3][3], offset[3];
  (void)cr_dual_basis(grid->steps, dual);
  (void)cr_dual_basis(view->rows, seen);
  cr_subtract(view->origin, grid->origin, offset);
  for (int f = 0; f < self->count; f++) {
    double sum = 0, lowest = -1, highest = 1;
    for (int k = 0; k < 3; k++) {
      sum += self->sums[f][k] * cr_dot(dual[k], view->converges[0] ? offset : seen[2]);
      *(self->sums[f][k] < 0 ? &lowest : &highest) += self->sums[f][k] * (double)grid->size[k];
    }
    self->eye[f] = (int)floor(view->converges[0] ? cr_clamp(sum, lowest, highest)
                              : sum > 0          ? lowest
                                                 : highest);
  }
}

static slabs find_slabs(const cr_grid_cells *cells, const cr_image *voxels, const cr_view *view) {
  slabs self = {cells->family_count, cells->families};
  place_eye(&self, &voxels->grid, view);
  for (int cell = 0; cell < cells->cells_a_step && cells->find_places; cell++) {
    int places[4][3];
    cells->find_places(&voxels->grid, 0, cell, places);
    for (int f = 0; f < self.count; f++) {
      double sum = 0;
      for (int v = 0; v < 4; v++)
        for (int k = 0; k < 3; k++)
          sum += self.sums[f][k] * places[v][k] / 8.0;
      self.cells[cell][f] = (int)floor(sum);
    }
  }
  return self;
}

cr_status cr_traversal_order(const cr_traversal *self, const cr_leaf *grid, const cr_view *view,
                             cr_visibility *result, cr_report *report) {
  CR_TRY(CR_ALLOCATE(result->items, self->cell_count, report));
  CR_TRY(CR_ALLOCATE(result->layers, self->cell_count, report));
  const cr_image *voxels = grid->geometry;
  const slabs planes = find_slabs(cr_projections[grid->kind].grid, voxels, view);
  const uint32_t cells_a_step = (uint32_t)cr_projections[grid->kind].grid->cells_a_step;
  uint32_t nearest = UINT32_MAX;
  for (size_t number = 0; number < self->step_count; number++) {
    const cr_grid_step *step = &self->steps[number];
    int from_eye[6] = {0};
    for (uint32_t k = 0, rest = step->point; k < 3; rest /= (uint32_t)voxels->grid.size[k++])
      for (int f = 0; f < planes.count; f++)
        from_eye[f] += planes.sums[f][k] * (int)(rest % (uint32_t)voxels->grid.size[k]);
    for (uint32_t rest = step->mask; rest; rest &= rest - 1) {
      const int cell = __builtin_ctz(rest);
      uint32_t layer = 0;
      for (int f = 0; f < planes.count; f++)
        layer += (uint32_t)abs(from_eye[f] + planes.cells[cell][f] - planes.eye[f]);
      nearest = layer < nearest ? layer : nearest;
      result->items[result->count] = step->point * cells_a_step + (uint32_t)cell;
      result->layers[result->count++] = layer;
    }
  }
  for (size_t i = 0; i < result->count; i++) {
    result->layers[i] -= nearest;
    if (result->layers[i] >= result->layer_count)
      result->layer_count = result->layers[i] + 1;
  }
  return CR_OK;
}
