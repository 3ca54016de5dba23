// A scene is a list of leaves. Each is a group of up to 16 neighbouring cells of one geometry, or a
// whole image. A leaf's geometry and its fields lie in separate memory, so that the fields can be
// replaced alone.
#pragma once

#include "Common/bernstein.h"
#include "Common/report.h"

enum { CR_GROUP_CELLS = 16 };

// A scene has a primary field, which decides how much light is stopped, and may have a secondary
// one, which decides what light is given. Each optics knows them by its own names.
enum { CR_PRIMARY, CR_SECONDARY, CR_FIELDS };
enum { CR_ATTENUATION = CR_PRIMARY, CR_EMISSION = CR_SECONDARY };

// The rows of the tables in Scene/geometries.c, RayCast/segments.c and
// CellProjection/projections.c.
typedef enum { CR_TETRAHEDRA, CR_HEXAHEDRA, CR_VOXELS, CR_LATTICE, CR_GEOMETRIES } cr_geometry_kind;

// One coordinate of every cell of a group, so that cells are set up a vector at a time. Unused
// places repeat the first cell.
typedef double cr_group_row[CR_GROUP_CELLS];

// The geometry of a cell group. `sources` and `details` are also the map from the input's values to
// the cells' terms, which Cells/cell_group.h applies and transposes.
typedef struct {
  int64_t details[CR_GROUP_CELLS];  // how each lies in its source; its geometry's file explains it
  uint32_t sources[CR_GROUP_CELLS]; // the mesh's cells that they are, or are parts of
  cr_group_row corners[][3];
} cr_group;

// The geometry of voxels, or of a BCC lattice.
typedef struct {
  cr_grid grid;
  size_t point_count; // the values of one channel
  float fill;         // the value throughout a voxel with a NaN at a corner
  int macrocells[3];  // their number along each axis
  // Of a lattice: see Images/lattice.h.
  cr_reconstruction reconstruction;
  int strides[3], first;
} cr_image;

typedef struct {
  double bounds[6]; // of the cells that are present
  cr_geometry_kind kind;
  int count;        // of cells; an image counts as one
  int point_degree; // the degree along a ray of a field that is given at points
  // Tetrahedra that came out inverted when a tangled or curved cell was split. They count against
  // those that they overlap, so that the sum is the cell.
  bool negative;
  void *geometry; // a cr_group or a cr_image
  size_t geometry_bytes;

  // The rest belongs to the fields. All values are stored as cr_source says.
  unsigned present;           // a bit for each cell that is not empty space
  size_t present_count;       // of cells, or of voxels
  int degrees[CR_FIELDS];     // along a ray
  int channels[CR_FIELDS];    // 0, 1, or the scene's bands
  int term_counts[CR_FIELDS]; // of one cell in one channel
  float range[2];             // bounds on the primary field's first channel
  float overhang;             // by which rounding may shorten a segment, in local coordinates
  size_t field_bytes;         // of the one allocation, which starts at terms[0]
  float *terms[CR_FIELDS];    // of a group: [cell][channel][term]; of an image: [channel][point]
  // Optional, by cell: bounds like `range`, and by how much that field may jump at the cell's faces
  // because it was approximated. The bounds leave room for the jump.
  float *lows, *highs, *jumps;
  float *macrocell_lows, *macrocell_highs; // optional, of an image: likewise, by macrocell
  float *presence;                         // optional, of an image: 0 for each empty voxel, else 1
} cr_leaf;

static inline float *cr_leaf_terms(const cr_leaf *leaf, int field, int cell) {
  return leaf->terms[field] + (size_t)cell * leaf->channels[field] * leaf->term_counts[field];
}

static inline void cr_leaf_widen_range(cr_leaf *leaf, float low, float high) {
  leaf->range[0] = leaf->range[0] < low ? leaf->range[0] : low;
  leaf->range[1] = leaf->range[1] > high ? leaf->range[1] : high;
}

// Gives terms[0] room for that many floats, which hold anything, and empties the range.
cr_status cr_leaf_allocate_fields(cr_leaf *leaf, size_t floats, cr_report *report);

// Zero it to start. It owns its leaves.
typedef struct {
  cr_leaf *at;
  size_t count, capacity;
} cr_leaves;

// Appends `pattern`, with uninitialised geometry of its size and no fields.
cr_status cr_leaves_add(cr_leaves *leaves, const cr_leaf *pattern, cr_leaf **leaf,
                        cr_report *report);

// Appends a copy of a leaf, whose memory now lies at `geometry` and `fields`.
cr_status cr_leaves_add_copy(cr_leaves *leaves, const cr_leaf *original, const void *geometry,
                             const void *fields, cr_report *report);

// Moves all leaves to the end of `target`.
cr_status cr_leaves_move(cr_leaves *source, cr_leaves *target, cr_report *report);

// Keeps the first `count`.
void cr_leaves_truncate(cr_leaves *leaves, size_t count);
void cr_leaves_release(cr_leaves *leaves);
