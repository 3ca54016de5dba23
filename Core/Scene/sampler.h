// One cell of a scene, or one block of voxels, made ready for asking its field at points.
#ifndef CR_SAMPLER_H
#define CR_SAMPLER_H

#include "Scene/leaf.h"

typedef struct {
  const cr_piece *piece; // NULL: none yet
  int cell;
  double origin[3], axes[3][3], dual[3][3]; // the cell's own coordinates
  double planes[12][4];                     // of a hexahedron, in those coordinates
  unsigned folds;
} cr_site;

// The bounds of one cell of a piece.
void cr_site_bounds(const cr_piece *piece, int cell, double bounds[6]);

void cr_site_init(cr_site *site, const cr_piece *piece, int cell);

// The stored attenuation of the first band. NaN where the point is outside, or in an empty voxel.
double cr_site_sample(const cr_site *site, const double point[3]);

// Moves `point` into the site: to the nearest place, or close to it.
void cr_site_attract(const cr_site *site, double point[3]);

// Calls `visit` at the places that the data was given for: its points, or its cells' centres.
typedef void cr_visitor(void *context, const double point[3], double value);
void cr_site_visit(const cr_site *site, double unit, cr_visitor *visit, void *context);

#endif
