// The part of a volume whose values lie in a range, and its surface.
#ifndef CR_REGION_H
#define CR_REGION_H

#include "Scene/sampler.h"

typedef struct {
  cr_locator locator;
  double range[2];
} cr_region;

// Finds the point of the surface that is nearest to `point`, or nearly so. False if none was found
// within `reach`.
bool cr_region_find_surface(const cr_region *region, const double point[3], double reach,
                            double surface[3]);

#endif
