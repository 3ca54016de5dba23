#include "Scene/Cells/polyhedra.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

// The triangles are joined to one of the first few nodes, or to the mean of all.
enum { MEAN = -1, CANDIDATES = 12 };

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

static cone measure(const cr_cell *cell, const cr_surface *surface, int apex) {
  double mean[3], size = 0;
  cone result = {apex};
  if (apex == MEAN)
    find_mean(cell, 3, mean);
  for (size_t t = 0; t < surface->count; t++) {
    const double volume = cone_volume(cell, surface->triangles[t],
                                      apex == MEAN ? mean : cr_cell_node(cell, (size_t)apex));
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
static cone choose_cone(const cr_cell *cell, const cr_surface *surface) {
  static const int first_nodes[CANDIDATES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  const int count = cell->size < CANDIDATES ? (int)cell->size : CANDIDATES;
  cone best = measure(cell, surface, cr_face_lowest(cell, first_nodes, count));
  for (int apex = MEAN; apex < count && !is_clean(best); apex++) {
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
  if (node == MEAN) {
    cr_reference_centre(form, (1U << cell->size) - 1, vertex.place);
    find_mean(cell, 3, vertex.point);
  } else {
    memcpy(vertex.place, cr_references[form].corners[node], sizeof vertex.place);
    memcpy(vertex.point, cr_cell_node(cell, (size_t)node), sizeof vertex.point);
  }
  return vertex;
}

cr_status cr_linear_split(cr_approximator *approximator, cr_surface *surface) {
  cr_cell *cell = approximator->cell;
  const cr_element *element = approximator->element;
  const cr_reference *reference = &cr_references[element->form];
  surface->count = 0;
  for (int f = 0; f < reference->face_count; f++)
    CR_TRY(cr_surface_add_face(surface, cell, reference->faces[f],
                               reference->faces[f][3] < 0 ? 3 : 4));
  const cone chosen = choose_cone(cell, surface);
  CR_TRY(cr_cell_fit_gradients(cell));
  approximator->winding = winding_of(chosen);
  approximator->curved = false;
  approximator->degree = element->degree ? element->degree : 2;
  cr_vertex corners[4] = {vertex_at(cell, element->form, chosen.apex)};
  for (size_t t = 0; t < surface->count; t++) {
    for (int v = 0; v < 3; v++)
      corners[v + 1] = vertex_at(cell, element->form, surface->triangles[t][v]);
    if (!touches(surface->triangles[t], chosen.apex))
      CR_TRY(cr_approximator_add(approximator, corners));
  }
  return CR_OK;
}

static cr_status read_prism(cr_surface *surface, const cr_cell *cell) {
  const int sides = (int)cell->size / 2;
  int bottom[6], top[6];
  surface->count = 0;
  for (int i = 0; i < sides; i++) {
    const int next = (i + 1) % sides;
    CR_TRY(cr_surface_add_face(surface, cell, (const int[4]){i, next, next + sides, i + sides}, 4));
    bottom[i] = sides - 1 - i;
    top[i] = sides + i;
  }
  CR_TRY(cr_surface_add_face(surface, cell, bottom, sides));
  return cr_surface_add_face(surface, cell, top, sides);
}

cr_status cr_polyhedron_split(cr_cell *cell, cr_surface *surface, int type) {
  CR_TRY(cr_cell_type_size(type) ? read_prism(surface, cell)
                                 : cr_surface_read_polyhedron(surface, cell));
  // Of one that is open, what its mean sees of the faces is the best guess.
  cell->rough = !cr_surface_is_closed(surface, cell);
  const cone chosen = cell->rough ? (cone){MEAN} : choose_cone(cell, surface);
  bool added = false;
  if (!is_clean(chosen))
    CR_TRY(cr_partition_add(cell, surface, chosen.volume, &added));
  const size_t width = cell->source->width;
  CR_TRY(CR_RESERVE(cell->nodes, cell->node_capacity, (cell->size + 1) * width, cell->report));
  find_mean(cell, width, cr_cell_node(cell, cell->size));
  const double *nodes[4] = {
      cr_cell_node(cell, chosen.apex == MEAN ? cell->size : (size_t)chosen.apex)};
  for (size_t t = 0; t < surface->count && !added; t++) {
    for (int v = 0; v < 3; v++)
      nodes[v + 1] = cr_cell_node(cell, (size_t)surface->triangles[t][v]);
    CR_TRY(cr_cell_add_tetrahedron(cell, 1, nodes, winding_of(chosen)));
  }
  return CR_OK;
}
