// A piece's own coordinates, in which its terms are written.
#ifndef CR_FRAME_H
#define CR_FRAME_H

#include "Scene/Cells/hexahedra.h"
#include "Scene/leaf.h"

// Own coordinates u lie at centre + u[0] axes[0] + u[1] axes[1] + u[2] axes[2], in the data's
// space. Those of voxels count from the block's first point.
cr_hexahedron_frame cr_piece_frame(const cr_piece *piece, int cell);

// Each own coordinate's gradient in eye space, up to one factor.
void cr_piece_gradients(const cr_piece *piece, int cell, const double data_to_eye[3][3],
                        float gradients[3][3]);

#endif
