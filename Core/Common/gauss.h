// Gauss-Legendre quadrature on [0, 1]: n nodes integrate degree 2n - 1 exactly.
#ifndef CR_GAUSS_H
#define CR_GAUSS_H

// Nodes ascend; the weights sum to one.
void cr_gauss_rule(int count, double *nodes, double *weights);

#endif
