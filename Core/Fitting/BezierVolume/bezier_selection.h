// Which tetrahedra of a convolution can reach a range of values. It takes a byte a voxel.
#ifndef CR_BEZIER_SELECTION_H
#define CR_BEZIER_SELECTION_H

#include "Fitting/BezierVolume/convolution.h"

// Zero it to start.
typedef struct {
  uint8_t *masks;      // for each voxel, block by block: a bit a tetrahedron
  size_t *first_cells; // for each block, and one more: the tetrahedra kept before it
  size_t cell_count;
} cr_selection;

cr_status cr_selection_make(cr_selection *selection, const cr_convolution *convolution,
                            const double range[2], cr_loop loop);
void cr_selection_release(cr_selection *selection);

// Polls a few thousand voxels, for the likely number of tetrahedra and one that is surely reached.
cr_status cr_selection_estimate(const cr_convolution *convolution, const double range[2],
                                double *likely, double *at_least, cr_loop loop);

#endif
