// The geometry of straight tetrahedra with a polynomial on each. Every cell that no other geometry
// takes is split into them, by polyhedra.c or subdivision.c.
//
// The local coordinates are the barycentric ones of corners 1 to 3, and the terms are in Horner's
// form (Common/bernstein.h). A cell's details are four numbers of 16 bits: for each corner, the
// node of the source cell that it is, or one of these.
#pragma once

#include "Scene/Cells/cell_group.h"

enum {
  CR_MEAN_NODE = -1,   // the mean of all nodes
  CR_INNER_POINT = -2, // no node: the values are interpolated at its position
};

// Adds a part of the source cell, on which a field at points has `degree`. It is negative where
// its volume and `winding` differ in sign. One without volume is left out. `leaf` is optional, and
// is then set to NULL.
cr_status cr_tetrahedron_add(cr_cell *source, const double *const points[4], const int nodes[4],
                             int degree, int winding, cr_leaf **leaf);

// Writes the fields at points. Each of `nodes` holds one Bernstein coefficient of all of them.
void cr_tetrahedron_store(cr_leaf *leaf, int cell, const cr_cell *source,
                          const double *const *nodes);

// Leaves the source cell to be fitted. The record takes over `plan`, also after a failure.
cr_status cr_tetrahedra_defer(cr_cell *source, int8_t *plan);

// Adds the tetrahedra of such a cell, whose values have been read, with their fields.
cr_status cr_tetrahedra_fit(cr_cell *source, const int8_t *plan);

// Adds about how many tetrahedra a curved cell becomes, quickly however many they are; else one.
cr_status cr_tetrahedra_estimate(cr_cell *source, double *count);

// The rest is for tetrahedra.c, by the kind of the source cell. Each `split` adds or defers the
// cell, and each `map` is the row's `map_cell`.

// A pyramid, a wedge or a hexahedron. Only a pyramid is fitted.
cr_status cr_linear_split(cr_cell *source);
cr_status cr_linear_map(cr_leaf *leaf, int cell, cr_cell *source, const int nodes[4]);
cr_status cr_pyramid_fit(cr_cell *source, const int8_t *plan);

// A prism, a polyhedron or a convex point set.
cr_status cr_polyhedron_split(cr_cell *source);
void cr_polyhedron_map(cr_leaf *leaf, int cell, cr_cell *source, const int nodes[4]);

// Cuts a polyhedron that no point sees whole into convex parts, by the planes of its own faces.
// `volume` is that of the faces, with its sign. Adds nothing, and clears `*added`, where the parts
// do not have that volume, as when the faces pass through each other.
cr_status cr_partition_split(cr_cell *source, double volume, bool *added);

// A high-order cell whose element is loaded. With `estimate`, the split only adds to that.
cr_status cr_curved_split(cr_cell *source, double *estimate);
cr_status cr_curved_fit(cr_cell *source, const int8_t *plan);
