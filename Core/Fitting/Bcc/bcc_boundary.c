#include "Fitting/Bcc/bcc_boundary.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

// The surface is found by rays, which needs no gradient: it also serves for noisy scans, for cell
// data, and where the region ends at the rim of the data. Rays towards the 26 neighbours grow in
// SHELLS steps until one crosses; then that one is tilted, by angles that are halved TURNS times.
enum { SHELLS = 16, BISECTIONS = 12, TURNS = 4 };

typedef struct {
  const cr_interval_volume *region;
  const double *start;
  cr_sampler hint;
  int start_side;
  double direction[3], distance; // the best so far
} search;

// 0 in the region, 2 outside the data, else the side of the range. Any change of side along a ray
// that starts in the data has passed the surface, however thin the region is.
static int side_at(search *self, const double direction[3], double distance) {
  double point[3];
  cr_add_scaled(self->start, distance, direction, point);
  const double value = cr_locator_sample(&self->region->locator, point, &self->hint);
  return isnan(value) ? 2 : (value > self->region->range[1]) - (value < self->region->range[0]);
}

static bool has_crossed(search *self, const double direction[3], double distance) {
  const int side = side_at(self, direction, distance);
  return side != self->start_side && (side * self->start_side == 0 || side == -self->start_side);
}

static void try_ray(search *self, const double direction[3], double limit, int bisections) {
  double near = 0, far = limit;
  if (!has_crossed(self, direction, far))
    return;
  for (int i = 0; i < bisections; i++) {
    const double middle = (near + far) / 2;
    *(has_crossed(self, direction, middle) ? &far : &near) = middle;
  }
  self->distance = far;
  memmove(self->direction, direction, sizeof self->direction);
}

// Finds the point of the surface that is nearest to `point`, or nearly so. False if none was found
// within `reach`.
static bool find_surface(const cr_interval_volume *region, const double point[3], double reach,
                         double surface[3]) {
  search self = {.region = region, .start = point, .distance = INFINITY};
  self.start_side = side_at(&self, self.direction, 0);
  for (int shell = 1; shell <= SHELLS && isinf(self.distance); shell++)
    for (int number = 0; number < 27; number++) {
      const int neighbour[3] = {number % 3 - 1, number / 3 % 3 - 1, number / 9 - 1};
      double direction[3] = {neighbour[0], neighbour[1], neighbour[2]};
      cr_normalize(direction);
      try_ray(&self, direction, cr_min(self.distance, reach * shell / SHELLS), BISECTIONS);
    }
  if (isinf(self.distance))
    return false;
  for (int turn = 0; turn < 6 * TURNS; turn++) {
    double direction[3];
    memcpy(direction, self.direction, sizeof direction);
    direction[turn % 3] += ldexp(turn % 2 ? 0.4 : -0.4, -(turn / 6));
    cr_normalize(direction);
    try_ray(&self, direction, 0.999 * self.distance, BISECTIONS);
  }
  try_ray(&self, self.direction, self.distance, 3 * BISECTIONS);
  cr_add_scaled(point, self.distance, self.direction, surface);
  return true;
}

// A vertex inside the lattice has 24 tetrahedra. Each pass finds the targets anew.
enum { FULL_STAR = 24, MOVABLE_LAYERS = 2, PASSES = 3, ROUNDS = 12, HALVINGS = 5 };
#define LEAST_VOLUME 0.02 // of a lattice cell's
#define REACH 1.5         // cube edges, within which the surface is looked for

typedef struct {
  uint32_t id;
  int cell_count;
  size_t cells[FULL_STAR];
  bool has_target;
  double target[3];
} vertex;

typedef struct {
  cr_cells *grid;
  double cell_volume;
  uint8_t *layers; // 1 on the boundary, then inwards; 0 for a vertex that stays
  uint32_t *slots; // each movable vertex's place in the list
  vertex *movable;
  size_t movable_count;
} fitter;

static double *position(const fitter *self, int64_t id) {
  return self->grid->points + 3 * id;
}

static void find_layers(fitter *self) {
  const cr_cells *grid = self->grid;
  for (size_t i = 0; i < 4 * grid->cell_count; i++)
    self->layers[grid->connectivity[i]]++;
  for (size_t id = 0; id < grid->point_count; id++)
    self->layers[id] = self->layers[id] < FULL_STAR;
  for (int layer = 1; layer <= MOVABLE_LAYERS; layer++)
    for (size_t i = 0; i < 4 * grid->cell_count; i++)
      for (size_t v = 0; v < 4 && self->layers[grid->connectivity[i]] == layer; v++) {
        uint8_t *neighbour = &self->layers[grid->connectivity[i - i % 4 + v]];
        *neighbour = *neighbour ? *neighbour : (uint8_t)(layer + 1);
      }
}

