// What a scene is made of: a packet of neighbouring cells of one kind, or a block of voxels.
#ifndef CR_LEAF_H
#define CR_LEAF_H

#include "Common/bernstein.h"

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

#endif
