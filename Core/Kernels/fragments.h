// What has been met along each ray of a block, to be sorted by depth. Every ray has an order of its
// own, so holes, separate meshes and cycles of cells need no care.
#ifndef CR_KERNELS_FRAGMENTS_H
#define CR_KERNELS_FRAGMENTS_H

#include "Base/report.h"
#include "Kernels/simd.h"

// A fragment's numbers: the depth of its middle, its span, and then the optics' own.
enum { FRAGMENT_DEPTH, FRAGMENT_SPAN, FRAGMENT_DATA };

// Row r holds fragment r of every ray. Zero it to start, and free() the rows.
typedef struct {
  vint counts;
  vfloat *rows; // capacity x the numbers of a fragment
  int capacity;
} cr_fragments;

// Depths, and where in the rows each fragment starts.
typedef struct {
  vfloat depth;
  vint place;
} cr_sorted_row;

#define cr_fragments_grow CR_FOR_TARGET(cr_fragments_grow)
cr_status cr_fragments_grow(cr_fragments *fragments, int width, cr_report *report);

// Adds one fragment to each of `lanes`. Number k is numbers[k * stride].
ALWAYS_INLINE cr_status fragments_add(cr_fragments *fragments, unsigned lanes,
                                      const vfloat *numbers, size_t stride, const int width,
                                      cr_report *report) {
  if (lanes_above(__builtin_convertvector(fragments->counts + 1, vfloat),
                  splat((float)fragments->capacity)))
    CR_TRY(cr_fragments_grow(fragments, width, report));
  const vint places = fragments->counts * (width * LANES) + lane_numbers();
  float *rows = (float *)fragments->rows;
  for (unsigned rest = lanes; rest; rest &= rest - 1) {
    const int lane = __builtin_ctz(rest);
    float *target = rows + places[lane];
    for (int k = 0; k < width; k++)
      target[k * LANES] = numbers[k * stride][lane];
  }
  fragments->counts += (int)lanes >> lane_numbers() & 1;
  return CR_OK;
}

// Fills `sorted`, which has room for the capacity, from near to far, and returns the number of
// rows. A ray that has run out has an infinite depth, and the place of a fragment that must be
// ignored.
#define cr_fragments_sort CR_FOR_TARGET(cr_fragments_sort)
int cr_fragments_sort(const cr_fragments *fragments, int width, cr_sorted_row *sorted);

ALWAYS_INLINE vfloat fragment_number(const cr_fragments *fragments, const cr_sorted_row *row,
                                     int number) {
  return keep(row->depth < __builtin_inff(),
              gather((const float *)(fragments->rows + number), row->place));
}

// A bit for each ray on which fragments overlap by more than rounding, or one is negative.
#define cr_fragments_overlaps CR_FOR_TARGET(cr_fragments_overlaps)
unsigned cr_fragments_overlaps(const cr_fragments *fragments, const cr_sorted_row *sorted,
                               int count);

#endif
