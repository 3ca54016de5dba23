// Vectors of the instruction set that this file is being compiled for. The kernels are compiled
// once for each set; a lane of a float vector is a ray of a packet. With CR_PORTABLE_LANES they get
// that width on any processor, so that tests can reach it.
#pragma once

#include "Common/vector.h"

#include <stdint.h>
#include <string.h>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#if defined(CR_PORTABLE_LANES)
enum { PACKET_WIDTH = 4, PACKET_HEIGHT = CR_PORTABLE_LANES / 4 };
#elif defined(__AVX512F__)
enum { PACKET_WIDTH = 4, PACKET_HEIGHT = 4 };
#define INTRINSIC(name) _mm512_##name
#elif defined(__AVX2__)
enum { PACKET_WIDTH = 4, PACKET_HEIGHT = 2 };
#define INTRINSIC(name) _mm256_##name
#else
enum { PACKET_WIDTH = 2, PACKET_HEIGHT = 2 };
#if defined(__SSE2__)
#define INTRINSIC(name) _mm_##name
#endif
#endif

enum { LANES = PACKET_WIDTH * PACKET_HEIGHT, HALF = LANES / 2 };

// Gives each instruction set's copy of a function a name of its own.
#define CR_JOIN(name, target) name##_##target
#define CR_NAME_FOR(name, target) CR_JOIN(name, target)
#define CR_FOR_TARGET(name) CR_NAME_FOR(name, CR_TARGET)

#if defined(__SANITIZE_ADDRESS__) || defined(CR_PORTABLE_LANES) // or compiling takes minutes
#define ALWAYS_INLINE static inline
#define UNROLL
#else
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#endif

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
// Doubles hold half as many lanes.
typedef double vdouble __attribute__((vector_size(8 * HALF)));
typedef int64_t vlong __attribute__((vector_size(8 * HALF)));

ALWAYS_INLINE vfloat splat(float value) {
  return value - (vfloat){0};
}

ALWAYS_INLINE vdouble splat_double(double value) {
  return value - (vdouble){0};
}

ALWAYS_INLINE vfloat pick(vint mask, vfloat yes, vfloat no) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return _mm256_blendv_ps(no, yes, (vfloat)mask);
#else
  return (vfloat)((mask & (vint)yes) | (~mask & (vint)no));
#endif
}

ALWAYS_INLINE vdouble pick_double(vlong mask, vdouble yes, vdouble no) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return _mm256_blendv_pd(no, yes, (vdouble)mask);
#else
  return (vdouble)((mask & (vlong)yes) | (~mask & (vlong)no));
#endif
}

ALWAYS_INLINE vfloat keep(vint mask, vfloat value) {
  return (vfloat)(mask & (vint)value);
}

ALWAYS_INLINE vfloat vabs(vfloat value) {
  return (vfloat)((vint)value & INT32_MAX);
}

ALWAYS_INLINE vdouble vabs_double(vdouble value) {
  return (vdouble)((vlong)value & INT64_MAX);
}

// Each of these returns its second argument where either is NaN.
#ifdef INTRINSIC
#define vmin INTRINSIC(min_ps)
#define vmax INTRINSIC(max_ps)
#define vmin_double INTRINSIC(min_pd)
#define vmax_double INTRINSIC(max_pd)
#define vsqrt INTRINSIC(sqrt_ps)
#define vsqrt_double INTRINSIC(sqrt_pd)
#else
ALWAYS_INLINE vfloat vmin(vfloat a, vfloat b) {
  return pick(a < b, a, b);
}

ALWAYS_INLINE vfloat vmax(vfloat a, vfloat b) {
  return pick(a > b, a, b);
}

ALWAYS_INLINE vdouble vmin_double(vdouble a, vdouble b) {
  return pick_double(a < b, a, b);
}

ALWAYS_INLINE vdouble vmax_double(vdouble a, vdouble b) {
  return pick_double(a > b, a, b);
}

ALWAYS_INLINE vdouble vsqrt_double(vdouble value) {
  for (int lane = 0; lane < HALF; lane++)
    value[lane] = __builtin_sqrt(value[lane]);
  return value;
}

ALWAYS_INLINE vfloat vsqrt(vfloat value) {
  for (int lane = 0; lane < LANES; lane++)
    value[lane] = __builtin_sqrtf(value[lane]);
  return value;
}
#endif

ALWAYS_INLINE vfloat vclamp(vfloat value, float low, float high) {
  return vmin(vmax(value, splat(low)), splat(high));
}

