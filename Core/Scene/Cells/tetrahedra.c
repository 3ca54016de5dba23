#include "Scene/Cells/tetrahedra.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/approximation.h"

#include <string.h>

static const int first_nodes[4] = {0, 1, 2, 3};

cr_status cr_tetrahedron_add(cr_cell *source, const double *const points[4], const int nodes[4],
                             int degree, int winding, cr_leaf **leaf) {
  double corners[4][3], edges[4][3], dual[3][3];
  uint64_t details = 0;
  for (int v = 0; v < 4; v++) {
    memcpy(corners[v], points[v], sizeof corners[v]);
    cr_subtract(corners[v], corners[0], edges[v]);
    details |= (uint64_t)(uint16_t)nodes[v] << 16 * v;
  }
  cr_leaf *added = NULL;
  if (cr_dual_basis(edges + 1, dual)) {
    const double volume = cr_tetrahedron_volume(corners[0], corners[1], corners[2], corners[3]);
    const cr_leaf pattern = {
        .kind = CR_TETRAHEDRA, .point_degree = degree, .negative = volume * winding < 0};
    CR_TRY(cr_group_add(source, pattern, corners, (int64_t)details, &added));
  }
  source->record->is_altered |= !added;
  if (leaf)
    *leaf = added;
  return CR_OK;
}

void cr_tetrahedron_store(cr_leaf *leaf, int cell, const cr_cell *source,
                          const double *const *nodes) {
  for (int field = 0; field < CR_FIELDS; field++)
    for (int channel = 0; channel < leaf->channels[field] && source->columns[field]; channel++) {
      double coefficients[CR_MAX_COEFFICIENTS];
      for (int i = 0; i < leaf->term_counts[field]; i++)
        coefficients[i] = nodes[i][source->columns[field] + (size_t)channel];
      cr_group_store_polynomial(leaf, cell, source, field, channel, coefficients);
    }
}

cr_status cr_tetrahedra_defer(cr_cell *source, int8_t *plan) {
  cr_mesh_record *record = source->record;
  const cr_status status =
      CR_RESERVE(record->fitted, record->fitted_capacity, record->fitted_count + 1, source->report);
  if (status == CR_OK)
    record->fitted[record->fitted_count++] =
        (cr_fitted_cell){(uint32_t)source->id, source->rough, plan};
  else
    free(plan);
  return status;
}

static bool is_polyhedron(int type) {
  return type == CR_PENTAGONAL_PRISM || type == CR_HEXAGONAL_PRISM || type == CR_POLYHEDRON ||
         type == CR_CONVEX_POINT_SET;
}

static bool is_high_order(int type) {
  return type > CR_PYRAMID && !is_polyhedron(type);
}

static cr_status load_element(cr_cell *source) {
  cr_cell_read_points(source);
  return cr_element_load(source->element, source);
}

cr_status cr_tetrahedra_estimate(cr_cell *source, double *count) {
  if (is_high_order(source->type)) {
    CR_TRY(load_element(source));
    if (!cr_element_is_straight_tetrahedron(source->element))
      return cr_curved_split(source, count);
  }
  ++*count;
  return CR_OK;
}

static cr_status add_cell(cr_cell *source, bool *added) {
  *added = true;
  int degree = 1;
  if (source->type != CR_TETRA) {
    source->record->is_altered = true;
    if (is_polyhedron(source->type))
      return cr_polyhedron_split(source);
    CR_TRY(cr_element_load(source->element, source));
    if (!is_high_order(source->type))
      return cr_linear_split(source);
    if (!cr_element_is_straight_tetrahedron(source->element))
      return cr_curved_split(source, NULL);
    degree = source->element->degree;
  }
  const double *const points[4] = {cr_cell_node(source, 0), cr_cell_node(source, 1),
                                   cr_cell_node(source, 2), cr_cell_node(source, 3)};
  return cr_tetrahedron_add(source, points, first_nodes, degree, 0, NULL);
}

cr_status cr_tetrahedra_fit(cr_cell *source, const int8_t *plan) {
  CR_TRY(load_element(source));
  return is_high_order(source->type) ? cr_curved_fit(source, plan) : cr_pyramid_fit(source, plan);
}

