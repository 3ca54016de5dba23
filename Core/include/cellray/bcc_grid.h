// The Delaunay tetrahedra of a body-centred cubic lattice, twelve a cube, laid over a volume.
#ifndef CELLRAY_BCC_GRID_H
#define CELLRAY_BCC_GRID_H

#include "cells.h"
#include "scene.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_DEFAULT_CUBES = 32 }; // along the volume's diagonal

typedef struct {
  double cell_size;  // the cube's edge; 0 takes the default
  double range[2];   // tetrahedra are kept where the volume reaches these values
  bool fit_boundary; // draws the outer vertices onto the surface of that region
  // Optional: the BCC lattice that the volume was made from. Its own tetrahedra and samples are
  // then taken, and `cell_size` is not read.
  const cr_part *lattice;
  // Optional, for one piece of a grid: only tetrahedra whose middles lie in this box are made, and
  // the result may be empty. Of a lattice, they are those of the cubes without this ghost flag.
  const double *box;
  uint8_t foreign_flag;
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
