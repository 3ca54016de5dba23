// The Delaunay tetrahedra of a body-centred cubic lattice, twelve a cube, laid over a volume.
#ifndef CELLRAY_BCC_GRID_H
#define CELLRAY_BCC_GRID_H

#include "cells.h"
#include "scene.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  double cell_size;  // the cube's edge; 0 takes 1/32 of the volume's diagonal
  double range[2];   // tetrahedra are kept where the volume reaches these values
  bool fit_boundary; // draws the outer vertices onto the surface of that region
  // Optional: the BCC lattice that the volume was made from. Its own tetrahedra and samples are
  // then taken, and `cell_size` is not read.
  const cr_part *lattice;
} cr_bcc_options;

// The volume is the first band of the scene's attenuation. Every tetrahedron has a positive
// volume. A vertex outside the volume gets the nearest value. A range that nothing reaches is an
// error.
cr_status cr_bcc_grid_build(const cr_scene *volume, const cr_bcc_options *options, cr_cells *grid,
                            cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
