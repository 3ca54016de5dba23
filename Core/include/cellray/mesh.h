// Checks on a mesh and on the Bernstein fields that it carries.
#ifndef CELLRAY_MESH_H
#define CELLRAY_MESH_H

#include "data.h"
#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

// Offsets, point counts, ids and the coordinates of every 3D cell that is not hidden.
cr_status cr_mesh_check(const cr_mesh *mesh, cr_report *report);

// Bernstein coefficients belong to a cell's own four corners. A filter that cuts the cell copies
// them to the pieces, where they are wrong. Keys stored beside them let the core notice.
//
// Writes a key a point and a key a cell, for a mesh of tetrahedra. They stay valid when points move
// or are renumbered, and when cells are removed.
cr_status cr_mesh_stamp(const cr_mesh *mesh, int32_t *point_keys, int32_t *cell_keys,
                        cr_report *report);

// Fails where a 3D cell is no tetrahedron, or no longer matches the mesh's keys.
cr_status cr_mesh_check_uncut(const cr_mesh *mesh, cr_report *report);

// Whether each of `means` is still the mean of its cell's coefficients.
bool cr_means_match(const cr_array *means, const cr_array *coefficients);

#ifdef __cplusplus
}
#endif
#endif
