#include "Scene/Cells/hexahedra.h"

#include "Common/vector.h"
#include "Scene/Cells/cell_group.h"
#include "Scene/Cells/faces.h"

#include <string.h>

cr_frame cr_hexahedron_find_frame(const double corners[8][3]) {
  cr_frame frame = {0};
  for (int v = 0; v < 8; v++) {
    cr_add_scaled(frame.origin, 0.125, corners[v], frame.origin);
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

// In the cell's local coordinates: how far out a corner may lie, how far inside a face's planes the
// other corners must, and how little a face may fold and still count as flat.
#define FARTHEST 2.0
#define CLEARANCE 1e-3
#define FLAT 1e-12

// Of the details, beside the folds: the source is left-handed, so its x runs the other way.
enum { MIRRORED = 1 << 16 };

// VTK's node at each corner.
static const int corner_nodes[8] = {0, 1, 3, 2, 4, 5, 7, 6};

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

// The corners in local coordinates, and whether those are left-handed. False without a volume.
static bool localize(const double corners[8][3], double local[8][3], bool *mirrored) {
  double offsets[8][3], dual[3][3];
  for (int v = 0; v < 8; v++)
    cr_subtract(corners[v], corners[0], offsets[v]);
  const cr_frame frame = cr_hexahedron_find_frame(offsets);
  if (!cr_dual_basis(frame.axes, dual))
    return false;
  *mirrored =
      cr_tetrahedron_volume((const double[3]){0}, frame.axes[0], frame.axes[1], frame.axes[2]) < 0;
  for (int v = 0; v < 8; v++) {
    cr_subtract(offsets[v], frame.origin, offsets[v]);
    for (int k = 0; k < 3; k++)
      local[v ^ *mirrored][k] = cr_dot(dual[k], offsets[v]) * (*mirrored && k == 0 ? -1 : 1);
  }
  return true;
}

static cr_status add_cell(cr_cell *source, bool *added) {
  if (source->type != CR_HEXAHEDRON)
    return CR_OK;
  double corners[8][3], local[8][3];
  bool mirrored;
  for (int v = 0; v < 8; v++)
    memcpy(corners[v], cr_cell_node(source, (size_t)corner_nodes[v]), sizeof corners[v]);
  if (!localize(corners, local, &mirrored))
    return CR_OK;
  int nodes[8];
  for (int v = 0; v < 8; v++) {
    if (cr_max(fabs(local[v][0]), cr_max(fabs(local[v][1]), fabs(local[v][2]))) > FARTHEST)
      return CR_OK;
    nodes[v] = corner_nodes[v] ^ mirrored;
    memcpy(corners[v], cr_cell_node(source, (size_t)nodes[v]), sizeof corners[v]);
  }
  unsigned folds;
  *added = find_folds(source, nodes, local, &folds);
  cr_leaf *leaf;
  return *added ? cr_group_add(source, (cr_leaf){.kind = CR_HEXAHEDRA, .point_degree = 3}, corners,
                               folds | (mirrored ? MIRRORED : 0), &leaf)
                : CR_OK;
}

static int count_terms(int degree) {
  return degree ? 8 : 1;
}

// In place, from values at the corners to the terms that are trilinear in the reference cube.
static inline void find_terms(double values[8]) {
#pragma GCC unroll 3
  for (int step = 1; step < 8; step *= 2)
#pragma GCC unroll 8
    for (int v = 0; v < 8; v++)
      if (!(v & step)) {
        const double low = values[v], high = values[v + step];
        values[v] = (high + low) / 2;
        values[v + step] = (high - low) / 2;
      }
}

// A trilinear function has its extremes at the corners of a box.
static void bound_field(cr_leaf *leaf, int cell, const cr_cell *source, const double local[8][3],
                        const double terms[8]) {
  double box[6], values[8];
  cr_bounds_of(local, 8, box);
  memcpy(values, terms, sizeof values);
  for (int axis = 0; axis < 3; axis++)
    for (int v = 0, step = 1 << axis; v < 8; v++)
      if (!(v & step)) {
        const double middle = values[v], slope = values[v + step];
        values[v] = middle + slope * box[2 * axis];
        values[v + step] = middle + slope * box[2 * axis + 1];
      }
  cr_group_bound_field(leaf, cell, source, values, 8);

  // The part that is not linear is read at local coordinates, which miss the reference ones.
  double stray = 0;
  for (int v = 0; v < 8; v++)
    for (int k = 0; k < 3; k++)
      stray = cr_max(stray, fabs(local[v][k] - (v >> k & 1 ? 1 : -1)));
  const double slope = 2 * (fabs(terms[3]) + fabs(terms[5]) + fabs(terms[6])) + 3 * fabs(terms[7]);
  cr_group_set_jump(leaf, cell, source, stray * slope);
}

static cr_status map_cell(cr_leaf *leaf, int cell, cr_cell *source) {
  const int mirror = (((const cr_group *)leaf->geometry)->details[cell] & MIRRORED) != 0;
  double corners[8][3], local[8][3] = {0};
  bool mirrored;
  cr_group_corners(leaf, cell, corners);
  (void)localize(corners, local, &mirrored);
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < leaf->channels[field] && source->columns[field]; channel++) {
      const size_t column = source->columns[field] + (size_t)channel;
      double values[8], terms[8];
      for (int v = 0; v < 8; v++)
        terms[v] = values[v] = cr_cell_node(source, (size_t)(corner_nodes[v] ^ mirror))[column];
      find_terms(terms);
      // The part that is linear in space is exact. Only the rest takes local for reference
      // coordinates.
      const double slopes[3] = {terms[1], terms[2], terms[4]};
      for (int v = 0; v < 8; v++)
        terms[v] = values[v] - cr_dot(slopes, local[v]);
      find_terms(terms);
      for (int axis = 0; axis < 3; axis++)
        terms[1 << axis] = slopes[axis];
      const double factor = 1 / source->source->units[field];
      float *target = cr_leaf_terms(leaf, field, cell) + 8 * channel;
      for (int t = 0; t < 8; t++)
        target[t] = cr_term(terms[t] * factor);
      if (field == CR_PRIMARY && channel == 0)
        bound_field(leaf, cell, source, local, terms);
    }
  return CR_OK;
}

static cr_frame find_frame(const cr_leaf *leaf, int cell) {
  double corners[8][3];
  cr_group_corners(leaf, cell, corners);
  return cr_hexahedron_find_frame(corners);
}

static unsigned folds_of(const cr_sampler *sampler) {
  return (unsigned)((const cr_group *)sampler->leaf->geometry)->details[sampler->cell];
}

static bool find_node(const cr_sampler *sampler, uint32_t number, double u[3]) {
  const cr_group *group = sampler->leaf->geometry;
  for (int k = 0; k < 3; k++)
    u[k] = group->corners[number % 8][k][sampler->cell];
  cr_coordinates(sampler->dual, sampler->frame.origin, u, u);
  return number < 8;
}

static void start_sampler(cr_sampler *sampler) {
  double local[8][3];
  for (uint32_t v = 0; v < 8; v++) {
    find_node(sampler, v, local[v]);
    cr_add_scaled(local[v], CR_SAMPLING_SLACK, local[v], local[v]);
  }
  cr_hexahedron_find_planes(local, false, folds_of(sampler), sampler->planes);
}

static bool holds(const cr_sampler *sampler, const double u[3]) {
  for (int face = 0; face < 6; face++) {
    const double a = cr_plane_value(sampler->planes[2 * face], u);
    const double b = cr_plane_value(sampler->planes[2 * face + 1], u);
    if (!((folds_of(sampler) >> face & CR_FOLDS_INWARDS ? cr_max(a, b) : cr_min(a, b)) >= 0))
      return false;
  }
  return true;
}

static double evaluate(const cr_sampler *sampler, const double u[3]) {
  const float *terms = cr_leaf_terms(sampler->leaf, CR_PRIMARY, sampler->cell);
  double sum = 0;
  for (int t = 0; t < sampler->leaf->term_counts[CR_PRIMARY]; t++)
    sum += terms[t] * (t & 1 ? u[0] : 1) * (t & 2 ? u[1] : 1) * (t & 4 ? u[2] : 1);
  return sum;
}

static void clamp(const cr_sampler *sampler, double u[3]) {
  for (int k = 0; k < 3; k++)
    u[k] = cr_clamp(u[k], -1, 1);
  for (int step = 0; step < 1000 && !holds(sampler, u); step++)
    cr_add_scaled(u, -0.01, u, u);
}

const cr_geometry cr_hexahedra = {.add_cell = add_cell,
                                  .corner_count = 8,
                                  .count_terms = count_terms,
                                  .map_cell = map_cell,
                                  .corners = cr_group_corners,
                                  .reach = cr_group_reach,
                                  .frame = find_frame,
                                  .start_sampler = start_sampler,
                                  .holds = holds,
                                  .evaluate = evaluate,
                                  .clamp = clamp,
                                  .find_node = find_node};
