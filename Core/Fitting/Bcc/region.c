// The surface is found by rays, which needs no gradient: it also serves for noisy scans, for cell
// data, and where the region ends at the rim of the data.
#include "Fitting/Bcc/region.h"

#include "Common/vector.h"

#include <string.h>

enum { SHELLS = 16, BISECTIONS = 12, TURNS = 4 };

typedef struct {
  const cr_region *region;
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

static void neighbour_direction(int number, double direction[3]) {
  for (int k = 0; k < 3; k++, number /= 3)
    direction[k] = number % 3 - 1;
  cr_normalize(direction);
}

bool cr_region_find_surface(const cr_region *region, const double point[3], double reach,
                            double surface[3]) {
  search self = {.region = region, .start = point, .distance = INFINITY};
  self.start_side = side_at(&self, self.direction, 0);
  for (int shell = 1; shell <= SHELLS && isinf(self.distance); shell++)
    for (int number = 0; number < 27; number++) {
      double direction[3];
      neighbour_direction(number, direction);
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
