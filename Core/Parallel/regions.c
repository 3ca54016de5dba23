// Dividing space among the ranks, by bisecting a sample of their leaves.
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

enum { SAMPLES_A_RANK = 64 };

// A leaf that stands for `weight` bytes of them.
typedef struct {
  double bounds[6], weight, key;
} sample;

static int by_key(const void *a, const void *b) {
  const double first = ((const sample *)a)->key, second = ((const sample *)b)->key;
  return (first > second) - (first < second);
}

// The cut follows a side of a leaf, so that blocks of an image mostly stay in one region.
static void bisect(sample *samples, size_t count, const double box[6], double (*regions)[6],
                   int ranks) {
  if (ranks == 1 || count < 2) {
    for (int rank = 0; rank < ranks; rank++)
      cr_bounds_clear(regions[rank]);
    memcpy(regions[0], box, sizeof *regions);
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
  const int lower = ranks / 2;
  for (double below = 0; first == 0 || (first < count - 1 &&
                                        below + samples[first].weight / 2 < total * lower / ranks);)
    below += samples[first++].weight;
  const double cut = cr_clamp(samples[first].bounds[2 * axis], box[2 * axis], box[2 * axis + 1]);
  for (size_t side = 0; side < 2; side++) {
    double half[6];
    memcpy(half, box, sizeof half);
    half[2 * axis + !side] = cut;
    bisect(samples + side * first, side ? count - first : first, half, regions + side * lower,
           side ? ranks - lower : lower);
  }
}

cr_status cr_scene_divide(const cr_scene *scene, double (*regions)[6], cr_report *report) {
  const cr_communicator *comm = scene->comm;
  if (!comm)
    return CR_FAIL(report, CR_BAD_INPUT, "Only a shared scene has regions.");
  const size_t room = (size_t)comm->rank_count * SAMPLES_A_RANK, leaves = scene->leaves.count;
  sample *samples = NULL;
  const cr_status status = cr_comm_agree(comm, CR_ALLOCATE(samples, room, report), report);
  if (status == CR_OK) {
    const size_t own = leaves < SAMPLES_A_RANK ? leaves : SAMPLES_A_RANK;
    for (size_t i = 0; i < own; i++) {
      const cr_leaf *leaf = &scene->leaves.at[i * leaves / own];
      sample *target = &samples[(size_t)comm->rank * SAMPLES_A_RANK + i];
      if (leaf->present)
        memcpy(target->bounds, leaf->bounds, sizeof target->bounds);
      target->weight = (double)(leaf->present ? leaf->geometry_bytes + leaf->field_bytes : 0) *
                       (double)leaves / (double)own;
    }
    cr_comm_combine(comm, (double *)samples, room * (sizeof *samples / sizeof(double)), CR_SUM);
    size_t count = 0;
    for (size_t i = 0; i < room; i++)
      if (samples[i].weight > 0)
        samples[count++] = samples[i];
    bisect(samples, count,
           (const double[6]){-INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY},
           regions, comm->rank_count);
  }
  free(samples);
  return status;
}