ALWAYS_INLINE vdouble vclamp_double(vdouble value, double low, double high) {
  return vmin_double(vmax_double(value, splat_double(low)), splat_double(high));
}

// A bit for each lane where a > b.
ALWAYS_INLINE unsigned lanes_above(vfloat a, vfloat b) {
#if defined(__AVX512F__)
  return _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ);
#elif defined(INTRINSIC)
  return (unsigned)INTRINSIC(movemask_ps)((vfloat)(a > b));
#else
  unsigned bits = 0;
  for (int lane = 0; lane < LANES; lane++)
    bits |= (unsigned)(a[lane] > b[lane]) << lane;
  return bits;
#endif
}

ALWAYS_INLINE bool any_above(vfloat a, vfloat b) {
  return lanes_above(a, b) != 0;
}

ALWAYS_INLINE unsigned lanes_set(vint mask) {
#if defined(__AVX512F__)
  return _mm512_movepi32_mask((__m512i)mask);
#elif defined(INTRINSIC)
  return (unsigned)INTRINSIC(movemask_ps)((vfloat)mask);
#else
  return lanes_above(keep(mask, splat(1)), splat(0));
#endif
}

ALWAYS_INLINE bool any_set(vlong mask) {
  return lanes_set((vint)mask) != 0;
}

ALWAYS_INLINE vfloat reciprocal(vfloat value) {
#if defined(__AVX512F__)
  const vfloat guess = _mm512_rcp14_ps(value);
  return guess + guess * (1 - value * guess);
#else
  return 1 / value;
#endif
}

// Within 4e-4.
ALWAYS_INLINE vfloat rough_inverse_root(vfloat value) {
#if defined(__AVX512F__)
  return _mm512_rsqrt14_ps(value);
#elif defined(INTRINSIC)
  return INTRINSIC(rsqrt_ps)(value);
#else
  return 1 / vsqrt(value);
#endif
}

// Likewise.
ALWAYS_INLINE vfloat rough_reciprocal(vfloat value) {
#if defined(__AVX512F__)
  return _mm512_rcp14_ps(value);
#elif defined(INTRINSIC)
  return INTRINSIC(rcp_ps)(value);
#else
  return 1 / value;
#endif
}

ALWAYS_INLINE vfloat gather(const float *values, vint indices) {
#if defined(__AVX512F__)
  return _mm512_i32gather_ps((__m512i)indices, values, 4);
#elif defined(__AVX2__)
  return _mm256_i32gather_ps(values, (__m256i)indices, 4);
#else
  vfloat found = {0};
  UNROLL for (int lane = 0; lane < LANES; lane++) found[lane] = values[indices[lane]];
  return found;
#endif
}

// The values at the indices, and those after them. Two neighbours are one load.
ALWAYS_INLINE void gather_pairs(const float *values, const int32_t indices[LANES], vfloat pair[2]) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  __m256d quads[2];
  UNROLL for (int half = 0; half < 2; half++) {
    __m256d loaded[4];
    UNROLL for (int i = 0; i < 4; i++) {
      double both;
      memcpy(&both, values + indices[2 * half + i % 2 + i / 2 * 4], sizeof both);
      loaded[i] = _mm256_set1_pd(both);
    }
    quads[half] = _mm256_blend_pd(_mm256_blend_pd(loaded[0], loaded[1], 2),
                                  _mm256_blend_pd(loaded[2], loaded[3], 8), 12);
  }
  pair[0] = _mm256_shuffle_ps((vfloat)quads[0], (vfloat)quads[1], 0x88);
  pair[1] = _mm256_shuffle_ps((vfloat)quads[0], (vfloat)quads[1], 0xdd);
#else
  vint places;
  memcpy(&places, indices, sizeof places);
  pair[0] = gather(values, places);
  pair[1] = gather(values + 1, places);
#endif
}

ALWAYS_INLINE vfloat load_vector(const float *values) {
  vfloat loaded;
  memcpy(&loaded, values, sizeof loaded);
  return loaded;
}

// Through memory: loading a lane is quicker than extracting it, which compilers would do instead.
ALWAYS_INLINE void store_lanes(int32_t target[LANES], vint values) {
  memcpy(target, &values, sizeof values);
  __asm__("" : "+m"(*(int32_t(*)[LANES])target));
}

ALWAYS_INLINE vfloat to_floats(vint values) {
  return __builtin_convertvector(values, vfloat);
}

// Rounded towards zero.
ALWAYS_INLINE vint to_ints(vfloat values) {
  return __builtin_convertvector(values, vint);
}

ALWAYS_INLINE vint floor_to_ints(vfloat values) {
  const vint truncated = to_ints(values);
  return truncated + (to_floats(truncated) > values);
}

