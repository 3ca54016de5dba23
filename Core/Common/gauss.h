// Gauss-Legendre quadrature on [0, 1]: n nodes integrate degree 2n - 1 exactly.
#pragma once

#include "cellray/data.h"

// Nodes ascend; the weights sum to one.
void cr_gauss_rule(int count, double *nodes, double *weights);

// What can be said of a polynomial on [0, 1] from its values at Gauss nodes.

enum { CR_MAX_COLLOCATION = CR_MAX_DEGREE + 3 };

typedef struct {
  int count;
  float nodes[CR_MAX_COLLOCATION], weights[CR_MAX_COLLOCATION];
  // Rows of weights for the values: to the integral from 0 to each node, and to the coefficient of
  // each power of 2 t - 1. The degree is below the count.
  float integrals[CR_MAX_COLLOCATION][CR_MAX_COLLOCATION];
  float powers[CR_MAX_COLLOCATION][CR_MAX_COLLOCATION];
} cr_collocation;

void cr_collocation_init(cr_collocation *rule, int count);
