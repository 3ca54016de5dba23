// What a scene asks of a geometry: one row of operations for each. No other code of this layer
// knows which geometry a leaf has. docs/design.md says how to add one.
#pragma once

#include "Common/arrays.h"
#include "Scene/leaf.h"

// One dataset of the caller's, and how its values are stored: as (value - offset) / unit, in
// floats.
typedef struct {
  const cr_mesh *mesh; // or else
  const cr_grid *grid;
  cr_reconstruction reconstruction;
  double tolerance;
  cr_field fields[CR_FIELDS];
  int channels[CR_FIELDS];
  bool for_looks; // for volume rendering, where a NaN has a colour; else it is empty space
  double units[CR_FIELDS], offsets[CR_FIELDS]; // a unit is a power of two
  double spans[CR_FIELDS];                     // highest less lowest value, in the whole scene
} cr_source;

cr_status cr_source_refuse_infinity(const cr_source *source, int field, size_t tuple,
                                    cr_report *report);

// A cell's terms are written in its local coordinates u, which lie at origin + u[0] axes[0] +
// u[1] axes[1] + u[2] axes[2]. Those of an image count voxels from its first point.
typedef struct {
  double origin[3], axes[3][3];
} cr_frame;

// One cell of a leaf, made ready for asking its field at points.
typedef struct {
  const cr_leaf *leaf; // NULL: none yet
  int cell;
  cr_frame frame;
  double dual[3][3];    // of the frame's axes
  double planes[12][4]; // for the geometry's own use
} cr_sampler;

// In local coordinates: a point on a face belongs to the cell, whichever way it was rounded.
#define CR_SAMPLING_SLACK 1e-9

typedef struct cr_cell cr_cell; // see Cells/source_cell.h

typedef struct {
  // Prepare. Each cell of a mesh, or each image, is offered to the rows from the last to the first,
  // until one sets `*added`. A row has either the operations for cells, or those for images.
  cr_status (*add_cell)(cr_cell *source, bool *added);
  cr_status (*add_image)(cr_leaves *leaves, const cr_source *source, bool *added,
                         cr_report *report);
  // The fields. `map_cell` writes one cell's terms and bounds, for the fields at points. The terms
  // must be linear in the values of `source`, which have been read; its points have not.
  int (*count_terms)(int degree); // of a cell; 1 for degree 0
  cr_status (*map_cell)(cr_leaf *leaf, int cell, cr_cell *source);
  cr_status (*load_image)(cr_leaf *leaf, const cr_source *source, cr_report *report); // all of it

  // Bound. `corners` writes `corner_count` points whose hull holds the cell.
  int corner_count;
  void (*corners)(const cr_leaf *leaf, int cell, double corners[8][3]);

  // Move; optional. It keeps the terms, where each cell of the mesh became one of this geometry.
  bool (*can_move)(const cr_mesh *mesh); // whether they still would, at the new points
  void (*move)(cr_leaf *leaf, const cr_mesh *mesh);

  // Send. A rank needs the leaf if its region meets these bounds, once they have grown by the
  // returned share of their diagonal.
  double (*reach)(const cr_leaf *leaf, double bounds[6]);

  // Sample, in local coordinates. `evaluate` gives the primary field's first channel, or NaN.
  cr_frame (*frame)(const cr_leaf *leaf, int cell);
  void (*start_sampler)(cr_sampler *sampler);                      // optional: fills in the planes
  bool (*holds)(const cr_sampler *sampler, const double local[3]); // whether that is in the cell
  double (*evaluate)(const cr_sampler *sampler, const double local[3]);
  void (*clamp)(const cr_sampler *sampler, double local[3]); // into the cell, by a short way
  // The places that the data was given for, by number. False after the last.
  bool (*find_node)(const cr_sampler *sampler, uint32_t number, double local[3]);
} cr_geometry;

extern const cr_geometry cr_tetrahedra, cr_hexahedra, cr_voxels, cr_lattice;
extern const cr_geometry *const cr_geometries[CR_GEOMETRIES];

// Each local coordinate's gradient in eye space, up to one factor.
void cr_leaf_gradients(const cr_leaf *leaf, int cell, const double data_to_eye[3][3],
                       float gradients[3][3]);
