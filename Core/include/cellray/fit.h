// Bernstein fields on tetrahedra: fitted to a volume by least squares, and written as Bezier cells.
#ifndef CELLRAY_FIT_H
#define CELLRAY_FIT_H

#include "cells.h"
#include "scene.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_FIT_DEGREE = 6 };

typedef struct {
  int degree;
  bool continuous; // across faces, edges and corners that have the same coordinates
  bool bounded;    // every coefficient, and so every value, within the volume's range
} cr_fit_options;

// Release it, or take each array and free() it.
typedef struct {
  int count;            // coefficients a cell
  double *coefficients; // cells x count, in the order of CR_BERNSTEIN
  double *means;        // a cell
  double *errors;       // a cell: the RMS difference from the volume, where there is any
  size_t outside_cells; // wholly outside the volume; they take its nearest value
} cr_fit;

// The volume is the first band of the scene's attenuation. The mesh holds tetrahedra only.
cr_status cr_fit_compute(const cr_mesh *mesh, const cr_scene *volume, const cr_fit_options *options,
                         cr_fit *fit, cr_report *report);
void cr_fit_release(cr_fit *fit);

// Writes a Bernstein field as cells of VTK_BEZIER_TETRAHEDRON, of degree 1 at least. Cells have
// their own points, unless `shared`, which is for a continuous field.
cr_status cr_bezier_cells_build(const cr_mesh *mesh, const cr_array *coefficients, bool shared,
                                cr_cells *cells, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
