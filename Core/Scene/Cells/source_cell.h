// One cell of the caller's mesh, as it is read for its geometry or for its values.
//
// A node is a record of `width` numbers: x, y, z, then each channel of each field that lies at the
// points. Whatever interpolates nodes therefore treats geometry and fields alike.
#pragma once

#include "Common/datasets.h"
#include "Scene/Cells/mesh_leaves.h"

// One thread has one, and takes it from cell to cell.
struct cr_cell {
  // Of the mesh:
  const cr_source *source;
  const cr_basis *bases;      // by degree
  const uint32_t *priorities; // by point, see faces.h; only while faces are split
  size_t width;
  size_t columns[CR_FIELDS]; // where a field starts in a node; 0 if it belongs to the cell

  // Where the results go:
  cr_leaves *leaves;
  // By kind, sign and degree: the number plus one of the group that has room.
  uint32_t open[CR_GEOMETRIES][2][CR_MAX_DEGREE + 1];
  cr_mesh_record *record;
  cr_report *report;

  // Of the cell:
  size_t id, size;
  int type; // a voxel, and a cell of degree one, have the type and the order of the linear one
  size_t *point_ids;
  double *nodes;                // with room for CR_SPARE_NODES more
  double *constants[CR_FIELDS]; // a field of the cell: a value a channel, or Bernstein coefficients
  double *gradients;            // three for each column of a node, after cr_cell_fit_gradients
  bool has_points;
  bool empty; // the primary field is NaN in every band, and that is empty space
  bool rough; // it could not be followed within the tolerance
  size_t capacity;

  // For cells that are split.
  struct cr_element *element;
  struct cr_approximator *approximator;
  struct cr_faces *faces;
};

enum { CR_SPARE_NODES = 5 };

// Without `with_fields`, nodes are only points. Destroy the cell, also after a failure.
cr_status cr_cell_create(cr_cell **cell, const cr_source *source, const cr_basis *bases,
                         bool with_fields, cr_report *report);
void cr_cell_destroy(cr_cell *cell);

// Turns to another cell, and reads its type and its point ids.
cr_status cr_cell_select(cr_cell *cell, size_t id);
void cr_cell_read_points(cr_cell *cell);

// Less the offsets. A channel with a NaN anywhere in the cell becomes zero, or CR_STORED_NAN.
cr_status cr_cell_read_values(cr_cell *cell);

static inline double *cr_cell_node(const cr_cell *cell, size_t index) {
  return cell->nodes + index * cell->width;
}

// The numbers in a channel of `constants`.
static inline int cr_constant_count(const cr_field *field) {
  return field->values.data && field->location == CR_BERNSTEIN ? field->values.components : 1;
}

// The slopes of the linear function that fits the nodes best; zero where they lie in a plane.
void cr_cell_fit_gradients(cr_cell *cell);