static cr_status map_cell(cr_leaf *leaf, int cell, cr_cell *source) {
  if (source->type == CR_TETRA) {
    const double *const values[4] = {cr_cell_node(source, 0), cr_cell_node(source, 1),
                                     cr_cell_node(source, 2), cr_cell_node(source, 3)};
    cr_tetrahedron_store(leaf, cell, source, values);
    return CR_OK;
  }
  if (is_high_order(source->type)) {
    CR_TRY(load_element(source));
    return cr_approximator_map_straight(source, leaf, cell);
  }
  int nodes[4];
  for (int v = 0; v < 4; v++)
    nodes[v] = (int16_t)((uint64_t)((const cr_group *)leaf->geometry)->details[cell] >> 16 * v);
  if (!is_polyhedron(source->type))
    return cr_linear_map(leaf, cell, source, nodes);
  cr_polyhedron_map(leaf, cell, source, nodes);
  return CR_OK;
}

static inline void read_corners(const cr_mesh *mesh, size_t cell, double corners[4][3]) {
  size_t ids[4];
  cr_mesh_tetrahedron_ids(mesh, cell, ids);
  if (mesh->points.type == CR_FLOAT64)
    for (int v = 0; v < 4; v++)
      memcpy(corners[v], (const double *)mesh->points.data + 3 * ids[v], sizeof corners[v]);
  else
    for (int v = 0; v < 4; v++)
      cr_mesh_point(mesh, ids[v], corners[v]);
}

// All must have a volume, as cr_dual_basis asks; but in squares, which spares the roots.
static bool can_move(const cr_mesh *given) {
  const cr_mesh mesh = *given;
  bool solid = true;
#pragma omp parallel for firstprivate(mesh) reduction(& : solid) if (mesh.cell_count > 2000)
  for (size_t cell = 0; cell < mesh.cell_count; cell++)
    if (cr_mesh_shows(&mesh, cell)) {
      double corners[4][3], edges[3][3], normal[3], least = 1e-28;
      read_corners(&mesh, cell, corners);
      for (int v = 0; v < 3; v++) {
        cr_subtract(corners[v + 1], corners[0], edges[v]);
        least *= cr_dot(edges[v], edges[v]);
      }
      cr_cross(edges[1], edges[2], normal);
      const double determinant = cr_dot(edges[0], normal);
      solid &= determinant * determinant > least;
    }
  return solid;
}

static void move(cr_leaf *leaf, const cr_mesh *given) {
  const cr_mesh mesh = *given;
  cr_group *group = leaf->geometry;
  for (int cell = 0; cell < CR_GROUP_CELLS; cell++) {
    double corners[4][3];
    read_corners(&mesh, group->sources[cell], corners);
    for (int v = 0; v < 4; v++)
      for (int k = 0; k < 3; k++)
        group->corners[v][k][cell] = corners[v][k];
  }
  cr_group_bound(leaf);
}

static cr_frame find_frame(const cr_leaf *leaf, int cell) {
  double corners[8][3];
  cr_group_corners(leaf, cell, corners);
  cr_frame frame = {{corners[0][0], corners[0][1], corners[0][2]}};
  for (int v = 0; v < 3; v++)
    cr_subtract(corners[v + 1], corners[0], frame.axes[v]);
  return frame;
}

static bool holds(const cr_sampler *sampler, const double u[3]) {
  (void)sampler;
  return cr_min(cr_min(u[0], u[1]), cr_min(u[2], 1 - u[0] - u[1] - u[2])) >= -CR_SAMPLING_SLACK;
}

static double evaluate(const cr_sampler *sampler, const double u[3]) {
  return cr_horner_evaluate(sampler->leaf->degrees[CR_PRIMARY],
                            cr_leaf_terms(sampler->leaf, CR_PRIMARY, sampler->cell), u);
}

// A little way in, so that rounding cannot leave the point outside.
static void clamp(const cr_sampler *sampler, double u[3]) {
  (void)sampler;
  const double least = 1e-6;
  double sum = cr_max(1 - u[0] - u[1] - u[2], least);
  for (int k = 0; k < 3; k++)
    sum += u[k] = cr_max(u[k], least);
  for (int k = 0; k < 3; k++)
    u[k] /= sum;
}

// The centre, and the corners.
static bool find_node(const cr_sampler *sampler, uint32_t number, double u[3]) {
  (void)sampler;
  for (uint32_t k = 0; k < 3; k++)
    u[k] = number ? number == k + 2 : 0.25;
  return number < 5;
}

const cr_geometry cr_tetrahedra = {.add_cell = add_cell,
                                   .corner_count = 4,
                                   .count_terms = cr_bernstein_count,
                                   .map_cell = map_cell,
                                   .corners = cr_group_corners,
                                   .can_move = can_move,
                                   .move = move,
                                   .reach = cr_group_reach,
                                   .frame = find_frame,
                                   .holds = holds,
                                   .evaluate = evaluate,
                                   .clamp = clamp,
                                   .find_node = find_node};
