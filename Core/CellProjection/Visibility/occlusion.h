// What hides what across holes and hollows: the boundary's triangles are sorted along each pixel's
// ray, after Cook, Max, Silva and Williams, "Image-space visibility ordering for cell projection
// volume rendering of unstructured data" (2004).
#pragma once

#include "CellProjection/Visibility/layers.h"
#include "CellProjection/outline.h"
#include "Common/camera.h"

// A triangle of the boundary. Its functions are linear in a pixel's x and y from the view's centre.
typedef struct {
  double edges[3][3]; // positive inside
  double order[3];    // the depth; or, where rays converge, minus one over it
  cr_rectangle pixels;
  uint32_t name;
  bool leaves, near; // near: it may cross the near plane
} cr_boundary_face;

// `corners` are counter-clockwise from outside. False where the triangle is seen edge-on.
bool cr_wall_init(cr_boundary_face *wall, const cr_outline *outline, const int corners[3],
                  const cr_view *view);

// Adds an edge from each wall that a ray leaves by to the next that it enters by, with the number
// of such pixels as its harm. Flags the pixels whose rays are inside two cells at once. Work on one
// row of the mask's squares, where `walls` are all that may show.
cr_status cr_walls_sort(const cr_boundary_face *const *walls, size_t count, const cr_view *view,
                        cr_rectangle strip, cr_edges *edges, const cr_mask *overlaps,
                        cr_report *report);