static cr_status list_movable_vertices(fitter *self, cr_report *report) {
  const cr_cells *grid = self->grid;
  CR_TRY(CR_ALLOCATE(self->layers, grid->point_count, report));
  CR_TRY(CR_ALLOCATE(self->slots, grid->point_count, report));
  find_layers(self);
  for (size_t id = 0; id < grid->point_count; id++)
    if (self->layers[id])
      self->slots[id] = (uint32_t)self->movable_count++;
  CR_TRY(CR_ALLOCATE(self->movable, self->movable_count, report));
  for (size_t i = 0; i < 4 * grid->cell_count; i++) {
    const int64_t id = grid->connectivity[i];
    if (self->layers[id]) {
      vertex *movable = &self->movable[self->slots[id]];
      movable->id = (uint32_t)id;
      movable->cells[movable->cell_count++] = i / 4;
    }
  }
  return CR_OK;
}

// As a share of a lattice cell's volume.
static double volume_of(const fitter *self, size_t cell) {
  const int64_t *ids = self->grid->connectivity + 4 * cell;
  return cr_tetrahedron_volume(position(self, ids[0]), position(self, ids[1]),
                               position(self, ids[2]), position(self, ids[3])) /
         self->cell_volume;
}

// Infinite where a cell is too small; otherwise it grows steeply as any cell shrinks.
static double barrier(const fitter *self, const vertex *movable) {
  double sum = 0;
  for (int c = 0; c < movable->cell_count; c++) {
    const double volume = volume_of(self, movable->cells[c]);
    sum += volume >= LEAST_VOLUME ? 1 / volume : INFINITY;
  }
  return sum;
}

// Takes as much of the step as leaves the barrier below `limit`.
static void line_search(const fitter *self, const vertex *movable, const double step[3],
                        double limit) {
  double *point = position(self, movable->id), start[3];
  memcpy(start, point, sizeof start);
  for (int halving = 0; halving < HALVINGS; halving++) {
    cr_add_scaled(start, ldexp(1, -halving), step, point);
    if (barrier(self, movable) < limit)
      return;
  }
  memcpy(point, start, sizeof start);
}

// Moves down the slope of the barrier. A volume is linear in one corner, so differences are exact.
static void smooth_vertex(const fitter *self, const vertex *movable, double edge) {
  double *point = position(self, movable->id), step[3] = {0};
  for (int c = 0; c < movable->cell_count; c++) {
    const double volume = volume_of(self, movable->cells[c]);
    for (int k = 0; k < 3; k++) {
      const double saved = point[k];
      point[k] += edge;
      step[k] += (volume_of(self, movable->cells[c]) - volume) / (volume * volume);
      point[k] = saved;
    }
  }
  cr_normalize(step);
  for (int k = 0; k < 3; k++)
    step[k] *= edge / 8;
  line_search(self, movable, step, barrier(self, movable));
}

static void relax(const fitter *self, double edge, double pull, bool smooth_outer) {
  for (size_t i = 0; i < self->movable_count; i++) {
    const vertex *movable = &self->movable[i];
    if (self->layers[movable->id] > 1 || (smooth_outer && movable->has_target))
      smooth_vertex(self, movable, edge);
    if (movable->has_target) {
      double step[3];
      cr_subtract(movable->target, position(self, movable->id), step);
      for (int k = 0; k < 3; k++)
        step[k] *= pull;
      line_search(self, movable, step, INFINITY);
    }
  }
}

static cr_status fit(fitter *self, const cr_interval_volume *region, double edge,
                     cr_loop *progress) {
  CR_TRY(list_movable_vertices(self, progress->report));
  progress->total = PASSES * self->movable_count;
  for (size_t pass = 0; pass < PASSES; pass++) {
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t i = 0; i < self->movable_count; i++) {
      vertex *movable = &self->movable[i];
      if (cr_loop_continues(progress, pass * self->movable_count + i) &&
          self->layers[movable->id] == 1)
        movable->has_target =
            find_surface(region, position(self, movable->id), REACH * edge, movable->target) ||
            movable->has_target;
    }
    CR_TRY(cr_loop_status(progress));
    // Outer vertices first slide to where their cells have room, and then go all the way.
    const bool last = pass + 1 == PASSES;
    for (int round = 0; round < ROUNDS; round++)
      relax(self, edge, last ? 1 : 0.3, !last);
  }
  return CR_OK;
}

cr_status cr_boundary_fit(cr_cells *grid, const cr_interval_volume *region, double edge,
                          cr_loop progress) {
  fitter self = {.grid = grid, .cell_volume = edge * edge * edge / 12};
  const cr_status status = fit(&self, region, edge, &progress);
  CR_FREE(self.layers, self.slots, self.movable);
  return status;
}
