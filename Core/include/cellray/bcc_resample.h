// Any volume as the samples of a body-centred cubic lattice.
#ifndef CELLRAY_BCC_RESAMPLE_H
#define CELLRAY_BCC_RESAMPLE_H

#include "scene.h"

#ifdef __cplusplus
extern "C" {
#endif

// Release it, or take each array and free() it.
typedef struct {
  cr_grid grid;
  double *corners, *centres; // at the grid's points, and in its cells
  uint8_t *outside;          // 1 for each cube whose centre misses the data; NULL where none does
} cr_bcc_lattice;

void cr_bcc_lattice_release(cr_bcc_lattice *lattice);

// The grid of the lattice for a `box`, which is an image or stands for one. `cell_size` is the
// cube's edge, and the lattice lies about the box's middle. With 0 it fills the box, and has the
// edge that keeps the image's band limit: about 1.41 spacings.
cr_status cr_bcc_lattice_plan(const cr_grid *box, double cell_size, cr_grid *grid,
                              cr_report *report);

// An image that would fill the bounds with about that many points, in nearly cubic voxels.
cr_grid cr_bcc_box_round(const double bounds[6], size_t points);

// By a windowed sinc that reproduces linear data, along the image's own axes. It does not read the
// image's hidden cells.
cr_status cr_bcc_resample_image(const cr_grid *image, const cr_field *field, double cell_size,
                                cr_bcc_lattice *lattice, cr_report *report);

// The first band of the attenuation at each sample. One outside the data gets the nearest value.
cr_status cr_bcc_resample_scene(const cr_scene *volume, const cr_grid *box, double cell_size,
                                cr_bcc_lattice *lattice, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
