// An image convolved with a smooth kernel, as a continuous cubic on six tetrahedra a voxel.
// After J. Kloetzli, M. Olano and P. Rheingans, "Interactive volume isosurface rendering using BT
// volumes", 2008.
#ifndef CELLRAY_BEZIER_VOLUME_H
#define CELLRAY_BEZIER_VOLUME_H

#include "data.h"
#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  CR_B_SPLINE,
  CR_CATMULL_ROM,
  CR_MITCHELL_NETRAVALI,
  CR_GAUSSIAN,
  CR_WINDOWED_SINC, // Lanczos's
} cr_profile_shape;

// A kernel is the product of its profile along the image's three axes. Lengths count samples. A
// shape ignores the parameters of the others.
typedef struct {
  cr_profile_shape shape;
  double b, c;      // Mitchell-Netravali: from 0 to 1
  double deviation; // Gaussian: from 0.25 to 3
  int radius;       // Gaussian and windowed sinc: from 1 to 3. The cubics have 2
} cr_profile;

typedef struct {
  cr_profile profile;
  double range[2];   // tetrahedra are kept whose coefficients' range touches this one
  bool bezier_cells; // cells of VTK_BEZIER_TETRAHEDRON that share their nodes
  bool may_be_empty; // as for one piece of an image; otherwise that is an error
} cr_bezier_options;

// Release it, or take each array and free() it.
typedef struct {
  size_t point_count, cell_count;
  int cell_size;         // points a cell: 4, or 20 for Bezier cells
  double *points;        // point_count x 3
  int32_t *connectivity; // cell_count x cell_size
  float *coefficients;   // cell_count x 20 as CR_BERNSTEIN; for Bezier cells, one a point
  float *means;          // a cell; NULL for Bezier cells
  double kernel_error;   // the L2 norm of the fitted kernel's error, over that of the kernel
} cr_bezier_volume;

// Cell data is taken as samples at the voxels' centres. A sample that `blanked` marks counts as
// NaN, and a voxel with a NaN within the kernel's radius is left out. Every tetrahedron has a
// positive volume. A range that nothing reaches is an error. So is an open one, with both ends
// past any float, that would keep more than about 16 million tetrahedra.
cr_status cr_bezier_volume_build(const cr_grid *grid, const cr_field *field, cr_hidden blanked,
                                 const cr_bezier_options *options, cr_bezier_volume *volume,
                                 cr_report *report);
void cr_bezier_volume_release(cr_bezier_volume *volume);

#ifdef __cplusplus
}
#endif
#endif
