// A few rows of a picture, and the intervals in which their rays meet chunks.
#ifndef CR_STRIP_H
#define CR_STRIP_H

#include "RayCast/Cylinders/thickness.h"

// A chunk's forms along the ray of pixel (x, y), at `depth` + t, are value + t rate. Both are given
// as the factors of x, y and 1, with x and y counted from `centre`.
struct cr_sighting {
  double values[CR_FORMS][3], rates[CR_FORMS][3];
  double sign, constant; // see cr_forms
  double centre[2], depth;
};

typedef struct {
  double from, to;
  uint32_t operand;
  uint32_t earlier; // the number plus one of the pixel's hit before this
} cr_hit;

// A row has room for whole vectors of doubles.
enum { CR_STRIP_ALIGNMENT = 8 };

struct cr_strip {
  const cr_cylinder_set *body;
  cr_report *report;
  int first_row;
  size_t stride; // of the rows
  uint32_t operand;
  // Chunks come along their lines, so most of them prolong a ray's latest interval. That is kept
  // open here, where a vector of them can be changed at once. An empty one ends before it starts.
  bool merges;
  double slack; // narrower gaps are rounding
  double *froms, *tos;
  uint32_t *latest; // by place: the number plus one of its last hit
  cr_hit *hits;
  size_t count, capacity;
};

// Release it also after a failure.
cr_status cr_strip_init(cr_strip *strip, const cr_cylinder_set *body, const cr_view *view,
                        int first_row, cr_report *report);
void cr_strip_release(cr_strip *strip);

cr_status cr_strip_add(cr_strip *strip, size_t place, double from, double to);

// Closes the open intervals.
cr_status cr_strip_change_operand(cr_strip *strip, uint32_t operand);

// The ray of pixel (x, y) is within the circle round the chunk's contour from t = `from` to `to`.
// Adds what of that lies in the contour itself.
cr_status cr_strip_add_within(cr_strip *strip, const cr_sighting *chunk, int x, int y, double from,
                              double to);

// Applies the expression to each ray's hits.
cr_status cr_strip_resolve(cr_strip *strip, const cr_view *view, cr_thickness_image *shadow);

#endif
