#include "Scene/Cells/hexahedra.h"

#include "Common/bernstein.h"
#include "Common/vector.h"
#include "Scene/Cells/polyhedra.h"

#include <string.h>

cr_hexahedron_frame cr_hexahedron_find_frame(const double corners[8][3]) {
  cr_hexahedron_frame frame = {0};
  for (int v = 0; v < 8; v++) {
    cr_add_scaled(frame.centre, 0.125, corners[v], frame.centre);
    for (int axis = 0; axis < 3; axis++)
      cr_add_scaled(frame.axes[axis], v >> axis & 1 ? 0.125 : -0.125, corners[v], frame.axes[axis]);
  }
  return frame;
}

void cr_hexahedron_find_planes(const double corners[8][3], bool mirrored, unsigned folds,
                               double planes[12][4]) {
  for (int p = 0; p < 12; p++) {
    const int *face = cr_hexahedron_faces[p / 2];
    const int first = (folds >> p / 2 & CR_OTHER_DIAGONAL) != 0, second = first + 1 + p % 2;
    cr_plane_through(corners[face[first]], corners[face[second]], corners[face[(second + 1) % 4]],
                     mirrored ? 1 : -1, planes[p]);
  }
}

bool cr_hexahedron_holds(const double planes[12][4], unsigned folds, const double point[3]) {
  for (int face = 0; face < 6; face++) {
    const double a = cr_plane_value(planes[2 * face], point);
    const double b = cr_plane_value(planes[2 * face + 1], point);
    if (!((folds >> face & CR_FOLDS_INWARDS ? cr_max(a, b) : cr_min(a, b)) >= 0))
      return false;
  }
  return true;
}

// Whole hexahedra. Their field is trilinear in the cell's local coordinates, which are affine in
// space; so it is exact where it is linear in space, and on parallelepipeds.

// In the cell's local coordinates: how far out a corner may lie, how far inside a face's planes the
// other corners must, and how little a face may fold and still count as flat.
#define FARTHEST 2.0
#define CLEARANCE 1e-3
#define FLAT 1e-12

// Finds the folds, and returns whether the planes describe the cell.
static bool find_folds(const cr_cell *cell, const int nodes[8], const double local[8][3],
                       unsigned *folds) {
  *folds = 0;
  for (int f = 0; f < 6; f++) {
    const int *face = cr_hexahedron_faces[f], *opposite = cr_hexahedron_faces[f ^ 1];
    const int corners[4] = {nodes[face[0]], nodes[face[1]], nodes[face[2]], nodes[face[3]]};
    const int first = cr_face_lowest(cell, corners, 4) % 2;
    if (!cr_face_fans_from(cell, corners, 4, first))
      return false;
    *folds |= first ? CR_OTHER_DIAGONAL << f : 0;
    for (int half = 1; half >= 0; half--) {
      const double *start = local[face[first]];
      double normal[3];
      cr_triangle_normal(start, local[face[first + 1 + half]], local[face[(first + 2 + half) % 4]],
                         normal);
      const double level = cr_dot(normal, start);
      double nearest = 0; // the centre
      for (int v = 0; v < 4; v++)
        nearest = cr_max(nearest, cr_dot(normal, local[opposite[v]]));
      // A triangle of a cube's face has a normal of length 4.
      if (!(level - nearest > 4 * CLEARANCE))
        return false;
      if (half == 0 && cr_dot(normal, local[face[(first + 3) % 4]]) - level > 4 * FLAT)
        *folds |= CR_FOLDS_INWARDS << f;
    }
  }
  return true;
}

// From values at the corners to the terms that are trilinear in the reference cube.
static void find_terms(double values[8]) {
  for (int step = 1; step < 8; step *= 2)
    for (int v = 0; v < 8; v++)
      if (!(v & step)) {
        const double low = values[v], high = values[v + step];
        values[v] = (high + low) / 2;
        values[v + step] = (high - low) / 2;
      }
}

