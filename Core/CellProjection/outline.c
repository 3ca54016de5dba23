#include "CellProjection/outline.h"

#include "Common/vector.h"
#include "Scene/Cells/hexahedra.h"

#include <string.h>

int cr_leaf_corners(const cr_leaf *leaf, int cell, double corners[8][3]) {
  cr_geometries[leaf->kind]->corners(leaf, cell, corners);
  return cr_geometries[leaf->kind]->corner_count;
}

bool cr_corners_are_mirrored(const double (*corners)[3], int count) {
  if (count == 4)
    return cr_tetrahedron_volume(corners[0], corners[1], corners[2], corners[3]) < 0;
  const cr_frame frame = cr_hexahedron_find_frame(corners);
  return cr_tetrahedron_volume((const double[3]){0}, frame.axes[0], frame.axes[1], frame.axes[2]) <
         0;
}

// Sets `near` and narrows `pixels`.
static bool cover(cr_outline *self, const cr_view *view) {
  double nearest = INFINITY, farthest = -INFINITY, low[2], high[2];
  for (int axis = 0; axis < 2; axis++)
    low[axis] = high[axis] = self->screen[0][axis];
  for (int v = 0; v < self->count; v++) {
    nearest = cr_min(nearest, self->seen[v][2]);
    farthest = cr_max(farthest, self->seen[v][2]);
    for (int axis = 0; axis < 2; axis++) {
      low[axis] = cr_min(low[axis], self->screen[v][axis]);
      high[axis] = cr_max(high[axis], self->screen[v][axis]);
    }
  }
  self->near = nearest <= view->near || (view->converges[0] && farthest > 8 * nearest);
  cr_rectangle *pixels = &self->pixels;
  if (farthest <= view->near || (view->converges[0] && nearest <= 0)) {
    double bounds[6];
    cr_bounds_of(self->seen, self->count, bounds);
    *pixels = cr_view_cover(view, bounds, *pixels);
  } else {
    const double margin = 1e-6;
    *pixels = (cr_rectangle){(int)cr_clamp(low[0] + (1 - margin), pixels->x0, pixels->x1 + 1),
                             (int)cr_clamp(low[1] + (1 - margin), pixels->y0, pixels->y1 + 1),
                             (int)cr_clamp(high[0] + (1 + margin), pixels->x0, pixels->x1 + 1) - 1,
                             (int)cr_clamp(high[1] + (1 + margin), pixels->y0, pixels->y1 + 1) - 1};
  }
  return !cr_rectangle_is_empty(*pixels);
}

bool cr_outline_init(cr_outline *outline, const cr_leaf *leaf, int cell, const cr_view *view,
                     cr_rectangle window) {
  outline->count = cr_leaf_corners(leaf, cell, outline->seen);
  for (int v = 0; v < outline->count; v++) {
    double *seen = outline->seen[v];
    cr_coordinates(view->rows, view->origin, seen, seen);
    const double inverse = view->converges[0] ? 1 / seen[2] : 1;
    for (int axis = 0; axis < 2; axis++)
      outline->screen[v][axis] = seen[axis] * inverse + cr_view_centre(view, axis);
  }
  outline->pixels = window;
  if (!cover(outline, view))
    return false;
  outline->folds = cr_leaf_folds(leaf, cell);
  outline->flipped = cr_corners_are_mirrored(outline->seen, outline->count);
  return true;
}

void cr_triangle_corners(int corner_count, unsigned folds, int triangle, int corners[3]) {
  static const int opposite[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
  if (corner_count == 4) {
    memcpy(corners, opposite[triangle], sizeof opposite[0]);
    return;
  }
  const int *face = cr_hexahedron_faces[triangle / 2];
  const int first = (folds >> triangle / 2 & CR_OTHER_DIAGONAL) != 0;
  corners[0] = face[first];
  corners[1] = face[first + 1 + triangle % 2];
  corners[2] = face[(first + 2 + triangle % 2) % 4];
}

bool cr_outline_is_whole(const cr_outline *outline, const cr_leaf *leaf) {
  if (!cr_projections[leaf->kind].has_folds)
    return true;
  bool whole = !outline->near;
  for (int f = 0; f < 6 && whole; f++) {
    const int *face = cr_hexahedron_faces[f];
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < 4; i++) {
      const double area =
          cr_screen_area(outline->screen[face[i]], outline->screen[face[(i + 1) % 4]],
                         outline->screen[face[(i + 2) % 4]]);
      least = cr_min(least, area);
      most = cr_max(most, area);
    }
    // Rounding must not decide which way a face looks.
    whole = least > 1e-7 || most < -1e-7;
  }
  return whole;
}

// Every face is split through its lowest corner, so three diagonals meet at the lowest of all.
static int find_apex(unsigned folds) {
  int diagonals[8] = {0};
  for (int f = 0; f < 6; f++)
    for (int i = (folds >> f & CR_OTHER_DIAGONAL) != 0; i < 4; i += 2)
      if (++diagonals[cr_hexahedron_faces[f][i]] == 3)
        return cr_hexahedron_faces[f][i];
  return 0;
}

int cr_subcell_corners(unsigned folds, int subcell, int corners[4]) {
  const int apex = corners[0] = find_apex(folds), axis = subcell / 2;
  const int triangle = 2 * (2 * axis + !(apex >> axis & 1)) + subcell % 2;
  cr_triangle_corners(8, folds, triangle, corners + 1);
  return triangle;
}

int cr_subcell_behind(unsigned folds, int triangle) {
  int own[3], corners[4], subcell = 0;
  cr_triangle_corners(8, folds, triangle, own);
  for (; subcell < CR_SUBCELLS - 1; subcell++) {
    cr_subcell_corners(folds, subcell, corners);
    const int all = 1 << corners[0] | 1 << corners[1] | 1 << corners[2] | 1 << corners[3];
    if (all >> own[0] & all >> own[1] & all >> own[2] & 1)
      break;
  }
  return subcell;
}

bool cr_outline_of_subcell(cr_outline *outline, const cr_outline *hexahedron, int subcell,
                           const cr_view *view) {
  int corners[4];
  cr_subcell_corners(hexahedron->folds, subcell, corners);
  for (int v = 0; v < 4; v++) {
    memcpy(outline->seen[v], hexahedron->seen[corners[v]], sizeof outline->seen[v]);
    memcpy(outline->screen[v], hexahedron->screen[corners[v]], sizeof outline->screen[v]);
  }
  outline->count = 4;
  outline->folds = 0;
  outline->flipped = hexahedron->flipped;
  outline->pixels = hexahedron->pixels;
  return cover(outline, view);
}
