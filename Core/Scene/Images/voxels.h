// An image as one piece, which rays walk without any cells being built.
#ifndef CR_VOXELS_H
#define CR_VOXELS_H

#include "Scene/leaf.h"

// Adds nothing if every voxel is hidden or NaN.
cr_status cr_voxels_add(cr_packer *packer, const cr_grid *grid, const cr_matter *matter,
                        cr_report *report);

// `bounds` has room for two numbers a brick, which `bound` writes as the piece's lows and highs.
void cr_voxels_bound_bricks(cr_piece *piece, float *bounds, size_t count,
                            void (*bound)(const cr_piece *piece, size_t brick));

#endif
