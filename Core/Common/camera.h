// What the rest of the core asks of a view.
#pragma once

#include "Common/constants.h"
#include "Common/report.h"
#include "cellray/view.h"

#include <stdint.h>

// Pixels x0 <= x <= x1 and y0 <= y <= y1.
typedef struct {
  int x0, y0, x1, y1;
} cr_rectangle;

static inline bool cr_rectangle_is_empty(cr_rectangle r) {
  return r.x0 > r.x1 || r.y0 > r.y1;
}

cr_status cr_resolution_check(const int resolution[2], cr_report *report);

// The pixel position of the view's axis, nudged.
static inline double cr_view_centre(const cr_view *view, int axis) {
  return view->centre[axis] - (axis ? CR_NUDGE_Y : CR_NUDGE_X);
}

// The linear part of the way from the data's space to the one that lengths are measured in.
void cr_view_to_eye(const cr_view *view, double data_to_eye[3][3]);

// Bounds in view coordinates of bounds in the data's space.
void cr_view_transform_bounds(const cr_view *view, const double bounds[6], double transformed[6]);

// The pixels of `within` whose rays may meet bounds that are given in view coordinates.
cr_rectangle cr_view_cover(const cr_view *view, const double bounds[6], cr_rectangle within);

// A flag for each small square of a picture.

enum { CR_MASK_SQUARE = 8 };

typedef struct cr_mask {
  uint8_t *flags; // by rows
  int across;
} cr_mask;

static inline int cr_mask_squares(int pixels) {
  return (pixels + CR_MASK_SQUARE - 1) / CR_MASK_SQUARE;
}

static inline uint8_t *cr_mask_at(const cr_mask *mask, int x, int y) {
  return mask->flags + (size_t)(y / CR_MASK_SQUARE) * (size_t)mask->across + x / CR_MASK_SQUARE;
}

static inline void cr_mask_set(const cr_mask *mask, cr_rectangle pixels) {
  for (int y = pixels.y0 & -CR_MASK_SQUARE; y <= pixels.y1; y += CR_MASK_SQUARE)
    for (int x = pixels.x0 & -CR_MASK_SQUARE; x <= pixels.x1; x += CR_MASK_SQUARE)
      *cr_mask_at(mask, x, y) = 1;
}

// The lowest flag of the squares that the pixels touch.
static inline uint8_t cr_mask_least(const cr_mask *mask, cr_rectangle pixels) {
  uint8_t least = UINT8_MAX;
  for (int y = pixels.y0 & -CR_MASK_SQUARE; y <= pixels.y1; y += CR_MASK_SQUARE)
    for (int x = pixels.x0 & -CR_MASK_SQUARE; x <= pixels.x1 && least; x += CR_MASK_SQUARE)
      least = *cr_mask_at(mask, x, y) < least ? *cr_mask_at(mask, x, y) : least;
  return least;
}

static inline bool cr_mask_has_any(const cr_mask *mask, cr_rectangle pixels) {
  for (int y = pixels.y0 & -CR_MASK_SQUARE; y <= pixels.y1; y += CR_MASK_SQUARE)
    for (int x = pixels.x0 & -CR_MASK_SQUARE; x <= pixels.x1; x += CR_MASK_SQUARE)
      if (*cr_mask_at(mask, x, y))
        return true;
  return false;
}
