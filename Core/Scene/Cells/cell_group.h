// What the geometries of cell groups share: filling a group, and the linear map from the values of
// each cell's source to its terms.
#pragma once

#include "Scene/Cells/source_cell.h"

// Adds the source cell, or a part of it, to a group with the kind, sign and point_degree of
// `pattern`. That degree is at most CR_MAX_DEGREE. It becomes the last cell of `*leaf`.
cr_status cr_group_add(cr_cell *source, cr_leaf pattern, const double (*corners)[3],
                       int64_t details, cr_leaf **leaf);

// Makes room for the source's fields.
cr_status cr_group_start_fields(cr_leaf *leaf, const cr_cell *source);

// Writes the fields that belong to the source cell as a whole, and counts the cell as present.
void cr_group_store_constants(cr_leaf *leaf, int cell, const cr_cell *source);

// Writes one channel of a polynomial on a tetrahedron, from its Bernstein coefficients.
void cr_group_store_polynomial(cr_leaf *leaf, int cell, const cr_cell *source, int field,
                               int channel, const double *coefficients);

// The primary field lies between the least and the largest of `values`, which are not yet divided
// by its unit; nor is the `jump`.
void cr_group_bound_field(cr_leaf *leaf, int cell, const cr_cell *source, const double *values,
                          int count);
void cr_group_set_jump(cr_leaf *leaf, int cell, const cr_cell *source, double jump);

// The map: from the values of the mesh to all terms of the group.
cr_status cr_group_load(cr_leaf *leaf, cr_cell *source);

// Its transpose, for the primary field's one channel. It adds to each of `values` the sum of
// `weights` times the terms that a one in its place would give. The weights are laid out as the
// terms are, and the values as the field's array. `source` is left with other values. It is not for
// fitted cells.
cr_status cr_group_transpose(const cr_leaf *leaf, cr_cell *source, const float *weights,
                             double *values);

// Sets the leaf's bounds from the corners of the cells that are present.
void cr_group_bound(cr_leaf *leaf);

// For rows of the table.
void cr_group_corners(const cr_leaf *leaf, int cell, double corners[8][3]);
double cr_group_reach(const cr_leaf *leaf, double bounds[6]);
