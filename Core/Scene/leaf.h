// What a scene is made of: a cell group of neighbouring cells of one kind, or a block of voxels.
#ifndef CR_LEAF_H
#define CR_LEAF_H

#include "Common/arrays.h"
#include "Common/bernstein.h"
#include "Common/report.h"
#include "Scene/Cells/hexahedra.h"

enum { CR_GROUP_CELLS = 16 };
enum { CR_ATTENUATION, CR_EMISSION, CR_FIELDS };
enum { CR_MACROCELL = 8 }; // voxels a side

// What a mapped scene stores throughout a cell that has a NaN. Data stays far below it.
#define CR_STORED_NAN 1024.0F

typedef enum { CR_TETRAHEDRA, CR_HEXAHEDRA, CR_VOXELS, CR_SHAPES } cr_shape;

// One coordinate of every cell, so that cells are set up a vector at a time. Unused places repeat
// the first cell.
typedef double cr_group_row[CR_GROUP_CELLS];

typedef struct {
  cr_group_row corners[4][3];
  uint32_t sources[CR_GROUP_CELLS]; // the ids of the mesh's cells that they came from
} cr_tetrahedra;

// See hexahedron.h.
typedef struct {
  cr_group_row corners[8][3];
  int64_t folds[CR_GROUP_CELLS];
} cr_hexahedra;

typedef struct {
  cr_grid grid;
  size_t point_count;
  float *presence;   // 0 or 1, at the index of a voxel's first point; NULL where all are present
  float fill;        // the value throughout a voxel with a NaN at a corner
  int macrocells[3]; // their number along each axis
  // Of a BCC lattice, which is laid out as lattice.h says.
  bool is_lattice;
  cr_reconstruction reconstruction;
  int strides[3], first;
} cr_voxels;

typedef struct {
  double bounds[6];
  cr_shape shape;
  // Tetrahedra that came out inverted when a tangled or curved cell was split. They count against
  // those that they overlap, so that the sum is the cell.
  bool negative;
  int count;               // of cells
  uint32_t part;           // of the scene
  int degrees[CR_FIELDS];  // of the field along a ray
  int channels[CR_FIELDS]; // 0, 1, or the scene's bands
  void *geometry;          // the shape's own struct, at the start of the leaf's one allocation
  size_t bytes;            // of that allocation
  float *terms[CR_FIELDS]; // cell groups: [cell][channel][term]; voxels: [channel][point]
  // Bounds on the first channel of the first field: of all, and of each cell or macrocell. Only
  // mapped scenes have macrocells.
  float range[2];
  float *lows, *highs;
  // Of a cell group's cells: by how much that field may jump at their faces, because it was
  // approximated. The bounds leave room for it.
  float *jumps;
} cr_leaf;

static inline bool cr_leaf_is_lattice(const cr_leaf *leaf) {
  return leaf->shape == CR_VOXELS && ((const cr_voxels *)leaf->geometry)->is_lattice;
}

static inline void cr_leaf_set_range(cr_leaf *leaf, size_t place, double low, double high) {
  leaf->lows[place] = (float)low;
  leaf->highs[place] = (float)high;
  leaf->range[0] = leaf->range[0] < low ? leaf->range[0] : (float)low;
  leaf->range[1] = leaf->range[1] > high ? leaf->range[1] : (float)high;
}

// Of the cell group's last cell, once its range is set.
static inline void cr_leaf_set_jump(cr_leaf *group, double jump) {
  const size_t place = (size_t)group->count - 1;
  group->jumps[place] = (float)jump;
  cr_leaf_set_range(group, place, group->lows[place] - jump, group->highs[place] + jump);
}

static inline int cr_leaf_term_count(const cr_leaf *leaf, int field) {
  const int degree = leaf->degrees[field];
  return leaf->shape == CR_HEXAHEDRA && degree ? 8 : cr_bernstein_count(degree);
}

static inline int cr_leaf_corner_count(const cr_leaf *group) {
  return group->shape == CR_HEXAHEDRA ? 8 : 4;
}

static inline float *cr_leaf_terms(const cr_leaf *group, int field, int cell) {
  return group->terms[field] +
         (size_t)cell * group->channels[field] * cr_leaf_term_count(group, field);
}

// Collects leaves, and fills cell groups with cells as they come.

// Zero it to start. It owns its leaves.
typedef struct {
  cr_leaf *at;
  size_t count, capacity;
  size_t cells, rough_cells, bytes;
  bool lost_cells; // some tetrahedra had no volume
  // For each kind, the number plus one of the cell group that has room.
  uint32_t open[CR_VOXELS][2][CR_MAX_DEGREE + 1][CR_MAX_DEGREE + 1];
} cr_leaves;

// Appends `kind` with `bytes` of uninitialised memory as its geometry.
cr_status cr_leaves_add(cr_leaves *leaves, const cr_leaf *kind, size_t bytes, cr_leaf **leaf,
                        cr_report *report);

// Adds a cell of the shape, degrees and channels of `kind`. It becomes the last of `*cell group`,
// and the caller writes its terms.
cr_status cr_leaves_add_cell(cr_leaves *leaves, const cr_leaf *kind, const double (*corners)[3],
                             cr_leaf **group, cr_report *report);

// Moves all leaves to the end of `target`, leaving `source` empty.
cr_status cr_leaves_move(cr_leaves *source, cr_leaves *target, cr_report *report);

void cr_leaves_release(cr_leaves *leaves);

// A part's fields, and how they are scaled on their way into floats.

typedef struct {
  cr_field fields[CR_FIELDS];
  int channels[CR_FIELDS];
  double units[CR_FIELDS];  // a stored value of one stands for this; a power of two
  double ranges[CR_FIELDS]; // highest less lowest value, in the whole scene
  double tolerance;
  bool mapped;               // see Scene/mapped.h
  double offsets[CR_FIELDS]; // a stored value of zero stands for this
} cr_matter;

static inline cr_status cr_matter_refuse_infinity(const cr_matter *matter, int field, size_t tuple,
                                                  cr_report *report) {
  return CR_FAIL(report, CR_BAD_INPUT, "The %s is infinite at %s %zu. Use NaN for empty space.",
                 matter->mapped         ? "array"
                 : field == CR_EMISSION ? "emission"
                                        : "attenuation",
                 cr_field_is_at_points(&matter->fields[field]) ? "point" : "cell", tuple);
}

// A leaf's local coordinates, in which its terms are written.

// Local coordinates u lie at centre + u[0] axes[0] + u[1] axes[1] + u[2] axes[2], in the data's
// space. Those of voxels count from the block's first point.
cr_hexahedron_frame cr_leaf_frame(const cr_leaf *leaf, int cell);

// Each local coordinate's gradient in eye space, up to one factor.
void cr_leaf_gradients(const cr_leaf *leaf, int cell, const double data_to_eye[3][3],
                       float gradients[3][3]);

#endif
