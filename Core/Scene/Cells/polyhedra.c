// Cells whose faces are flat triangles, or are split into them, as cones of tetrahedra.
#include "Scene/Cells/tetrahedra.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/approximation.h"
#include "Scene/Cells/faces.h"

#include <string.h>

// The triangles are joined to one of the first few nodes, or to the mean of all.
enum { CANDIDATES = 12 };

typedef struct {
  int apex;
  double volume, inverted; // the signed sum, and the share of tetrahedra that have the other sign
} cone;

static double cone_volume(const cr_cell *cell, const int triangle[3], const double apex[3]) {
  return cr_tetrahedron_volume(apex, cr_cell_node(cell, (size_t)triangle[0]),
                               cr_cell_node(cell, (size_t)triangle[1]),
                               cr_cell_node(cell, (size_t)triangle[2]));
}

static void find_mean(const cr_cell *cell, size_t width, double *mean) {
  for (size_t column = 0; column < width; column++) {
    double sum = 0;
    for (size_t v = 0; v < cell->size; v++)
      sum += cr_cell_node(cell, v)[column] - cell->nodes[column];
    mean[column] = cell->nodes[column] + sum / (double)cell->size;
  }
}

static cone measure(const cr_cell *cell, const cr_faces *surface, int apex) {
  double mean[3], size = 0;
  cone result = {apex};
  if (apex == CR_MEAN_NODE)
    find_mean(cell, 3, mean);
  for (size_t t = 0; t < surface->count; t++) {
    const double volume =
        cone_volume(cell, surface->triangles[t],
                    apex == CR_MEAN_NODE ? mean : cr_cell_node(cell, (size_t)apex));
    result.volume += volume;
    size += fabs(volume);
  }
  result.inverted = size > 0 ? 1 - fabs(result.volume) / size : 0;
  return result;
}

static bool is_clean(cone candidate) {
  return candidate.inverted < 1e-12;
}

