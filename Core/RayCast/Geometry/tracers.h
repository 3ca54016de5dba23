// The makers of segments, one file each.
#pragma once

#include "Common/bernstein.h"
#include "RayCast/segments.h"
#include "RayCast/simd.h"

// A geometry's row in the ray caster's table, which is in RayCast/segments.c.
typedef struct {
  // Appends the segments of the queue's leaf, for its wanted cells and the tile's open packets.
  void (*make_segments)(cr_segment_queue *queue);
  cr_evaluator *sample;
  cr_differentiator *slope;
  bool in_order;        // each ray's segments come from near to far
  bool has_linear_path; // it honours the queue's `linear`
  bool reads_details;   // of a cr_group, which are then worth prefetching
} cr_tracer;

#define cr_tetrahedra_tracer CR_FOR_TARGET(cr_tetrahedra_tracer)
#define cr_hexahedra_tracer CR_FOR_TARGET(cr_hexahedra_tracer)
#define cr_voxels_tracer CR_FOR_TARGET(cr_voxels_tracer)
#define cr_lattice_tracer CR_FOR_TARGET(cr_lattice_tracer)
extern const cr_tracer cr_tetrahedra_tracer, cr_hexahedra_tracer, cr_voxels_tracer,
    cr_lattice_tracer;

// Polynomials in the barycentric coordinates 1 to 3, in the form of Common/bernstein.h.
#define cr_sample_polynomials CR_FOR_TARGET(cr_sample_polynomials)
cr_evaluator cr_sample_polynomials;
#define cr_slope_polynomials CR_FOR_TARGET(cr_slope_polynomials)
cr_differentiator cr_slope_polynomials;

// From the values at the corners, in place.
ALWAYS_INLINE void find_trilinear_terms(vfloat terms[8]) {
  UNROLL for (int step = 1; step < 8; step *= 2) UNROLL for (int v = 0; v < 8; v++) if (v & step)
      terms[v] -= terms[v - step];
}

#define TERM(i) t[i]
ALWAYS_INLINE vfloat trilinear_at(const float *t, const vfloat u[3]) {
  return CR_TRILINEAR(TERM, u);
}

ALWAYS_INLINE void find_trilinear_slopes(const vfloat t[8], const vfloat u[3], vfloat slopes[3]) {
  slopes[0] = CR_TRILINEAR_BY_X(TERM, u);
  slopes[1] = CR_TRILINEAR_BY_Y(TERM, u);
  slopes[2] = CR_TRILINEAR_BY_Z(TERM, u);
}
#undef TERM

ALWAYS_INLINE void slope_trilinear(const vfloat t[8], const cr_segment *segment, float node,
                                   vfloat slopes[3]) {
  vfloat u[3];
  UNROLL for (int k = 0; k < 3; k++) u[k] = segment->entry[k] + node * segment->step[k];
  find_trilinear_slopes(t, u, slopes);
}

ALWAYS_INLINE const float *group_terms(const cr_leaf *group, int field, int cell, int channel,
                                       int term_count) {
  return group->terms[field] + (size_t)(cell * group->channels[field] + channel) * term_count;
}

// The polynomial of a tetrahedron by Horner's rule, in the form of Common/bernstein.h.

// At one place or at two, which share the loads of the terms.
ALWAYS_INLINE void polynomial_evaluate(const float *terms, const int degree, const vfloat (*u)[3],
                                       const int count, vfloat *values) {
#define EACH_PLACE UNROLL for (int n = 0; n < count; n++)
  const bool homogeneous = degree > CR_MAX_POWER_DEGREE;
  vfloat powers[2][CR_MAX_DEGREE + 1], sums2[2] = {0}, sums3[2] = {0};
  EACH_PLACE {
    values[n] = splat(0);
    powers[n][1] = 1 - u[n][0] - u[n][1] - u[n][2];
    UNROLL for (int p = 2; p <= degree; p++) powers[n][p] = powers[n][p / 2] * powers[n][p - p / 2];
  }
  UNROLL for (int k1 = degree; k1 >= 0; k1--) {
    UNROLL for (int k2 = degree - k1; k2 >= 0; k2--) {
      UNROLL for (int k3 = degree - k1 - k2; k3 >= 0; k3--) {
        const int k0 = degree - k1 - k2 - k3;
        const vfloat stored = splat(terms[cr_bernstein_index((const int[4]){k0, k1, k2, k3})]);
        EACH_PLACE {
          const vfloat term = homogeneous && k0 > 0 ? stored * powers[n][k0] : stored;
          sums3[n] = k0 == 0 ? term : sums3[n] * u[n][2] + term;
        }
      }
      EACH_PLACE sums2[n] = k2 == degree - k1 ? sums3[n] : sums2[n] * u[n][1] + sums3[n];
    }
    EACH_PLACE values[n] = k1 == degree ? sums2[n] : values[n] * u[n][0] + sums2[n];
  }
#undef EACH_PLACE
}
