// What a scene is made of: a packet of neighbouring cells of one kind, or a block of voxels.
#ifndef CR_LEAF_H
#define CR_LEAF_H

#include "Common/arrays.h"
#include "Common/bernstein.h"
#include "Common/report.h"
#include "Scene/Cells/hexahedra.h"

enum { CR_PACKET_CELLS = 16 };
enum { CR_ATTENUATION, CR_EMISSION, CR_FIELDS };
enum { CR_BRICK = 8 }; // voxels a side

// What a mapped scene stores throughout a cell that has a NaN. Data stays far below it.
#define CR_STORED_NAN 1024.0F

typedef enum { CR_TETRAHEDRA, CR_HEXAHEDRA, CR_VOXELS, CR_SHAPES } cr_shape;

// One coordinate of every cell, so that cells are set up a vector at a time. Unused places repeat
// the first cell.
typedef double cr_packet_row[CR_PACKET_CELLS];

typedef struct {
  cr_packet_row corners[4][3];
  uint32_t sources[CR_PACKET_CELLS]; // the ids of the mesh's cells that they came from
} cr_tetrahedra;

// See hexahedron.h.
typedef struct {
  cr_packet_row corners[8][3];
  int64_t folds[CR_PACKET_CELLS];
} cr_hexahedra;

typedef struct {
  cr_grid grid;
  size_t point_count;
  float *presence; // 0 or 1, at the index of a voxel's first point; NULL where all are present
  float fill;      // the value throughout a voxel with a NaN at a corner
  int bricks[3];   // their number along each axis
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
  void *geometry;          // the shape's own struct, at the start of the piece's one allocation
  size_t bytes;            // of that allocation
  float *terms[CR_FIELDS]; // packets: [cell][channel][term]; voxels: [channel][point]
  // Bounds on the first channel of the first field: of all, and of each cell or brick. Only mapped
  // scenes have bricks.
  float range[2];
  float *lows, *highs;
  // Of a packet's cells: by how much that field may jump at their faces, because it was
  // approximated. The bounds leave room for it.
  float *seams;
} cr_piece;

static inline bool cr_piece_is_lattice(const cr_piece *piece) {
  return piece->shape == CR_VOXELS && ((const cr_voxels *)piece->geometry)->is_lattice;
}

static inline void cr_piece_set_range(cr_piece *piece, size_t place, double low, double high) {
  piece->lows[place] = (float)low;
  piece->highs[place] = (float)high;
  piece->range[0] = piece->range[0] < low ? piece->range[0] : (float)low;
  piece->range[1] = piece->range[1] > high ? piece->range[1] : (float)high;
}

// Of the packet's last cell, once its range is set.
static inline void cr_piece_set_seam(cr_piece *packet, double seam) {
  const size_t place = (size_t)packet->count - 1;
  packet->seams[place] = (float)seam;
  cr_piece_set_range(packet, place, packet->lows[place] - seam, packet->highs[place] + seam);
}

static inline int cr_piece_term_count(const cr_piece *piece, int field) {
  const int degree = piece->degrees[field];
  return piece->shape == CR_HEXAHEDRA && degree ? 8 : cr_bernstein_count(degree);
}

static inline int cr_piece_corner_count(const cr_piece *packet) {
  return packet->shape == CR_HEXAHEDRA ? 8 : 4;
}

static inline float *cr_piece_terms(const cr_piece *packet, int field, int cell) {
  return packet->terms[field] +
         (size_t)cell * packet->channels[field] * cr_piece_term_count(packet, field);
}

// Collects pieces, and fills packets with cells as they come.

// Zero it to start. It owns its pieces.
typedef struct {
  cr_piece *pieces;
  size_t count, capacity;
  size_t cells, rough_cells, bytes;
  bool lost_cells; // some tetrahedra had no volume
  // For each kind, the number plus one of the packet that has room.
  uint32_t open[CR_VOXELS][2][CR_MAX_DEGREE + 1][CR_MAX_DEGREE + 1];
} cr_packer;

// Appends `kind` with `bytes` of uninitialised memory as its geometry.
cr_status cr_packer_add_piece(cr_packer *packer, const cr_piece *kind, size_t bytes,
                              cr_piece **piece, cr_report *report);

// Adds a cell of the shape, degrees and channels of `kind`. It becomes the last of `*packet`, and
// the caller writes its terms.
cr_status cr_packer_add_cell(cr_packer *packer, const cr_piece *kind, const double (*corners)[3],
                             cr_piece **packet, cr_report *report);

// Moves all pieces to the end of `target`, leaving `source` empty.
cr_status cr_packer_move(cr_packer *source, cr_packer *target, cr_report *report);

void cr_packer_release(cr_packer *packer);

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

// A piece's own coordinates, in which its terms are written.

// Own coordinates u lie at centre + u[0] axes[0] + u[1] axes[1] + u[2] axes[2], in the data's
// space. Those of voxels count from the block's first point.
cr_hexahedron_frame cr_piece_frame(const cr_piece *piece, int cell);

// Each own coordinate's gradient in eye space, up to one factor.
void cr_piece_gradients(const cr_piece *piece, int cell, const double data_to_eye[3][3],
                        float gradients[3][3]);

#endif
