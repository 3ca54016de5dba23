#include "Scene/sampler.h"

#include "Common/grid.h"
#include "Common/horner.h"
#include "Common/vector.h"
#include "Scene/Images/lattice.h"
#include "Scene/frame.h"

#include <string.h>

// A point on a face belongs to the cell, whichever way it was rounded.
#define SLACK 1e-9

static void get_corner(const cr_piece *packet, int cell, int corner, double point[3]) {
  const cr_packet_row(*rows)[3] = packet->geometry;
  for (int k = 0; k < 3; k++)
    point[k] = rows[corner][k][cell];
}

void cr_site_bounds(const cr_piece *piece, int cell, double bounds[6]) {
  if (piece->shape == CR_VOXELS) {
    memcpy(bounds, piece->bounds, sizeof piece->bounds);
    return;
  }
  cr_bounds_clear(bounds);
  for (int v = 0; v < cr_piece_corner_count(piece); v++) {
    double corner[3];
    get_corner(piece, cell, v, corner);
    cr_bounds_add(bounds, corner);
  }
}

static void to_own(const cr_site *site, const double point[3], double own[3]) {
  double offset[3];
  cr_subtract(point, site->origin, offset);
  for (int k = 0; k < 3; k++)
    own[k] = cr_dot(site->dual[k], offset);
}

// A scene holds nothing without volume, so every frame has a dual.
void cr_site_init(cr_site *site, const cr_piece *piece, int cell) {
  site->piece = piece;
  site->cell = cell;
  const cr_hexahedron_frame frame = cr_piece_frame(piece, cell);
  memcpy(site->origin, frame.centre, sizeof site->origin);
  memcpy(site->axes, frame.axes, sizeof site->axes);
  (void)cr_dual_basis(site->axes, site->dual);
  if (piece->shape != CR_HEXAHEDRA)
    return;
  double corner[3], own[8][3];
  for (int v = 0; v < 8; v++) {
    get_corner(piece, cell, v, corner);
    to_own(site, corner, own[v]);
    cr_add_scaled(own[v], SLACK, own[v], own[v]);
  }
  site->folds = (unsigned)((const cr_hexahedra *)piece->geometry)->folds[cell];
  cr_hexahedron_find_planes(own, false, site->folds, site->planes);
}

static void from_own(const cr_site *site, const double own[3], double point[3]) {
  memcpy(point, site->origin, sizeof site->origin);
  for (int k = 0; k < 3; k++)
    cr_add_scaled(point, own[k], site->axes[k], point);
}

static double sample_voxels(const cr_piece *piece, const double own[3]) {
  const cr_voxels *voxels = piece->geometry;
  const int *size = voxels->grid.size;
  const size_t strides[3] = {1, (size_t)size[0], (size_t)size[0] * (size_t)size[1]};
  size_t first = 0;
  double u[3];
  for (int k = 0; k < 3; k++) {
    if (!(own[k] >= -1e3 * SLACK && own[k] <= size[k] - 1 + 1e3 * SLACK))
      return NAN;
    const int voxel = (int)cr_min(own[k], size[k] - 2);
    first += (size_t)voxel * strides[k];
    u[k] = own[k] - voxel;
  }
  if (voxels->is_lattice)
    return cr_lattice_sample(piece, own);
  const float *values = piece->terms[CR_ATTENUATION] + first;
  if (voxels->presence && voxels->presence[first] == 0)
    return NAN;
  if (piece->degrees[CR_ATTENUATION] == 0)
    return *values;
  double edges[4];
  for (size_t edge = 0; edge < 4; edge++) {
    const float *ends = values + (edge & 1) * strides[1] + (edge >> 1) * strides[2];
    edges[edge] = ends[0] + u[0] * ((double)ends[1] - ends[0]);
  }
  const double bottom = edges[0] + u[1] * (edges[1] - edges[0]);
  return bottom + u[2] * (edges[2] + u[1] * (edges[3] - edges[2]) - bottom);
}