// A trilinear function has its extremes at the corners of a box.
static void set_range(cr_leaf *group, const double local[8][3], const double terms[8],
                      double factor) {
  double box[6], values[8];
  cr_bounds_clear(box);
  for (int v = 0; v < 8; v++)
    cr_bounds_add(box, local[v]);
  memcpy(values, terms, sizeof values);
  for (int axis = 0; axis < 3; axis++)
    for (int v = 0, step = 1 << axis; v < 8; v++)
      if (!(v & step)) {
        const double middle = values[v], slope = values[v + step];
        values[v] = middle + slope * box[2 * axis];
        values[v + step] = middle + slope * box[2 * axis + 1];
      }
  cr_cell_set_range(group, values, 8, factor);

  // The part that is not linear is read at local coordinates, which miss the reference ones.
  double stray = 0;
  for (int v = 0; v < 8; v++)
    for (int k = 0; k < 3; k++)
      stray = cr_max(stray, fabs(local[v][k] - (v >> k & 1 ? 1 : -1)));
  const double slope = 2 * (fabs(terms[3]) + fabs(terms[5]) + fabs(terms[6])) + 3 * fabs(terms[7]);
  cr_leaf_set_jump(group, stray * slope * factor);
}

static void write_terms(const cr_cell *cell, const int nodes[8], const double local[8][3],
                        cr_leaf *group) {
  const cr_source *source = cell->source;
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < group->channels[field] && source->columns[field]; channel++) {
      double values[8], terms[8];
      for (int v = 0; v < 8; v++)
        terms[v] = values[v] =
            cr_cell_node(cell, (size_t)nodes[v])[source->columns[field] + (size_t)channel];
      find_terms(terms);
      // The part that is linear in space is exact. Only the rest takes own for reference
      // coordinates.
      const double slopes[3] = {terms[1], terms[2], terms[4]};
      for (int v = 0; v < 8; v++)
        terms[v] = values[v] - cr_dot(slopes, local[v]);
      find_terms(terms);
      for (int axis = 0; axis < 3; axis++)
        terms[1 << axis] = slopes[axis];
      float *target = cr_leaf_terms(group, field, group->count - 1) + 8 * channel;
      for (int t = 0; t < 8; t++)
        target[t] = cr_term(terms[t] / source->matter->units[field]);
      if (field == CR_ATTENUATION && channel == 0)
        set_range(group, local, terms, 1 / source->matter->units[field]);
    }
}

cr_status cr_hexahedron_add(cr_cell *cell, bool *added) {
  int nodes[8] = {0, 1, 3, 2, 4, 5, 7, 6};
  double corners[8][3], local[8][3], dual[3][3];
  for (int v = 0; v < 8; v++)
    cr_subtract(cr_cell_node(cell, (size_t)nodes[v]), cell->nodes, corners[v]);
  const cr_hexahedron_frame frame = cr_hexahedron_find_frame(corners);
  *added = false;
  if (!cr_dual_basis(frame.axes, dual))
    return CR_OK;
  const bool mirrored =
      cr_tetrahedron_volume((const double[3]){0}, frame.axes[0], frame.axes[1], frame.axes[2]) < 0;
  for (int v = 0; v < 8; v++) {
    cr_subtract(corners[v], frame.centre, corners[v]);
    for (int k = 0; k < 3; k++) {
      local[v ^ mirrored][k] = cr_dot(dual[k], corners[v]) * (mirrored && k == 0 ? -1 : 1);
      if (fabs(local[v ^ mirrored][k]) > FARTHEST)
        return CR_OK;
    }
    nodes[v] ^= mirrored;
  }
  unsigned folds;
  if (!find_folds(cell, nodes, local, &folds))
    return CR_OK;
  for (int v = 0; v < 8; v++)
    memcpy(corners[v], cr_cell_node(cell, (size_t)nodes[v]), sizeof corners[v]);
  cr_leaf *group;
  CR_TRY(cr_cell_pack(cell, (cr_leaf){.shape = CR_HEXAHEDRA}, 3, corners, &group));
  int64_t *all_folds = ((cr_hexahedra *)group->geometry)->folds;
  for (int i = group->count - 1; i < CR_GROUP_CELLS; i++)
    all_folds[i] = folds;
  write_terms(cell, nodes, local, group);
  *added = true;
  return CR_OK;
}
