// An image as one leaf, which rays walk without any cells being built.
#ifndef CR_VOXELS_H
#define CR_VOXELS_H

#include "Scene/leaf.h"

// Adds nothing if every voxel is hidden or NaN.
cr_status cr_voxels_add(cr_leaves *leaves, const cr_grid *grid, const cr_matter *matter,
                        cr_report *report);

// `bounds` has room for two numbers a macrocell, which `bound` writes as the leaf's lows and highs.
void cr_voxels_bound_macrocells(cr_leaf *leaf, float *bounds, size_t count,
                                void (*bound)(const cr_leaf *leaf, size_t macrocell));

#endif