static double evaluate(const cr_site *site, const double own[3]) {
  const cr_piece *piece = site->piece;
  if (piece->shape == CR_VOXELS)
    return sample_voxels(piece, own);
  const float *terms = cr_piece_terms(piece, CR_ATTENUATION, site->cell);
  if (piece->shape == CR_TETRAHEDRA || piece->degrees[CR_ATTENUATION] == 0)
    return cr_horner_evaluate(piece->degrees[CR_ATTENUATION], terms, own);
  double sum = 0;
  for (int t = 0; t < 8; t++)
    sum += terms[t] * (t & 1 ? own[0] : 1) * (t & 2 ? own[1] : 1) * (t & 4 ? own[2] : 1);
  return sum;
}

double cr_site_sample(const cr_site *site, const double point[3]) {
  double own[3];
  to_own(site, point, own);
  if (site->piece->shape == CR_TETRAHEDRA &&
      !(cr_min(cr_min(own[0], own[1]), cr_min(own[2], 1 - own[0] - own[1] - own[2])) >= -SLACK))
    return NAN;
  if (site->piece->shape == CR_HEXAHEDRA && !cr_hexahedron_holds(site->planes, site->folds, own))
    return NAN;
  return evaluate(site, own);
}

void cr_site_attract(const cr_site *site, double point[3]) {
  double own[3];
  to_own(site, point, own);
  if (site->piece->shape == CR_VOXELS) {
    const cr_voxels *voxels = site->piece->geometry;
    for (int k = 0; k < 3; k++)
      own[k] = cr_clamp(own[k], 0, voxels->grid.size[k] - 1);
  } else if (site->piece->shape == CR_HEXAHEDRA) {
    for (int k = 0; k < 3; k++)
      own[k] = cr_clamp(own[k], -1, 1);
    for (int step = 0; step < 1000 && !cr_hexahedron_holds(site->planes, site->folds, own); step++)
      cr_add_scaled(own, -0.01, own, own);
  } else {
    // A little way in, so that rounding cannot leave the point outside.
    const double least = 1e-6;
    double sum = cr_max(1 - own[0] - own[1] - own[2], least);
    for (int k = 0; k < 3; k++)
      sum += own[k] = cr_max(own[k], least);
    for (int k = 0; k < 3; k++)
      own[k] /= sum;
  }
  from_own(site, own, point);
}

static void visit_own(const cr_site *site, const double own[3], double unit, cr_visitor *visit,
                      void *context) {
  double point[3];
  from_own(site, own, point);
  const double value = evaluate(site, own) * unit;
  if (!isnan(value))
    visit(context, point, value);
}

void cr_site_visit(const cr_site *site, double unit, cr_visitor *visit, void *context) {
  if (site->piece->shape == CR_HEXAHEDRA) {
    for (int v = 0; v < 8; v++) {
      double corner[3], own[3];
      get_corner(site->piece, site->cell, v, corner);
      to_own(site, corner, own);
      visit_own(site, own, unit, visit, context);
    }
    return;
  }
  if (site->piece->shape == CR_TETRAHEDRA) {
    static const double places[5][3] = {{0.25, 0.25, 0.25}, {0}, {1}, {0, 1}, {0, 0, 1}};
    for (int p = 0; p < 5; p++)
      visit_own(site, places[p], unit, visit, context);
    return;
  }
  const cr_voxels *voxels = site->piece->geometry;
  const int *size = voxels->grid.size, constant = site->piece->degrees[CR_ATTENUATION] == 0;
  for (int centred = constant; centred <= (constant || voxels->is_lattice); centred++) {
    const double shift = centred / 2.0;
    for (int k = 0; k < size[2] - centred; k++)
      for (int j = 0; j < size[1] - centred; j++)
        for (int i = 0; i < size[0] - centred; i++)
          visit_own(site, (const double[3]){i + shift, j + shift, k + shift}, unit, visit, context);
  }
}
