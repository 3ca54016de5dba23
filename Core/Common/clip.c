// Clipping planes, as the depths between which each ray is kept.
#include "Common/camera.h"

#include "Common/vector.h"

#include <float.h>

// `plane` is in view coordinates.
static void clip_row(const cr_view *view, const double plane[4], int y, float *starts,
                     float *ends) {
  for (int x = 0; x < view->size[0]; x++) {
    double value = plane[3], rate = plane[2];
    *(view->converges[0] ? &rate : &value) += plane[0] * (x - cr_view_centre(view, 0));
    *(view->converges[1] ? &rate : &value) += plane[1] * (y - cr_view_centre(view, 1));
    const double crossing = rate == 0 ? copysign(FLT_MAX, value) : -value / rate;
    const float depth = (float)cr_clamp(crossing, -FLT_MAX, FLT_MAX);
    if (rate > 0)
      starts[x] = depth > starts[x] ? depth : starts[x];
    else
      ends[x] = depth < ends[x] ? depth : ends[x];
  }
}

void cr_view_clip(cr_view *view, const double (*planes)[4], size_t count, float *depths) {
  double dual[3][3];
  if (!count || !cr_dual_basis(view->rows, dual))
    return;
  const size_t width = (size_t)view->size[0];
  float *starts = depths + width * (size_t)view->size[1];
#pragma omp parallel for
  for (int y = 0; y < view->size[1]; y++) {
    const size_t first = (size_t)y * width;
    for (size_t pixel = first; pixel < first + width; pixel++) {
      depths[pixel] = view->far ? view->far[pixel] : FLT_MAX;
      starts[pixel] = -FLT_MAX;
    }
    for (size_t p = 0; p < count; p++) {
      const double seen[4] = {cr_dot(planes[p], dual[0]), cr_dot(planes[p], dual[1]),
                              cr_dot(planes[p], dual[2]), cr_plane_value(planes[p], view->origin)};
      clip_row(view, seen, y, starts + first, depths + first);
    }
  }
  view->far = depths;
  view->starts = starts;
}
