// The geometry of voxels: an image is one leaf, which rays walk without any cells being built. A
// field's terms are its values, so the map from the input only scales them.
//
// Cell data, and the presence, lie at the index of a voxel's first point, so that one index serves
// every array. The functions here are those that a BCC lattice shares.
#pragma once

#include "Scene/geometries.h"

// Appends a leaf for `image`, in macrocells of `side` voxels.
cr_status cr_image_add(cr_leaves *leaves, cr_geometry_kind kind, cr_image image, int side,
                       cr_report *report);

// Makes room for the source's fields, for the macrocells' bounds if it is for looks, and for
// `presence_count` numbers of presence.
cr_status cr_image_start_fields(cr_leaf *leaf, const cr_source *source, size_t presence_count,
                                cr_report *report);

// Once the values are stored. `bound` writes one macrocell's low and high.
void cr_image_bound_macrocells(cr_leaf *leaf, void (*bound)(const cr_leaf *leaf, size_t macrocell));

// For rows of the table.
void cr_image_corners(const cr_leaf *leaf, int cell, double corners[8][3]);
cr_frame cr_image_frame(const cr_leaf *leaf, int cell);
bool cr_image_holds(const cr_sampler *sampler, const double u[3]);
void cr_image_clamp(const cr_sampler *sampler, double u[3]);

// The row's `reach`, where the presence has `spare` more numbers along each axis than cells.
double cr_image_reach(const cr_leaf *leaf, int spare, double bounds[6]);

// The row's `find_node`, for the grid's points or for its cells' centres.
bool cr_image_find_node(const cr_sampler *sampler, uint32_t number, bool centred, double u[3]);
