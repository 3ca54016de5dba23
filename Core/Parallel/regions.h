// Space divided among a communicator, and a shared scene's leaves sent to where they lie. Not
// installed.
//
// Whatever needs an order along a ray, or the data round a place, works region by region. Leaves
// travel as they are, so a cell is prepared once, and stays whole.
#ifndef CR_REGIONS_H
#define CR_REGIONS_H

#include "Common/communicator.h"
#include "cellray/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

// A box for each rank. A side may be infinite, and a box whose low sides are above its high ones
// is empty.
typedef double cr_region[6];

// Boxes that tile space, each with about the same share of the scene.
cr_status cr_regions_divide(const cr_scene *scene, const cr_communicator *comm, cr_region *regions,
                            cr_report *report);

// Moves the sides that bound all of the boxes to infinity.
void cr_regions_open(cr_region *regions, int count);

// Writes the planes for cr_view_clip, and returns their number.
int cr_region_planes(const cr_region region, double planes[6][4]);

// The leaves of all ranks that reach into this one's region. The regions may overlap. The
// optional matrix, by rows, takes the data to their space.
cr_status cr_scene_distribute(cr_scene **regional, const cr_scene *scene, const cr_region *regions,
                              const double *data_to_regions, const cr_communicator *comm,
                              cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
