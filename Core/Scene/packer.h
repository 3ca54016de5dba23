// Collects pieces, and fills packets with cells as they come.
#ifndef CR_PACKER_H
#define CR_PACKER_H

#include "Common/report.h"
#include "Scene/leaf.h"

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

#endif
