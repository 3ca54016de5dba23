// The stored values at which something shows. Cells whose bounds miss them are not drawn.
#ifndef CR_ACTIVE_RANGES_H
#define CR_ACTIVE_RANGES_H

#include <stdbool.h>

enum { CR_MAX_ACTIVE_RANGES = 8 };

// Open ranges, in ascending order.
typedef struct {
  int count;
  float ranges[CR_MAX_ACTIVE_RANGES][2];
} cr_active_ranges;

// The range lies after all earlier ones. When the active ranges is full, its narrowest gap closes.
void cr_ranges_add(cr_active_ranges *active, float low, float high);

static inline bool cr_ranges_overlap(const cr_active_ranges *active, float low, float high) {
  bool passes = false;
  for (int i = 0; i < active->count; i++)
    passes |= high > active->ranges[i][0] && low < active->ranges[i][1];
  return passes;
}

// Whether nothing between the bounds is kept out.
static inline bool cr_ranges_contain(const cr_active_ranges *active, float low, float high) {
  bool holds = false;
  for (int i = 0; i < active->count; i++)
    holds |= low >= active->ranges[i][0] && high <= active->ranges[i][1];
  return holds;
}

#endif