ALWAYS_INLINE vint pick_ints(vint mask, vint yes, vint no) {
  return (mask & yes) | (~mask & no);
}

ALWAYS_INLINE vfloat vdot(const vfloat a[3], const vfloat b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

ALWAYS_INLINE int largest_lane(vint values) {
#if defined(__AVX512F__)
  return _mm512_reduce_max_epi32((__m512i)values);
#else
  int largest = values[0];
  UNROLL for (int lane = 1; lane < LANES; lane++) largest =
      values[lane] > largest ? values[lane] : largest;
  return largest;
#endif
}

ALWAYS_INLINE vint lane_numbers(void) {
  vint numbers;
  UNROLL for (int lane = 0; lane < LANES; lane++) numbers[lane] = lane;
  return numbers;
}

// A lane's pixel within its packet.
ALWAYS_INLINE vfloat lane_x(void) {
  return __builtin_convertvector(lane_numbers() % PACKET_WIDTH, vfloat);
}

ALWAYS_INLINE vfloat lane_y(void) {
  return __builtin_convertvector(lane_numbers() / PACKET_WIDTH, vfloat);
}

ALWAYS_INLINE vdouble load_doubles(const double *values) {
  vdouble loaded;
  memcpy(&loaded, values, sizeof loaded);
  return loaded;
}

typedef float vhalf __attribute__((vector_size(4 * HALF)));
typedef int32_t vhalf_int __attribute__((vector_size(4 * HALF)));

ALWAYS_INLINE vdouble load_floats(const float *values) {
  vhalf half;
  memcpy(&half, values, sizeof half);
#if defined(__AVX2__)
  return INTRINSIC(cvtps_pd)(half); // GCC would do it in two parts
#else
  return __builtin_convertvector(half, vdouble);
#endif
}

ALWAYS_INLINE vdouble widen(vfloat values, int first) {
  return load_floats((const float *)&values + first);
}

// These write HALF numbers, from place `first` of an array or a vector.
ALWAYS_INLINE void store_floats(void *target, int first, vdouble values) {
  const vhalf half = __builtin_convertvector(values, vhalf);
  memcpy((float *)target + first, &half, sizeof half);
}

ALWAYS_INLINE void store_ints(void *target, int first, vdouble values) {
  const vhalf_int half = __builtin_convertvector(values, vhalf_int);
  memcpy((int32_t *)target + first, &half, sizeof half);
}

ALWAYS_INLINE void store_counts(int32_t *target, int first, vlong values) {
  const vhalf_int half = __builtin_convertvector(values, vhalf_int);
  memcpy(target + first, &half, sizeof half);
}

// For values that are not negative and fit an int.
ALWAYS_INLINE vdouble vfloor_double(vdouble values) {
#if defined(__AVX2__)
  return INTRINSIC(floor_pd)(values);
#else
  return __builtin_convertvector(__builtin_convertvector(values, vhalf_int), vdouble);
#endif
}

// Within 3e-7 of the result, which stays between 1e-38 and 1e38.
ALWAYS_INLINE vfloat vexp(vfloat x) {
  x = vclamp(x, -87, 87);
  const vint exponent = __builtin_convertvector(x * 1.44269504F + 127.5F, vint);
  const vfloat n = __builtin_convertvector(exponent - 127, vfloat);
  const vfloat r = x - n * 0.693359375F + n * 2.12194440e-4F; // ln 2, in two parts
  vfloat sum = r * (1.0F / 720) + 1.0F / 120;
  sum = (sum * r + 1.0F / 24) * r + 1.0F / 6;
  sum = ((sum * r + 0.5F) * r + 1) * r + 1;
  return sum * (vfloat)(exponent << 23);
}

// Of a positive number, within 2e-6.
ALWAYS_INLINE vfloat vlog(vfloat x) {
  const vint exponent = ((vint)x - 0x3f3504f3) >> 23; // leaves a factor between 0.71 and 1.41
  const vfloat factor = (vfloat)((vint)x - exponent * (1 << 23));
  const vfloat z = (factor - 1) * reciprocal(factor + 1);
  return to_floats(exponent) * 0.693147181F + z * (2 + z * z * (2.0F / 3 + z * z * 0.4F));
}

// exp(-thickness), which ends at zero.
ALWAYS_INLINE vfloat transmission_of(vfloat thickness) {
  return keep(thickness < 87, vexp(-thickness));
}

// Reading a table at a vector of indices. Gathers are slow, and indices that lie close together
// need none.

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