// The lowest node comes first: every face round it is split through it, which saves tetrahedra.
static cone choose_cone(const cr_cell *cell, const cr_faces *surface) {
  static const int first_nodes[CANDIDATES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  const int count = cell->size < CANDIDATES ? (int)cell->size : CANDIDATES;
  cone best = measure(cell, surface, cr_face_lowest(cell, first_nodes, count));
  for (int apex = CR_MEAN_NODE; apex < count && !is_clean(best); apex++) {
    const cone candidate = measure(cell, surface, apex);
    best = candidate.inverted < best.inverted ? candidate : best;
  }
  return best;
}

static bool touches(const int triangle[3], int apex) {
  return triangle[0] == apex || triangle[1] == apex || triangle[2] == apex;
}

static int winding_of(cone chosen) {
  return is_clean(chosen) ? 0 : chosen.volume < 0 ? -1 : 1;
}

static cr_vertex vertex_at(const cr_cell *cell, cr_form form, int node) {
  cr_vertex vertex;
  if (node == CR_MEAN_NODE) {
    cr_reference_centre(form, (1U << cell->size) - 1, vertex.place);
    find_mean(cell, 3, vertex.point);
  } else {
    memcpy(vertex.place, cr_references[form].corners[node], sizeof vertex.place);
    memcpy(vertex.point, cr_cell_node(cell, (size_t)node), sizeof vertex.point);
  }
  return vertex;
}

static void find_vertices(const cr_cell *cell, const int nodes[4], cr_vertex corners[4]) {
  for (int v = 0; v < 4; v++)
    corners[v] = vertex_at(cell, cell->element->form, nodes[v]);
}

// The mean is the first spare node.
static const double *node_at(const cr_cell *cell, int node) {
  return cr_cell_node(cell, node == CR_MEAN_NODE ? cell->size : (size_t)node);
}

static cr_status add_cone(cr_cell *cell, cone chosen, int degree) {
  find_mean(cell, 3, cr_cell_node(cell, cell->size));
  for (size_t t = 0; t < cell->faces->count; t++) {
    const int *triangle = cell->faces->triangles[t];
    const int nodes[4] = {chosen.apex, triangle[0], triangle[1], triangle[2]};
    const double *const points[4] = {node_at(cell, nodes[0]), node_at(cell, nodes[1]),
                                     node_at(cell, nodes[2]), node_at(cell, nodes[3])};
    if (!touches(triangle, chosen.apex))
      CR_TRY(cr_tetrahedron_add(cell, points, nodes, degree, winding_of(chosen), NULL));
  }
  return CR_OK;
}

// A pyramid's plan is its winding and its apex, and then the nodes of its six triangles.
enum { PLAN_WINDING, PLAN_APEX, PLAN_TRIANGLES, PYRAMID_TRIANGLES = 6 };

cr_status cr_linear_split(cr_cell *source) {
  const cr_reference *reference = &cr_references[source->element->form];
  cr_faces *faces = source->faces;
  faces->count = 0;
  for (int f = 0; f < reference->face_count; f++)
    CR_TRY(cr_faces_add(faces, source, reference->faces[f], reference->faces[f][3] < 0 ? 3 : 4));
  const cone chosen = choose_cone(source, faces);
  if (source->type != CR_PYRAMID)
    return add_cone(source, chosen, source->element->degree);
  int8_t *plan = NULL;
  CR_TRY(CR_ALLOCATE(plan, PLAN_TRIANGLES + 3 * PYRAMID_TRIANGLES, source->report));
  plan[PLAN_WINDING] = (int8_t)winding_of(chosen);
  plan[PLAN_APEX] = (int8_t)chosen.apex;
  for (int i = 0; i < 3 * PYRAMID_TRIANGLES; i++)
    plan[PLAN_TRIANGLES + i] = (int8_t)faces->triangles[i / 3][i % 3];
  return cr_tetrahedra_defer(source, plan);
}

cr_status cr_linear_map(cr_leaf *leaf, int cell, cr_cell *source, const int nodes[4]) {
  if (!source->has_points) {
    cr_cell_read_points(source);
    cr_cell_fit_gradients(source);
    CR_TRY(cr_element_load(source->element, source));
  }
  cr_vertex corners[4];
  find_vertices(source, nodes, corners);
  return cr_approximator_map(source, corners, leaf, cell);
}

cr_status cr_pyramid_fit(cr_cell *source, const int8_t *plan) {
  cr_cell_fit_gradients(source);
  source->approximator->winding = (int)plan[PLAN_WINDING];
  source->approximator->curved = false;
  source->approximator->degree = 2;
  for (int t = 0; t < PYRAMID_TRIANGLES; t++) {
    const int8_t *triangle = plan + PLAN_TRIANGLES + 3 * t;
    const int nodes[4] = {plan[PLAN_APEX], triangle[0], triangle[1], triangle[2]};
    cr_vertex corners[4];
    find_vertices(source, nodes, corners);
    if (!touches(nodes + 1, nodes[0]))
      CR_TRY(cr_approximator_add(source, corners));
  }
  return CR_OK;
}

static cr_status read_prism(cr_faces *surface, const cr_cell *cell) {
  const int sides = (int)cell->size / 2;
  int bottom[6], top[6];
  surface->count = 0;
  for (int i = 0; i < sides; i++) {
    const int next = (i + 1) % sides;
    CR_TRY(cr_faces_add(surface, cell, (const int[4]){i, next, next + sides, i + sides}, 4));
    bottom[i] = sides - 1 - i;
    top[i] = sides + i;
  }
  CR_TRY(cr_faces_add(surface, cell, bottom, sides));
  return cr_faces_add(surface, cell, top, sides);
}

cr_status cr_polyhedron_split(cr_cell *source) {
  CR_TRY(cr_cell_type_size(source->type) ? read_prism(source->faces, source)
                                         : cr_faces_read_polyhedron(source->faces, source));
  // Of one that is open, what its mean sees of the faces is the best guess.
  const bool open = !cr_faces_are_closed(source->faces, source);
  source->record->rough_cells += open;
  const cone chosen = open ? (cone){CR_MEAN_NODE} : choose_cone(source, source->faces);
  bool added = false;
  if (!is_clean(chosen))
    CR_TRY(cr_partition_split(source, chosen.volume, &added));
  return added ? CR_OK : add_cone(source, chosen, 1);
}

// The best linear function, and what it misses at the nodes weighted by their nearness (Shepard,
// 1968). That takes each node's own value at the node, and keeps a linear field exactly.
static void interpolate(const cr_cell *cell, double *node) {
  double size = 0, total = 0, offset[3];
  for (size_t v = 0; v < cell->size; v++) {
    cr_subtract(cr_cell_node(cell, v), cell->nodes, offset);
    size = cr_max(size, cr_dot(offset, offset));
  }
  memset(node + 3, 0, (cell->width - 3) * sizeof *node);
  for (size_t v = 0; v < cell->size; v++) {
    cr_subtract(node, cr_cell_node(cell, v), offset);
    const double square = cr_dot(offset, offset) / size + 1e-10, weight = 1 / (square * square);
    total += weight;
    for (size_t column = 3; column < cell->width; column++)
      node[column] +=
          weight * (cr_cell_node(cell, v)[column] + cr_dot(cell->gradients + 3 * column, offset));
  }
  for (size_t column = 3; column < cell->width; column++)
    node[column] /= total;
}

void cr_polyhedron_map(cr_leaf *leaf, int cell, cr_cell *source, const int nodes[4]) {
  const bool partitioned = nodes[0] == CR_INNER_POINT;
  if (!source->has_points) {
    cr_cell_read_points(source);
    find_mean(source, source->width, cr_cell_node(source, source->size));
    if (partitioned)
      cr_cell_fit_gradients(source);
  }
  const double *values[4];
  for (size_t v = 0; v < 4; v++) {
    double *spare = cr_cell_node(source, source->size + 1 + v);
    for (int k = 0; k < 3 && partitioned; k++)
      spare[k] = ((const cr_group *)leaf->geometry)->corners[v][k][cell];
    if (partitioned)
      interpolate(source, spare);
    values[v] = partitioned ? spare : node_at(source, nodes[v]);
  }
  cr_tetrahedron_store(leaf, cell, source, values);
}
