// A flag for each small square of a picture.
#ifndef CR_MASK_H
#define CR_MASK_H

#include "Common/camera.h"

#include <stdint.h>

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

#endif
