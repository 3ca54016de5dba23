// Reading the caller's mesh. Check it first: the accessors trust it.
#ifndef CR_DATASETS_H
#define CR_DATASETS_H

#include "Common/arrays.h"
#include "Common/cell_type.h"
#include "Common/report.h"
#include "cellray/mesh.h"

// The first part of cr_mesh_check, which looks at no cell.
cr_status cr_mesh_check_arrays(const cr_mesh *mesh, cr_report *report);

// As cr_mesh_check, and there are cells, all of them tetrahedra.
cr_status cr_mesh_check_tetrahedra(const cr_mesh *mesh, cr_report *report);

static inline int cr_mesh_type(const cr_mesh *mesh, size_t cell) {
  const int *size = mesh->lattice;
  if (!size[0])
    return mesh->types[cell];
  return size[0] > 1 && size[1] > 1 && size[2] > 1 ? CR_HEXAHEDRON : CR_QUAD;
}

static inline bool cr_mesh_shows(const cr_mesh *mesh, size_t cell) {
  return !cr_is_hidden(mesh->hidden_cells, cell) && !cr_cell_type_is_flat(cr_mesh_type(mesh, cell));
}

static inline size_t cr_mesh_cell_size(const cr_mesh *mesh, size_t cell) {
  if (mesh->lattice[0])
    return 8;
  return (size_t)(cr_array_get_id(&mesh->offsets, cell + 1) -
                  cr_array_get_id(&mesh->offsets, cell));
}

static inline size_t cr_mesh_point_id(const cr_mesh *mesh, size_t cell, size_t corner) {
  if (mesh->lattice[0]) {
    const uint32_t nx = (uint32_t)mesh->lattice[0], ny = (uint32_t)mesh->lattice[1];
    const uint32_t row = (uint32_t)cell / (nx - 1), slice = row / (ny - 1);
    return cell + row + (size_t)slice * nx + ((corner ^ corner >> 1) & 1) + (corner >> 1 & 1) * nx +
           (corner >> 2) * nx * ny;
  }
  return (size_t)cr_array_get_id(&mesh->connectivity,
                                 (size_t)cr_array_get_id(&mesh->offsets, cell) + corner);
}

static inline void cr_mesh_tetrahedron_ids(const cr_mesh *mesh, size_t cell, size_t ids[4]) {
  const cr_array connectivity = mesh->connectivity;
  const size_t first = (size_t)cr_array_get_id(&mesh->offsets, cell);
  for (size_t v = 0; v < 4; v++)
    ids[v] = (size_t)cr_array_get_id(&connectivity, first + v);
}

static inline void cr_mesh_point(const cr_mesh *mesh, size_t id, double point[3]) {
  for (size_t k = 0; k < 3; k++)
    point[k] = cr_array_get(&mesh->points, 3 * id + k);
}

static inline void cr_mesh_corners(const cr_mesh *mesh, size_t cell, size_t count,
                                   double (*corners)[3]) {
  for (size_t v = 0; v < count; v++)
    cr_mesh_point(mesh, cr_mesh_point_id(mesh, cell, v), corners[v]);
}

#endif
