// What has been met along each ray of a block, to be sorted by depth. Every ray has an order of its
// own, so holes, separate meshes and cycles of cells need no care.
//
// A row holds at most one fragment of each ray, as a vector for each of its numbers. A segment
// drops into the lowest row above all that its rays hold. That leaves gaps, which are zero and do
// nothing, but it needs no scatter or gather, and those would cost more.
#ifndef CR_KERNELS_FRAGMENTS_H
#define CR_KERNELS_FRAGMENTS_H

#include "Base/report.h"
#include "Kernels/simd.h"

// A fragment's numbers: the depth of its middle, its span, and then the optics' own.
enum { FRAGMENT_DEPTH, FRAGMENT_SPAN, FRAGMENT_DATA };

// Zero it to start, and free() the rows. `width` is always the count of a fragment's numbers.
typedef struct {
  vint heights; // the row above each ray's last fragment
  vfloat *rows;
  int count, capacity;
} cr_fragments;

#define cr_fragments_grow CR_FOR_TARGET(cr_fragments_grow)
cr_status cr_fragments_grow(cr_fragments *self, int width, cr_report *report);

// Number k is numbers[k * stride]. Rays with a span of zero get nothing.
ALWAYS_INLINE cr_status fragments_add(cr_fragments *self, const vfloat *numbers, size_t stride,
                                      const int width, cr_report *report) {
  if (self->count == self->capacity)
    CR_TRY(cr_fragments_grow(self, width, report));
  const vint meets = numbers[FRAGMENT_SPAN * stride] != 0;
  const int row = largest_lane(self->heights & meets), is_new = row == self->count;
  const vint kept = ~meets & (is_new - 1);
  vfloat *target = self->rows + (size_t)row * width;
  for (int k = 0; k < width; k++)
    target[k] = pick(meets, numbers[k * stride], keep(kept, target[k]));
  self->heights = (meets & (row + 1)) | (~meets & self->heights);
  self->count += is_new;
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

#endif
