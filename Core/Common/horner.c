#include "Common/horner.h"

#include <string.h>

// The power form's terms are the forward differences away from corner 0.
static void take_differences(const cr_basis *basis, double *b) {
  for (int v = 1; v < 4; v++)
    for (int order = 1; order <= basis->degree; order++)
      for (int i = basis->count - 1; i > 0; i--) {
        const int *k = basis->exponents[i];
        if (k[v] >= order)
          b[i] -= b[cr_bernstein_index(
              (const int[4]){0, k[1] - (v == 1), k[2] - (v == 2), k[3] - (v == 3)})];
      }
}

void cr_horner_from_bernstein(const cr_basis *basis, const double *coefficients, double factor,
                              float *terms) {
  double b[CR_MAX_COEFFICIENTS];
  memcpy(b, coefficients, (size_t)basis->count * sizeof *b);
  if (basis->degree <= CR_MAX_POWER_DEGREE)
    take_differences(basis, b);
  for (int i = 0; i < basis->count; i++)
    terms[i] = cr_term(b[i] * basis->multinomials[i] * factor);
}

double cr_horner_evaluate(int degree, const float *terms, const double u[3]) {
  const double u0 = degree > CR_MAX_POWER_DEGREE ? 1 - u[0] - u[1] - u[2] : 1;
  double powers[3][CR_MAX_DEGREE + 1] = {{1}, {1}, {1}}, sum = 0;
  for (int k = 0; k < 3; k++)
    for (int p = 1; p <= degree; p++)
      powers[k][p] = powers[k][p - 1] * u[k];
  for (int total = 0; total <= degree; total++) {
    sum *= u0;
    for (int two = 0; two <= total; two++)
      for (int k3 = 0; k3 <= two; k3++)
        sum += *terms++ * powers[0][total - two] * powers[1][two - k3] * powers[2][k3];
  }
  return sum;
}
