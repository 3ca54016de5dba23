// The form in which the kernels evaluate a cell's polynomial, with as many terms as Bernstein's.
//
// Up to CR_MAX_POWER_DEGREE, the term at the position of exponents (k0, k1, k2, k3) multiplies
// u1^k1 u2^k2 u3^k3: one multiply-add each. That form loses about 3^degree roundings, too many for
// floats at higher degrees, where the term multiplies u0^k0 u1^k1 u2^k2 u3^k3 and nothing is lost.
#ifndef CR_HORNER_H
#define CR_HORNER_H

#include "Common/bernstein.h"

enum { CR_MAX_POWER_DEGREE = 3 };

// Denormal floats are very slow, and nothing beside the values near one that a scene holds.
static inline float cr_term(double value) {
  return value > -1e-30 && value < 1e-30 ? 0 : (float)value;
}

// Converts Bernstein coefficients, times `factor`.
void cr_horner_from_bernstein(const cr_basis *basis, const double *coefficients, double factor,
                              float *terms);

// The value at barycentric coordinates 1 to 3.
double cr_horner_evaluate(int degree, const float *terms, const double u[3]);

#endif
