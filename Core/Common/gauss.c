#include "Common/gauss.h"

#include <math.h>

void cr_gauss_rule(int count, double *nodes, double *weights) {
  for (int i = 0; i < count; i++) {
    // Newton's method on the Legendre polynomial; from this guess six steps reach full precision.
    double x = -cos(M_PI * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int step = 0; step < 6; step++) {
      double value = x, previous = 1;
      for (int n = 2; n <= count; n++) {
        const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
        previous = value;
        value = next;
      }
      slope = count * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    nodes[i] = (1 + x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
}

void cr_collocation_init(cr_collocation *rule, int count) {
  double nodes[CR_MAX_COLLOCATION], weights[CR_MAX_COLLOCATION];
  cr_gauss_rule(count, nodes, weights);
  rule->count = count;
  for (int j = 0; j < count; j++) {
    rule->nodes[j] = (float)nodes[j];
    rule->weights[j] = (float)weights[j];
    // The polynomial that is 1 at node j and 0 at the others, in powers of x = 2 t - 1.
    double terms[CR_MAX_COLLOCATION + 1] = {1};
    for (int other = 0; other < count; other++)
      for (int p = count - 1; p >= 0 && other != j; p--)
        terms[p] = ((p ? terms[p - 1] : 0) - (2 * nodes[other] - 1) * terms[p]) /
                   (2 * (nodes[j] - nodes[other]));
    for (int i = 0; i < count; i++) {
      double at_node = 1, at_start = 1, integral = 0;
      for (int p = 0; p < count; p++) {
        at_node *= 2 * nodes[i] - 1;
        at_start = -at_start;
        integral += terms[p] * (at_node - at_start) / (2 * (p + 1));
      }
      rule->integrals[i][j] = (float)integral;
      rule->powers[i][j] = (float)terms[i];
    }
  }
}
