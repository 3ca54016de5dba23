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
