#include "Parallel/regions.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

enum { SAMPLES_A_MEMBER = 64 };

// A piece that stands for `weight` bytes of them.
typedef struct {
  double bounds[6], weight, key;
} sample;

static int by_key(const void *a, const void *b) {
  const double first = ((const sample *)a)->key, second = ((const sample *)b)->key;
  return (first > second) - (first < second);
}

// The cut follows a side of a piece, so that blocks of an image mostly stay in one region.
static void bisect(sample *samples, size_t count, const cr_box box, cr_box *regions, int members) {
  if (members == 1 || count < 2) {
    for (int member = 0; member < members; member++)
      cr_bounds_clear(regions[member]);
    memcpy(regions[0], box, sizeof(cr_box));
    return;
  }
  double middles[6], total = 0, middle[3];
  cr_bounds_clear(middles);
  for (size_t i = 0; i < count; i++) {
    cr_bounds_centre(samples[i].bounds, middle);
    cr_bounds_add(middles, middle);
    total += samples[i].weight;
  }
  size_t axis = 0, first = 0;
  for (size_t k = 1; k < 3; k++)
    if (middles[2 * k + 1] - middles[2 * k] > middles[2 * axis + 1] - middles[2 * axis])
      axis = k;
  for (size_t i = 0; i < count; i++)
    samples[i].key = samples[i].bounds[2 * axis] + samples[i].bounds[2 * axis + 1];
  qsort(samples, count, sizeof *samples, by_key);
  const int lower = members / 2;
  for (double below = 0; first == 0 || (first < count - 1 && below + samples[first].weight / 2 <
                                                                 total * lower / members);)
    below += samples[first++].weight;
  const double cut = cr_clamp(samples[first].bounds[2 * axis], box[2 * axis], box[2 * axis + 1]);
  for (size_t side = 0; side < 2; side++) {
    cr_box half;
    memcpy(half, box, sizeof half);
    half[2 * axis + !side] = cut;
    bisect(samples + side * first, side ? count - first : first, half, regions + side * lower,
           side ? members - lower : lower);
  }
}

cr_status cr_regions_divide(const cr_scene *scene, const cr_team *team, cr_box *regions,
                            cr_report *report) {
  const size_t room = (size_t)team->size * SAMPLES_A_MEMBER, pieces = scene->packer.count;
  sample *samples = NULL;
  const cr_status status = cr_team_agree(team, CR_ALLOCATE(samples, room, report), report);
  if (status == CR_OK) {
    const size_t own = pieces < SAMPLES_A_MEMBER ? pieces : SAMPLES_A_MEMBER;
    for (size_t i = 0; i < own; i++) {
      const cr_piece *piece = &scene->packer.pieces[i * pieces / own];
      sample *target = &samples[(size_t)team->rank * SAMPLES_A_MEMBER + i];
      memcpy(target->bounds, piece->bounds, sizeof target->bounds);
      target->weight = (double)piece->bytes * (double)pieces / (double)own;
    }
    cr_team_combine(team, (double *)samples, room * (sizeof *samples / sizeof(double)), CR_SUM);
    size_t count = 0;
    for (size_t i = 0; i < room; i++)
      if (samples[i].weight > 0)
        samples[count++] = samples[i];
    bisect(samples, count, (cr_box){-INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY},
           regions, team->size);
  }
  free(samples);
  return status;
}

void cr_regions_open(cr_box *regions, int count) {
  cr_box all;
  cr_bounds_clear(all);
  for (int i = 0; i < count; i++)
    if (regions[i][0] <= regions[i][1])
      cr_bounds_merge(all, regions[i]);
  for (int i = 0; i < count; i++)
    for (int side = 0, filled = regions[i][0] <= regions[i][1]; side < 6 && filled; side++)
      if (regions[i][side] == all[side])
        regions[i][side] = side % 2 ? INFINITY : -INFINITY;
}

int cr_region_planes(const cr_box region, double planes[6][4]) {
  int count = 0;
  for (int side = 0; side < 6 && region[0] <= region[1]; side++)
    if (isfinite(region[side])) {
      const double inwards = side % 2 ? -1 : 1;
      memset(planes[count], 0, sizeof *planes);
      planes[count][side / 2] = inwards;
      planes[count++][3] = -inwards * region[side];
    }
  return count;
}
