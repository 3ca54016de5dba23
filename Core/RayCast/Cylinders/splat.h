// Projects the samples of a brick, each as a droplet: a ball that weighs as much as a cube of the
// grid.
#ifndef CR_SPLAT_H
#define CR_SPLAT_H

#include "RayCast/Cylinders/grid.h"

// The droplets' radius, in spacings: each overlaps its 26 neighbours.
#define CR_DROPLET_RADIUS 1.7320508075688772

typedef struct {
  uint8_t (*samples)[3]; // in the brick
  size_t count;
  double corner[3];
  int low[3], high[3]; // bound the samples
} cr_droplets;

// One view. Its sums are integers, so that the order of the bricks changes nothing.
typedef struct {
  const cr_view *view;
  double steps[3][3]; // see cr_view_find_steps
  double unit;        // the depth that a sum of one stands for
  int64_t *sums;
} cr_screen;

// The pixels that droplets between `low` and `high` may reach.
cr_rectangle cr_droplets_cover(const cr_sample_grid *grid, const cr_droplets *droplets,
                               const cr_view *view);

// Threads may share a screen.
cr_status cr_droplets_splat(const cr_sample_grid *grid, const cr_droplets *droplets,
                            const cr_screen *screen, cr_report *report);

#endif
