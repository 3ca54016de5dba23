#include "Common/bernstein.h"

#include <string.h>

static double factorial(int n) {
  double product = 1;
  for (int k = 2; k <= n; k++)
    product *= k;
  return product;
}

static double multinomial(const int k[4]) {
  return factorial(k[0] + k[1] + k[2] + k[3]) /
         (factorial(k[0]) * factorial(k[1]) * factorial(k[2]) * factorial(k[3]));
}

int cr_bernstein_degree(int count) {
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++)
    if (cr_bernstein_count(degree) == count)
      return degree;
  return -1;
}

void cr_basis_init(cr_basis *basis, int degree) {
  basis->degree = degree;
  basis->count = 0;
  for (int k0 = degree; k0 >= 0; k0--)
    for (int k1 = degree - k0; k1 >= 0; k1--)
      for (int k2 = degree - k0 - k1; k2 >= 0; k2--) {
        const int exponents[4] = {k0, k1, k2, degree - k0 - k1 - k2};
        memcpy(basis->exponents[basis->count], exponents, sizeof exponents);
        basis->multinomials[basis->count++] = multinomial(exponents);
      }
}

void cr_basis_evaluate(const cr_basis *basis, const double u[4], double *values) {
  double powers[4][CR_MAX_DEGREE + 1];
  for (int v = 0; v < 4; v++) {
    powers[v][0] = 1;
    for (int p = 1; p <= basis->degree; p++)
      powers[v][p] = powers[v][p - 1] * u[v];
  }
  for (int i = 0; i < basis->count; i++) {
    const int *k = basis->exponents[i];
    values[i] = basis->multinomials[i] * powers[0][k[0]] * powers[1][k[1]] * powers[2][k[2]] *
                powers[3][k[3]];
  }
}

void cr_basis_gram(const cr_basis *basis, double *gram) {
  // A product is a multiple of one basis function of twice the degree; all of those have one mean.
  const double mean = 1.0 / cr_bernstein_count(2 * basis->degree);
  for (int i = 0; i < basis->count; i++)
    for (int j = 0; j < basis->count; j++) {
      int sum[4];
      for (int v = 0; v < 4; v++)
        sum[v] = basis->exponents[i][v] + basis->exponents[j][v];
      *gram++ = basis->multinomials[i] * basis->multinomials[j] / multinomial(sum) * mean;
    }
}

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
