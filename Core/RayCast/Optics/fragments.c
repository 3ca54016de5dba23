#include "RayCast/Optics/fragments.h"

#include "Common/constants.h"

#include <math.h>

enum { MOST_ROWS = 1 << 28, PATIENCE = 40, ROWS_AHEAD = 12 };

cr_status cr_fragments_grow(cr_fragments *self, int width, cr_report *report) {
  if (self->capacity > MOST_ROWS)
    return CR_FAIL(report, CR_TOO_LARGE, "A ray meets too many cells to sort.");
  const int capacity = 2 * self->capacity + 16;
  vfloat *rows = NULL;
  CR_TRY(cr_memory_allocate_aligned(&rows, (size_t)capacity * width, sizeof *rows, report));
  if (self->count)
    memcpy(rows, self->rows, (size_t)self->count * width * sizeof *rows);
  free(self->grown);
  self->rows = self->grown = rows;
  self->capacity = capacity;
  return CR_OK;
}

// Insertion among rows `gap` apart, in all lanes at once. False if `moves` were too few.
ALWAYS_INLINE bool insert_all(vfloat *rows, int count, int gap, int64_t moves, const int width) {
  const size_t step = (size_t)gap * width;
  for (int i = gap; i < count && moves > 0; i++)
    for (int at = i; at >= gap; at -= gap, moves--) {
      vfloat *restrict far = rows + (size_t)at * width, *restrict near = far - step;
      if (!any_above(*near, *far)) // their depths
        break;
      const vint swaps = *near > *far;
      for (int k = 0; k < width; k++) {
        const vint a = (vint)near[k], b = (vint)far[k], change = (a ^ b) & swaps;
        near[k] = (vfloat)(a ^ change);
        far[k] = (vfloat)(b ^ change);
      }
    }
  return moves > 0;
}

// Leaves come from near to far, so the rows are nearly in order. False if they were not.
ALWAYS_INLINE bool sort_nearly_sorted(cr_fragments *self, const int width) {
  // A gap takes the depth of the fragment before it, where it is in nobody's way.
  vfloat depth = splat(-INFINITY);
  const size_t row_bytes = (size_t)width * sizeof(vfloat);
  for (int row = 0; row < self->count; row++) {
    cr_fragment *fragment = fragments_row(self, row, width);
    cr_memory_prefetch(fragment, ROWS_AHEAD * row_bytes, row_bytes);
    depth = fragment->depth = pick(fragment->span != 0, fragment->depth, depth);
  }
  return insert_all(self->rows, self->count, 1, PATIENCE * (int64_t)self->count + 1, width);
}

void cr_fragments_sort(cr_fragments *self, int width) {
  self->held = UINT64_MAX;
  if (width == 4   ? sort_nearly_sorted(self, 4)
      : width == 5 ? sort_nearly_sorted(self, 5)
                   : sort_nearly_sorted(self, width))
    return;
  // Shell's sort.
  for (int gap = self->count; gap > 1;) {
    gap = gap / 3 + 1;
    insert_all(self->rows, self->count, gap, INT64_MAX, width);
  }
}

int cr_fragments_count_before(const cr_fragments *self, int width, float depth) {
  int count = 0;
  for (; count < self->count; count++) {
    const cr_fragment *fragment = fragments_row(self, count, width);
    if (any_above(fragment->depth + 0.5F * fragment->span, splat(depth)))
      break;
  }
  return count;
}

void cr_fragments_drop(cr_fragments *self, int width, int count) {
  const size_t stride = (size_t)width;
  self->count -= count;
  memmove(self->rows, self->rows + (size_t)count * stride,
          (size_t)self->count * stride * sizeof(vfloat));
  self->held = UINT64_MAX;
}

unsigned cr_fragments_overlaps(const cr_fragments *self, int width) {
  unsigned lanes = 0;
  vfloat end = splat(-INFINITY);
  for (int row = 0; row < self->count; row++) {
    const cr_fragment *fragment = fragments_row(self, row, width);
    const vfloat depth = fragment->depth, span = fragment->span;
    const vfloat half = 0.499F * span - CR_DEPTH_NOISE * vabs(depth);
    lanes |= (lanes_above(end, depth - half) & lanes_above(span, splat(0))) |
             lanes_above(splat(0), span);
    end = pick(span > 0, depth + half, end);
  }
  return lanes;
}
