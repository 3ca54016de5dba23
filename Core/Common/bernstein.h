// Bernstein polynomials on a tetrahedron, with coefficients in descending lexicographic order.
#pragma once

#include "Common/constants.h"
#include "cellray/data.h"

enum { CR_MAX_COEFFICIENTS = (CR_MAX_DEGREE + 1) * (CR_MAX_DEGREE + 2) * (CR_MAX_DEGREE + 3) / 6 };

static inline int cr_bernstein_count(int degree) {
  return (degree + 1) * (degree + 2) * (degree + 3) / 6;
}

// -1 where no degree up to CR_MAX_DEGREE has that many coefficients.
int cr_bernstein_degree(int count);

// The position of the coefficient with these exponents, whatever the degree.
static inline int cr_bernstein_index(const int exponents[4]) {
  const int two = exponents[2] + exponents[3], three = exponents[1] + two;
  return cr_bernstein_count(three - 1) + two * (two + 1) / 2 + exponents[3];
}

typedef struct {
  int degree, count;
  int exponents[CR_MAX_COEFFICIENTS][4];
  double multinomials[CR_MAX_COEFFICIENTS];
} cr_basis;

void cr_basis_init(cr_basis *basis, int degree);

// Writes every basis function's value at barycentric coordinates `u`.
void cr_basis_evaluate(const cr_basis *basis, const double u[4], double *values);

// count x count: the mean over the cell of each product of two basis functions.
void cr_basis_gram(const cr_basis *basis, double *gram);

// The form in which the kernels evaluate a cell's polynomial, with as many terms as Bernstein's.
//
// Up to CR_MAX_POWER_DEGREE, the term at the position of exponents (k0, k1, k2, k3) multiplies
// u1^k1 u2^k2 u3^k3: one multiply-add each. That form loses about 3^degree roundings, too many for
// floats at higher degrees, where the term multiplies u0^k0 u1^k1 u2^k2 u3^k3 and nothing is lost.

// Denormal floats are very slow, and nothing beside the values near one that a scene holds.
static inline float cr_term(double value) {
  return value > -1e-30 && value < 1e-30 ? 0 : (float)value;
}

// Converts Bernstein coefficients, times `factor`.
void cr_horner_from_bernstein(const cr_basis *basis, const double *coefficients, double factor,
                              float *terms);

// The value at barycentric coordinates 1 to 3.
double cr_horner_evaluate(int degree, const float *terms, const double u[3]);
