// The selected tetrahedra of a convolution, as points, cells and coefficients.
#ifndef CR_ASSEMBLY_H
#define CR_ASSEMBLY_H

#include "Fitting/BezierVolume/selection.h"

// `points` is 0 while it is unknown.
double cr_assembly_bytes(double cells, double points, bool bezier_cells);

// Refuses this many cells if they cannot be held.
cr_status cr_assembly_check_size(double cells, double points, bool bezier_cells, cr_report *report);

// After a failure, the volume still has to be released.
cr_status cr_assembly_write(const cr_convolution *convolution, const cr_selection *selection,
                            bool bezier_cells, cr_bezier_volume *volume, cr_loop loop);

#endif
