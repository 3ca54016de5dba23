// What the cell projection asks of a geometry: one row for each. The rest of this layer knows only
// two outlines, of four and of eight corners. A geometry without a row is left to the CPU.
#pragma once

#include "CellProjection/projector.h"
#include "Scene/prepared.h"

// A cell of an image. Each corner's value is the mean of two samples, which are mostly one.
typedef struct {
  int count;
  int places[8][3]; // in half edges from the first point
  size_t samples[8][2];
} cr_grid_corners;

// An image as cells, which are made as they are drawn. They are numbered by the grid's points, with
// a step of `cells_a_step` at each; not every number is a cell.
typedef struct {
  cr_geometry_kind kind; // of the cells
  int cells_a_step;
  int macrocell_side;
  bool (*find_corners)(const cr_leaf *image, size_t number, cr_grid_corners *corners);
  // Families of parallel planes cut the grid into exactly these cells. Each lies where that sum of
  // the index coordinates is whole.
  int family_count;
  int families[6][3];
  // Optional: the corners of the first step's cells, where those lie between different planes.
  void (*find_places)(const cr_grid *grid, size_t step, int cell, int places[4][3]);
  bool is_walked; // the shaders can walk the whole image instead
} cr_grid_cells;

typedef struct {
  // Outline and neighbours. A cell of eight corners has the faces of Scene/Cells/hexahedra.h.
  // The local coordinates, from the cell's corners in any affine space.
  cr_frame (*frame)(const cr_leaf *leaf, const double (*corners)[3]);
  bool has_folds; // its details are those of a hexahedron, and it may have to be drawn as subcells

  // Buffers.
  cr_buffer_shape shape;
  // Whether the primary field is close enough to linear for one step to cross the cell.
  bool (*is_nearly_linear)(const cr_leaf *leaf, int cell);
  const cr_grid_cells *grid; // of an image
  // Optional: why this leaf cannot be drawn, or NULL.
  const char *(*find_obstacle)(const cr_scene *scene, const cr_leaf *leaf);
} cr_projection_row;

extern const cr_projection_row cr_projections[CR_GEOMETRIES];

static inline unsigned cr_leaf_folds(const cr_leaf *leaf, int cell) {
  const cr_group *group = leaf->geometry;
  return cr_projections[leaf->kind].has_folds ? (unsigned)group->details[cell] : 0;
}
