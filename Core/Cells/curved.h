// Lowers a high-order cell to straight tetrahedra that follow it within the tolerance.
#ifndef CR_CELLS_CURVED_H
#define CR_CELLS_CURVED_H

#include "Cells/approximation.h"

// The approximator's element is loaded. With `estimate`, nothing is added: the number of tetrahedra
// is estimated instead, quickly however large it is.
cr_status cr_curved_lower(cr_approximator *approximator, double *estimate);

#endif
