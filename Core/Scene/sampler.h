// The first band of a scene's attenuation at any point: the volume that the fitting filters read.
#pragma once

#include "Scene/prepared.h"

// A binary tree of bounds over the scene's leaves, which are in a spatial order already.
typedef struct {
  const cr_scene *scene;
  size_t width;        // of its last level, a power of two; node n has the children 2n and 2n + 1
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

// Calls `visit` at the places that the data was given for: its points, or its cells' centres.
typedef void cr_visitor(void *context, const double point[3], double value);
void cr_locator_visit(const cr_locator *locator, cr_visitor *visit, void *context);
