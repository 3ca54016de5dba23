// Reading a table at a vector of indices. Gathers are slow, and indices that lie close together
// need none.
#ifndef CR_LOOKUP_H
#define CR_LOOKUP_H

#include "RayCast/simd.h"

// How many values may be read, from any index on.
enum { LOOK_UP_REACH = LANES == 16 ? 32 : LANES == 8 ? 8 : 0 };

typedef struct {
  vint indices; // from `first`
  int first;
  bool close;
} vplaces;

ALWAYS_INLINE vplaces find_places(vint indices, int count) {
  int first = 0;
  if (LOOK_UP_REACH == 0)
    return (vplaces){indices};
  if (count > LOOK_UP_REACH) {
    first = indices[LANES / 2 + 1] - LOOK_UP_REACH / 2;
    first = first > count - LOOK_UP_REACH ? count - LOOK_UP_REACH : first < 0 ? 0 : first;
    if (lanes_set(((indices - first) & -LOOK_UP_REACH) != 0))
      return (vplaces){indices};
  }
  return (vplaces){indices - first, first, true};
}

ALWAYS_INLINE vfloat look_up(const float *values, vplaces places) {
  values += places.first;
#if defined(__AVX512F__)
  if (places.close)
    return _mm512_permutex2var_ps(load_vector(values), (__m512i)places.indices,
                                  load_vector(values + LANES));
#elif defined(__AVX2__)
  if (places.close)
    return _mm256_permutevar8x32_ps(load_vector(values), (__m256i)places.indices);
#endif
  return gather(values, places.indices);
}

#endif
