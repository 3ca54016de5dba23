// The polynomial of a tetrahedron by Horner's rule, in the form of Common/horner.h.
#ifndef CR_POLYNOMIALS_H
#define CR_POLYNOMIALS_H

#include "Common/horner.h"
#include "RayCast/simd.h"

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

#endif
