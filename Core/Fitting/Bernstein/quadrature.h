// Quadrature rules on a tetrahedron, with the Bernstein basis at their points: Gauss's product rule
// on a cube, collapsed as in M. G. Duffy, "Quadrature over a pyramid or cube of integrands with a
// singularity at a vertex", 1982.
#pragma once

#include "Common/bernstein.h"
#include "Common/report.h"

enum { CR_MAX_RULE_ORDER = 40 };

// Zero it to start.
typedef struct {
  size_t count;        // the order, cubed
  double (*places)[4]; // barycentric coordinates
  double *weights;     // positive; they sum to one
  double *basis;       // count x the basis's count
} cr_rule;

// With `order` points along each axis, it is exact for polynomials of degree 2 order - 3.
cr_status cr_rule_init(cr_rule *rule, int order, const cr_basis *basis, cr_report *report);
void cr_rule_release(cr_rule *rule);
