#include "Kernels/fragments.h"

#include "Base/memory.h"

#include <math.h>

enum { FIRST_VECTORS = 1400, MOST_ROWS = 1 << 28, PATIENCE = 40 };

cr_status cr_fragments_grow(cr_fragments *self, int width, cr_report *report) {
  if (self->capacity > MOST_ROWS)
    return CR_FAIL(report, CR_TOO_LARGE, "A ray meets too many cells to sort.");
  const int capacity = self->capacity ? 2 * self->capacity : FIRST_VECTORS / width + 16;
  vfloat *rows = NULL;
  CR_TRY(cr_memory_allocate_aligned(&rows, (size_t)capacity * width, sizeof *rows, report));
  if (self->count)
    memcpy(rows, self->rows, (size_t)self->count * width * sizeof *rows);
  free(self->rows);
  self->rows = rows;
  self->capacity = capacity;
  return CR_OK;
}

// Insertion among rows `gap` apart, in all lanes at once. False if `moves` were too few.
ALWAYS_INLINE bool insert_all(vfloat *rows, int count, int gap, int64_t moves, const int width) {
  const size_t step = (size_t)gap * width;
  for (int i = gap; i < count && moves > 0; i++)
    for (int at = i; at >= gap; at -= gap, moves--) {
      vfloat *restrict far = rows + (size_t)at * width, *restrict near = far - step;
      if (!any_above(near[FRAGMENT_DEPTH], far[FRAGMENT_DEPTH]))
        break;
      const vint swaps = near[FRAGMENT_DEPTH] > far[FRAGMENT_DEPTH];
      for (int k = 0; k < width; k++) {
        const vfloat a = near[k], b = far[k];
        near[k] = pick(swaps, b, a);
        far[k] = pick(swaps, a, b);
      }
    }
  return moves > 0;
}

void cr_fragments_sort(cr_fragments *self, int width) {
  // A gap takes the depth of the fragment before it, where it is in nobody's way.
  vfloat depth = splat(-INFINITY);
  for (int row = 0; row < self->count; row++) {
    vfloat *numbers = self->rows + (size_t)row * width;
    numbers[FRAGMENT_DEPTH] = depth =
        pick(numbers[FRAGMENT_SPAN] != 0, numbers[FRAGMENT_DEPTH], depth);
  }
  // Pieces come from near to far, so the rows are nearly in order. If not, Shell's sort takes over.
  const int64_t moves = PATIENCE * (int64_t)self->count + 1;
  if (width == FRAGMENT_DATA + 2 ? insert_all(self->rows, self->count, 1, moves, FRAGMENT_DATA + 2)
      : width == FRAGMENT_DATA + 3
          ? insert_all(self->rows, self->count, 1, moves, FRAGMENT_DATA + 3)
          : insert_all(self->rows, self->count, 1, moves, width))
    return;
  for (int gap = self->count; gap > 1;) {
    gap = gap / 3 + 1;
    insert_all(self->rows, self->count, gap, INT64_MAX, width);
  }
}

int cr_fragments_count_before(const cr_fragments *self, int width, float depth) {
  int count = 0;
  for (const vfloat *numbers = self->rows; count < self->count; count++, numbers += width)
    if (any_above(numbers[FRAGMENT_DEPTH] + 0.5F * numbers[FRAGMENT_SPAN], splat(depth)))
      break;
  return count;
}

void cr_fragments_drop(cr_fragments *self, int width, int count) {
  const size_t stride = (size_t)width;
  self->count -= count;
  memmove(self->rows, self->rows + (size_t)count * stride,
          (size_t)self->count * stride * sizeof(vfloat));
  vint heights = {0};
  for (int row = 0; row < self->count; row++) {
    const vint held = self->rows[(size_t)row * stride + FRAGMENT_SPAN] != 0;
    heights = (held & (row + 1)) | (~held & heights);
  }
  self->heights = heights;
}

unsigned cr_fragments_overlaps(const cr_fragments *self, int width) {
  unsigned lanes = 0;
  vfloat end = splat(-INFINITY);
  for (int row = 0; row < self->count; row++) {
    const vfloat *numbers = self->rows + (size_t)row * width;
    const vfloat depth = numbers[FRAGMENT_DEPTH], span = numbers[FRAGMENT_SPAN];
    const vfloat half = 0.499F * span - 2e-6F * vabs(depth);
    lanes |= (lanes_above(end, depth - half) & lanes_above(span, splat(0))) |
             lanes_above(splat(0), span);
    end = pick(span > 0, depth + half, end);
  }
  return lanes;
}
