// One cell of a scene, or one block of voxels, made ready for asking its field at points.
#ifndef CR_SAMPLER_H
#define CR_SAMPLER_H

#include "Scene/leaf.h"
#include "Scene/prepared.h"

typedef struct {
  const cr_leaf *leaf; // NULL: none yet
  int cell;
  double origin[3], axes[3][3], dual[3][3]; // the cell's local coordinates
  double planes[12][4];                     // of a hexahedron, in those coordinates
  unsigned folds;
} cr_sampler;

// The bounds of one cell of a leaf.
void cr_sampler_bounds(const cr_leaf *leaf, int cell, double bounds[6]);

void cr_sampler_init(cr_sampler *sampler, const cr_leaf *leaf, int cell);

// The stored attenuation of the first band. NaN where the point is outside, or in an empty voxel.
double cr_sampler_sample(const cr_sampler *sampler, const double point[3]);

// Moves `point` into the sampler: to the nearest place, or close to it.
void cr_sampler_attract(const cr_sampler *sampler, double point[3]);

// Calls `visit` at the places that the data was given for: its points, or its cells' centres.
typedef void cr_visitor(void *context, const double point[3], double value);
void cr_sampler_visit(const cr_sampler *sampler, double unit, cr_visitor *visit, void *context);

// The first band of a scene's attenuation at any point: the volume that the filters read.

// A binary tree of bounds over the scene's leaves, which are in a spatial order already.
typedef struct {
  const cr_scene *scene;
  size_t width;        // a power of two; node n has the children 2n and 2n + 1
  double (*bounds)[6]; // by node, from 1
  double spacing;      // the typical distance between the data's samples
} cr_locator;

// Refuses a scene that holds nothing.
cr_status cr_locator_init(cr_locator *locator, const cr_scene *scene, cr_report *report);
void cr_locator_release(cr_locator *locator);

// NaN outside the data. `hint` is where the last point was found: zero it to start.
double cr_locator_sample(const cr_locator *locator, const double point[3], cr_sampler *hint);

// As above, but a point outside gets the value of the data nearest to it. Where that is an empty
// voxel, it gets the lowest value of all.
double cr_locator_sample_nearest(const cr_locator *locator, const double point[3],
                                 cr_sampler *hint);

void cr_locator_visit(const cr_locator *locator, cr_visitor *visit, void *context);

#endif
