#include "Scene/sampler.h"

#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Images/lattice.h"
#include "Scene/leaf.h"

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

enum { MAX_DEPTH = 64 };

cr_status cr_locator_init(cr_locator *locator, const cr_scene *scene, cr_report *report) {
  *locator = (cr_locator){.scene = scene, .leaves = 1};
  if (!scene->summary.drawn_cells)
    return CR_FAIL(report, CR_BAD_INPUT,
                   scene->summary.solid_cells
                       ? "Every 3D cell of the data is hidden, NaN or without volume."
                       : "The data has no 3D cells.");
  const cr_packer *packer = &scene->packer;
  while (locator->leaves < packer->count)
    locator->leaves *= 2;
  CR_TRY(CR_ALLOCATE(locator->bounds, 2 * locator->leaves, report));
  double volume = 0;
  for (size_t node = 2 * locator->leaves - 1; node > 0; node--) {
    double *bounds = locator->bounds[node];
    cr_bounds_clear(bounds);
    if (node < locator->leaves) {
      cr_bounds_merge(bounds, locator->bounds[2 * node]);
      cr_bounds_merge(bounds, locator->bounds[2 * node + 1]);
    } else if (node - locator->leaves < packer->count) {
      cr_bounds_merge(bounds, packer->pieces[node - locator->leaves].bounds);
      volume += (bounds[1] - bounds[0]) * (bounds[3] - bounds[2]) * (bounds[5] - bounds[4]);
    }
  }
  locator->spacing = packer->cells ? cbrt(volume / (double)packer->cells) : 1;
  return CR_OK;
}

void cr_locator_release(cr_locator *locator) {
  free(locator->bounds);
  locator->bounds = NULL;
}

static double squared_distance(const double bounds[6], const double point[3]) {
  double sum = 0;
  for (int k = 0; k < 3; k++) {
    const double gap = cr_max(cr_max(bounds[2 * k] - point[k], point[k] - bounds[2 * k + 1]), 0);
    sum += gap * gap;
  }
  return sum;
}

typedef struct {
  const double *point;
  bool attracts;
  double reach; // the squared distance within which cells are still tried
  double value;
  cr_site *hint;
} search;

// True when the point lies in the cell.
static bool try_cell(search *self, const cr_piece *piece, int cell) {
  double bounds[6], place[3];
  cr_site_bounds(piece, cell, bounds);
  if (squared_distance(bounds, self->point) > self->reach)
    return false;
  cr_site site;
  cr_site_init(&site, piece, cell);
  memcpy(place, self->point, sizeof place);
  if (self->attracts)
    cr_site_attract(&site, place);
  const double distance = cr_distance(place, self->point);
  const double value = distance * distance <= self->reach ? cr_site_sample(&site, place) : NAN;
  if (isnan(value))
    return false;
  self->value = value;
  *self->hint = site;
  self->reach = distance * distance;
  return distance == 0;
}

static double descend(const cr_locator *locator, search self) {
  size_t stack[MAX_DEPTH] = {1};
  for (int top = 1; top > 0;) {
    const size_t node = stack[--top];
    if (squared_distance(locator->bounds[node], self.point) > self.reach)
      continue;
    if (node < locator->leaves) {
      const bool second_is_nearer =
          self.attracts && squared_distance(locator->bounds[2 * node + 1], self.point) <
                               squared_distance(locator->bounds[2 * node], self.point);
      stack[top++] = 2 * node + !second_is_nearer;
      stack[top++] = 2 * node + second_is_nearer;
      continue;
    }
    const cr_piece *piece = &locator->scene->packer.pieces[node - locator->leaves];
    for (int cell = 0; cell < piece->count && !piece->negative; cell++)
      if (try_cell(&self, piece, cell))
        return self.value;
  }
  return self.value;
}

double cr_locator_sample(const cr_locator *locator, const double point[3], cr_site *hint) {
  double value = hint->piece ? cr_site_sample(hint, point) : NAN;
  if (isnan(value)) {
    const double slack = 1e-9 * locator->spacing;
    value = descend(locator, (search){point, false, slack * slack, NAN, hint});
  }
  return value * locator->scene->units[CR_ATTENUATION];
}

double cr_locator_sample_nearest(const cr_locator *locator, const double point[3], cr_site *hint) {
  double value = cr_locator_sample(locator, point, hint);
  if (isnan(value))
    value = descend(locator, (search){point, true, 1e300, NAN, hint}) *
            locator->scene->units[CR_ATTENUATION];
  return isnan(value) ? locator->scene->ranges[CR_ATTENUATION][0] : value;
}

void cr_locator_visit(const cr_locator *locator, cr_visitor *visit, void *context) {
  const cr_packer *packer = &locator->scene->packer;
  for (size_t i = 0; i < packer->count; i++)
    for (int cell = 0; cell < packer->pieces[i].count; cell++) {
      cr_site site;
      cr_site_init(&site, &packer->pieces[i], cell);
      cr_site_visit(&site, locator->scene->units[CR_ATTENUATION], visit, context);
    }
}
