// Checking and reading the caller's meshes and grids.
#pragma once

#include "Common/arrays.h"
#include "Common/report.h"
#include "cellray/cells.h"
#include "cellray/data.h"
#include "cellray/mesh.h"

// VTK's cell type numbers, which its file formats fix.

enum {
  CR_QUAD = 9,
  CR_TETRA = 10,
  CR_VOXEL = 11,
  CR_HEXAHEDRON = 12,
  CR_WEDGE = 13,
  CR_PYRAMID = 14,
  CR_PENTAGONAL_PRISM = 15,
  CR_HEXAGONAL_PRISM = 16,
  CR_QUADRATIC_TETRA = 24,
  CR_QUADRATIC_HEXAHEDRON = 25,
  CR_QUADRATIC_WEDGE = 26,
  CR_QUADRATIC_PYRAMID = 27,
  CR_TRIQUADRATIC_HEXAHEDRON = 29,
  CR_QUADRATIC_LINEAR_WEDGE = 31,
  CR_BIQUADRATIC_QUADRATIC_WEDGE = 32,
  CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON = 33,
  CR_TRIQUADRATIC_PYRAMID = 37,
  CR_CONVEX_POINT_SET = 41,
  CR_POLYHEDRON = 42,
  CR_LAGRANGE_TETRAHEDRON = 71,
  CR_LAGRANGE_HEXAHEDRON = 72,
  CR_LAGRANGE_WEDGE = 73,
  CR_BEZIER_TETRAHEDRON = 78,
  CR_BEZIER_HEXAHEDRON = 79,
  CR_BEZIER_WEDGE = 80,
};

// Points, lines and surfaces of any order, and the empty cell.
static inline bool cr_cell_type_is_flat(int type) {
  return type < CR_TETRA || (type >= 21 && type <= 23) || type == 28 || type == 30 ||
         (type >= 34 && type <= 36) || (type >= 68 && type <= 70) || (type >= 75 && type <= 77);
}

// The number of points, or 0 where the type does not fix it.
static inline int cr_cell_type_size(int type) {
  switch (type) {
  case CR_TETRA: return 4;
  case CR_PYRAMID: return 5;
  case CR_WEDGE: return 6;
  case CR_VOXEL:
  case CR_HEXAHEDRON: return 8;
  case CR_PENTAGONAL_PRISM:
  case CR_QUADRATIC_TETRA: return 10;
  case CR_HEXAGONAL_PRISM:
  case CR_QUADRATIC_LINEAR_WEDGE: return 12;
  case CR_QUADRATIC_PYRAMID: return 13;
  case CR_QUADRATIC_WEDGE: return 15;
  case CR_BIQUADRATIC_QUADRATIC_WEDGE: return 18;
  case CR_TRIQUADRATIC_PYRAMID: return 19;
  case CR_QUADRATIC_HEXAHEDRON: return 20;
  case CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON: return 24;
  case CR_TRIQUADRATIC_HEXAHEDRON: return 27;
  default: return 0;
  }
}

// Reading the caller's mesh. Check it first: the accessors trust it.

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

// Reading the caller's regular grid.

cr_status cr_grid_check(const cr_grid *grid, cr_report *report);

static inline bool cr_grid_is_solid(const cr_grid *grid) {
  return grid->size[0] > 1 && grid->size[1] > 1 && grid->size[2] > 1;
}

size_t cr_grid_point_count(const cr_grid *grid);
size_t cr_grid_cell_count(const cr_grid *grid);
void cr_grid_point(const cr_grid *grid, const double index[3], double point[3]);
void cr_grid_bounds(const cr_grid *grid, double bounds[6]);

// Allocates the arrays for the counts that are set. On failure it holds nothing.
cr_status cr_cells_allocate(cr_cells *cells, cr_report *report);
