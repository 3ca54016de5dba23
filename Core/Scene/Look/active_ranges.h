// The stored values at which something shows. Cells whose bounds miss them are not drawn.
#ifndef CR_ACTIVE_RANGES_H
#define CR_ACTIVE_RANGES_H

#include <stdbool.h>

enum { CR_SIEVE_RANGES = 8 };

// Open ranges, in ascending order.
typedef struct {
  int count;
  float ranges[CR_SIEVE_RANGES][2];
} cr_sieve;

// The range lies after all earlier ones. When the sieve is full, its narrowest gap closes.
void cr_sieve_add(cr_sieve *sieve, float low, float high);

static inline bool cr_sieve_passes(const cr_sieve *sieve, float low, float high) {
  bool passes = false;
  for (int i = 0; i < sieve->count; i++)
    passes |= high > sieve->ranges[i][0] && low < sieve->ranges[i][1];
  return passes;
}

// Whether nothing between the bounds is kept out.
static inline bool cr_sieve_holds(const cr_sieve *sieve, float low, float high) {
  bool holds = false;
  for (int i = 0; i < sieve->count; i++)
    holds |= low >= sieve->ranges[i][0] && high <= sieve->ranges[i][1];
  return holds;
}

#endif
