// One cell of the caller's mesh on its way into cell groups.
//
// A node is a record of `width` numbers: x, y, z, then each channel of each field that lies at the
// points. Whatever interpolates nodes therefore treats geometry and fields alike.
#ifndef CR_SOURCE_CELL_H
#define CR_SOURCE_CELL_H

#include "Common/datasets.h"
#include "Scene/leaf.h"

// What the cells of one mesh share.
typedef struct {
  const cr_mesh *mesh;
  const cr_matter *matter;
  const cr_basis *bases; // by degree
  const uint32_t
      *priorities; // by point, see Scene/Cells/point_order.h; NULL where no face needs them
  size_t width;
  size_t columns[CR_FIELDS]; // where a field starts in a node; 0 if it belongs to the cell
} cr_source;

// Each thread has its own. Zero all but the source, the list of leaves and the report to start.
typedef struct {
  const cr_source *source;
  cr_leaves *leaves;
  cr_report *report;
  size_t id, size;
  double *nodes;
  uint32_t *priorities; // of the nodes, where the source has any
  size_t node_capacity, priority_capacity;
  size_t *point_ids;
  size_t id_capacity;
  double *own[CR_FIELDS]; // a field of the cell: a value a channel, or its Bernstein coefficients
  size_t own_capacity[CR_FIELDS];
  bool empty;        // the attenuation is NaN in every band
  bool rough;        // it could not be followed within the tolerance
  double jump;       // of the tetrahedron that is being added, see cr_leaf
  double *gradients; // three for each column of a node, after cr_cell_fit_gradients
  size_t gradient_capacity;
} cr_cell;

void cr_source_init(cr_source *source, const cr_mesh *mesh, const cr_matter *matter,
                    const cr_basis *bases, const uint32_t *priorities);

// A voxel's nodes get a hexahedron's order. A channel with a NaN anywhere in the cell becomes zero,
// or CR_STORED_NAN.
cr_status cr_cell_load(cr_cell *cell, size_t id);
void cr_cell_release(cr_cell *cell);

static inline double *cr_cell_node(const cr_cell *cell, size_t index) {
  return cell->nodes + index * cell->source->width;
}

// The slopes of the linear function that fits the nodes best; zero where they lie in a plane.
cr_status cr_cell_fit_gradients(cr_cell *cell);

// Adds a cell to a cell group and writes the terms of the cell's own fields. The others have
// `degree`, and are left to the caller.
cr_status cr_cell_pack(cr_cell *cell, cr_leaf kind, int degree, const double (*corners)[3],
                       cr_leaf **group);

// The field of the cell group's last cell lies between the least and the largest value, times
// `factor`.
void cr_cell_set_range(cr_leaf *group, const double *values, int count, double factor);

// Adds a straight tetrahedron whose nodes are Bernstein coefficients of a degree of 1 or more. It
// is negative where its volume and `winding` differ in sign. One without volume is left out.
cr_status cr_cell_add_tetrahedron(cr_cell *cell, int degree, const double *const *nodes,
                                  int winding);

#endif
