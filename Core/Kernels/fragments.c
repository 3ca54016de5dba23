#include "Kernels/fragments.h"

#include "Base/memory.h"

#include <math.h>

cr_status cr_fragments_grow(cr_fragments *fragments, int width, cr_report *report) {
  const size_t old = (size_t)fragments->capacity, capacity = old ? 2 * old : 64;
  if (capacity * (size_t)width * LANES > INT32_MAX || capacity > 1 << 23)
    return CR_FAIL(report, CR_TOO_LARGE, "A ray meets more than %zu cells, too many to sort.", old);
  vfloat *rows = NULL;
  CR_TRY(cr_memory_allocate_aligned(&rows, capacity * (size_t)width, sizeof *rows, report));
  if (old)
    memcpy(rows, fragments->rows, old * (size_t)width * sizeof *rows);
  free(fragments->rows);
  fragments->rows = rows;
  fragments->capacity = (int)capacity;
  return CR_OK;
}

// Insertion among rows `gap` apart, in all lanes at once. False if `patience` moves were too few.
static bool insert_all(cr_sorted_row *rows, int count, int gap, int64_t patience) {
  for (int i = gap; i < count && patience > 0; i++) {
    cr_sorted_row moving = rows[i];
    int at = i;
    for (; at >= gap && any_above(rows[at - gap].depth, moving.depth); at -= gap, patience--) {
      const cr_sorted_row other = rows[at - gap];
      const vint passes = other.depth > moving.depth;
      rows[at].depth = vmax(other.depth, moving.depth);
      rows[at].place = (passes & other.place) | (~passes & moving.place);
      moving.depth = vmin(other.depth, moving.depth);
      moving.place = (passes & moving.place) | (~passes & other.place);
    }
    rows[at] = moving;
  }
  return patience > 0;
}

int cr_fragments_sort(const cr_fragments *fragments, int width, cr_sorted_row *sorted) {
  int count = 0;
  for (int lane = 0; lane < LANES; lane++)
    count = fragments->counts[lane] > count ? fragments->counts[lane] : count;
  for (int row = 0; row < count; row++)
    sorted[row] = (cr_sorted_row){pick(row < fragments->counts,
                                       fragments->rows[(size_t)row * width + FRAGMENT_DEPTH],
                                       splat(INFINITY)),
                                  row * width * LANES + lane_numbers()};
  // Pieces come from near to far, so the rows are nearly in order. If not, Shell's sort takes over.
  if (!insert_all(sorted, count, 1, 32 * (int64_t)count + 1))
    for (int gap = count; gap > 1;) {
      gap = gap / 3 + 1;
      insert_all(sorted, count, gap, INT64_MAX);
    }
  return count;
}

unsigned cr_fragments_overlaps(const cr_fragments *fragments, const cr_sorted_row *sorted,
                               int count) {
  unsigned lanes = 0;
  vfloat end = splat(-INFINITY);
  for (int row = 0; row < count; row++) {
    const vfloat span = fragment_number(fragments, &sorted[row], FRAGMENT_SPAN);
    const vfloat half = 0.499F * span - 2e-6F * vabs(sorted[row].depth);
    lanes |= lanes_above(end, sorted[row].depth - half) | lanes_above(splat(0), span);
    end = sorted[row].depth + half;
  }
  return lanes;
}
