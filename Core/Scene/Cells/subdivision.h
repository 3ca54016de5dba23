// Lowers a high-order cell to straight tetrahedra that follow it within the tolerance.
#ifndef CR_SUBDIVISION_H
#define CR_SUBDIVISION_H

#include "Scene/Cells/approximation.h"

// The approximator's element is loaded. With `estimate`, nothing is added: the number of tetrahedra
// is estimated instead, quickly however large it is.
cr_status cr_curved_lower(cr_approximator *approximator, double *estimate);

#endif
