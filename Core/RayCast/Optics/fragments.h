// What has been met along each ray of a packet, to be sorted by depth. Every ray has an order of
// its own, so holes, separate meshes and cycles of cells need no care.
//
// A row holds at most one fragment of each ray, as a vector for each of its numbers. A segment
// drops through the last few rows until one of its rays is in the way. That leaves gaps, which are
// zero and do nothing, but it needs no scatter or gather, and those would cost more.
#pragma once

#include "Common/memory.h"
#include "RayCast/simd.h"

#include <stddef.h>

// A fragment is a struct of vectors that starts like this one. The span of a gap is zero.
typedef struct {
  vfloat depth, span; // the depth is that of its middle
} cr_fragment;

#define FRAGMENT_WIDTH(type) ((int)(sizeof(type) / sizeof(vfloat)))

// `width` is always the size of a fragment in vectors. An optics leaves out the members at the end
// that it does not need, because sorting is bound by the cache.
typedef struct {
  uint64_t held; // a bit for each ray of the last rows; the very last has the lowest bits
  vfloat *rows;
  int count, capacity;
  vfloat *grown; // the rows, once they have outgrown the first room; free() it
} cr_fragments;

// In vectors. It is odd, so that the rows of neighbouring packets do not compete for the cache.
enum { FRAGMENTS_FIRST_ROOM = 641 };

ALWAYS_INLINE cr_fragments fragments_in(vfloat *first_room, int width) {
  return (cr_fragments){
      .held = UINT64_MAX, .rows = first_room, .capacity = FRAGMENTS_FIRST_ROOM / width};
}

ALWAYS_INLINE void *fragments_row(const cr_fragments *self, int row, int width) {
  return self->rows + (size_t)row * (size_t)width;
}

#define cr_fragments_grow CR_FOR_TARGET(cr_fragments_grow)
cr_status cr_fragments_grow(cr_fragments *self, int width, cr_report *report);

// The fragment's vectors lie `stride` apart. Rays with a span of zero get nothing.
ALWAYS_INLINE cr_status fragments_add(cr_fragments *self, const void *fragment, size_t stride,
                                      const int width, cr_report *report) {
  if (self->count == self->capacity)
    CR_TRY(cr_fragments_grow(self, width, report));
  const vfloat *numbers = fragment;
  const vint meets = numbers[offsetof(cr_fragment, span) / sizeof(vfloat) * stride] != 0;
  const uint64_t lanes = lanes_set(meets), each_row = UINT64_MAX / ((UINT64_C(1) << LANES) - 1);
  if (!lanes)
    return CR_OK;
  const int drop = __builtin_ctzll((self->held & lanes * each_row) | UINT64_C(1) << 63) / LANES;
  const int is_new = drop == 0;
  vfloat *target = self->rows + (size_t)(self->count - drop) * width;
  UNROLL for (int k = 0; k < width; k++) target[k] =
      (vfloat)((meets & (vint)numbers[k * stride]) | ((is_new - 1) & (vint)target[k]));
  self->held = self->held << LANES * is_new | lanes << LANES * (drop - 1 + is_new);
  self->count += is_new;
  const size_t row_bytes = (size_t)width * sizeof(vfloat);
  cr_memory_prefetch(self->rows, (size_t)(self->count + 1) * row_bytes, row_bytes);
  return CR_OK;
}

// From near to far.
#define cr_fragments_sort CR_FOR_TARGET(cr_fragments_sort)
void cr_fragments_sort(cr_fragments *self, int width);

// Of sorted fragments: how many rows end before that depth.
#define cr_fragments_count_before CR_FOR_TARGET(cr_fragments_count_before)
int cr_fragments_count_before(const cr_fragments *self, int width, float depth);

// Removes the first rows.
#define cr_fragments_drop CR_FOR_TARGET(cr_fragments_drop)
void cr_fragments_drop(cr_fragments *self, int width, int count);

// A bit for each ray on which sorted fragments overlap by more than rounding, or one is negative.
#define cr_fragments_overlaps CR_FOR_TARGET(cr_fragments_overlaps)
unsigned cr_fragments_overlaps(const cr_fragments *self, int width);
