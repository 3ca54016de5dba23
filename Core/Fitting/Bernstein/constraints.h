// The continuous or bounded field that is nearest, in the mean square over the mesh, to a free fit.
// It is also the constrained least-squares fit to the data, as a free fit's residual is orthogonal
// to every polynomial.
#ifndef CR_CONSTRAINTS_H
#define CR_CONSTRAINTS_H

#include "Fitting/Bernstein/projection.h"

// `range` is infinite for no bounds. Replaces `coefficients`.
cr_status cr_constraints_apply(const cr_mesh *mesh, const cr_projector *projector, bool continuous,
                               const double range[2], double *coefficients, cr_loop progress);

#endif
