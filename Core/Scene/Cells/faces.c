#include "Scene/Cells/faces.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

enum { MAX_POLYHEDRON_POINTS = 5000 };

static const double *point(const cr_cell *cell, int corner) {
  return cr_cell_node(cell, (size_t)corner);
}

static bool is_lower(const cr_cell *cell, int a, int b) {
  const uint32_t priority_a = cell->priorities[cell->point_ids[a]];
  const uint32_t priority_b = cell->priorities[cell->point_ids[b]];
  return priority_a != priority_b
             ? priority_a < priority_b
             : cr_point_height(point(cell, a)) < cr_point_height(point(cell, b));
}

int cr_face_lowest(const cr_cell *cell, const int *corners, int count) {
  int lowest = 0;
  for (int i = 1; i < count; i++)
    lowest = is_lower(cell, corners[i], corners[lowest]) ? i : lowest;
  return lowest;
}

static void face_normal(const cr_cell *cell, const int *corners, int count, double sum[3]) {
  sum[0] = sum[1] = sum[2] = 0;
  for (int i = 1; i + 1 < count; i++) {
    double normal[3];
    cr_triangle_normal(point(cell, corners[0]), point(cell, corners[i]),
                       point(cell, corners[i + 1]), normal);
    cr_add_scaled(sum, 1, normal, sum);
  }
}

// 1, 0 or -1, as seen along the face's normal. Corners in a line are common, and rounded.
static int turn(const cr_cell *cell, int a, int b, int c, const double face[3]) {
  double normal[3];
  cr_triangle_normal(point(cell, a), point(cell, b), point(cell, c), normal);
  const double area = cr_dot(normal, face), least = 1e-9 * cr_dot(face, face);
  return (area > least) - (area < -least);
}

bool cr_face_fans_from(const cr_cell *cell, const int *corners, int count, int first) {
  double normal[3];
  face_normal(cell, corners, count, normal);
  for (int i = 1; i + 1 < count; i++)
    if (turn(cell, corners[first], corners[(first + i) % count], corners[(first + i + 1) % count],
             normal) < 0)
      return false;
  return true;
}

static bool is_ear(const cr_cell *cell, const int *corners, int count, int tip,
                   const double normal[3]) {
  const int a = corners[(tip + count - 1) % count], b = corners[tip],
            c = corners[(tip + 1) % count];
  for (int i = 2; i + 1 < count; i++) {
    const int other = corners[(tip + i) % count];
    if (turn(cell, a, b, other, normal) >= 0 && turn(cell, b, c, other, normal) >= 0 &&
        turn(cell, c, a, other, normal) >= 0)
      return false;
  }
  return turn(cell, a, b, c, normal) > 0;
}

static void add_triangle(cr_faces *surface, int a, int b, int c) {
  memcpy(surface->triangles[surface->count++], (const int[3]){a, b, c}, sizeof(int[3]));
}

// Returns the number of corners that are left.
static int cut_ears(cr_faces *surface, const cr_cell *cell, int *corners, int count) {
  double normal[3];
  face_normal(cell, corners, count, normal);
  for (; count > 3; count--) {
    int tip = -1;
    for (int i = 0; i < count; i++)
      if ((tip < 0 || is_lower(cell, corners[i], corners[tip])) &&
          is_ear(cell, corners, count, i, normal))
        tip = i;
    if (tip < 0)
      break;
    add_triangle(surface, corners[(tip + count - 1) % count], corners[tip],
                 corners[(tip + 1) % count]);
    memmove(corners + tip, corners + tip + 1, (size_t)(count - tip - 1) * sizeof *corners);
  }
  return count;
}

static cr_status add_polygon(cr_faces *surface, const cr_cell *cell, int count) {
  int *corners = surface->polygon;
  CR_TRY(CR_RESERVE(surface->triangles, surface->capacity, surface->count + (size_t)count,
                    cell->report));
  if (count > 3 && !cr_face_fans_from(cell, corners, count, cr_face_lowest(cell, corners, count)))
    count = cut_ears(surface, cell, corners, count);
  for (int first = cr_face_lowest(cell, corners, count), i = 1; i + 1 < count; i++)
    add_triangle(surface, corners[first], corners[(first + i) % count],
                 corners[(first + i + 1) % count]);
  return CR_OK;
}

cr_status cr_faces_add(cr_faces *surface, const cr_cell *cell, const int *corners, int count) {
  CR_TRY(CR_RESERVE(surface->polygon, surface->polygon_capacity, (size_t)count, cell->report));
  memcpy(surface->polygon, corners, (size_t)count * sizeof *corners);
  return add_polygon(surface, cell, count);
}

typedef struct {
  int low, high, triangle;
  bool rises;
} edge;

static int by_ends(const void *first, const void *second) {
  const edge *a = first, *b = second;
  return a->low != b->low ? a->low - b->low : a->high - b->high;
}

// Each triangle points to another of its shell, and says whether it must be turned against it.
typedef struct {
  int parent;
  bool turned;
} link;

static link find_root(link *links, int triangle) {
  link root = {triangle, false};
  while (links[root.parent].parent != root.parent)
    root = (link){links[root.parent].parent, root.turned != links[root.parent].turned};
  return links[triangle] = root;
}

// Two triangles agree where they run through their common edge in opposite directions.
static void turn_to_agree(cr_faces *surface, edge *edges, link *links) {
  const int count = (int)surface->count;
  for (int i = 0; i < 3 * count; i++) {
    const int a = surface->triangles[i / 3][i % 3], b = surface->triangles[i / 3][(i + 1) % 3];
    edges[i] = (edge){a < b ? a : b, a < b ? b : a, i / 3, a < b};
    links[i / 3] = (link){i / 3, false};
  }
  qsort(edges, 3 * surface->count, sizeof *edges, by_ends);
  for (int i = 0, end; i < 3 * count; i = end) {
    for (end = i + 1; end < 3 * count && by_ends(&edges[i], &edges[end]) == 0;)
      end++;
    if (end - i != 2)
      continue;
    const link a = find_root(links, edges[i].triangle), b = find_root(links, edges[i + 1].triangle);
    if (a.parent != b.parent)
      links[b.parent] =
          (link){a.parent, (a.turned != b.turned) != (edges[i].rises == edges[i + 1].rises)};
  }
  for (int t = 0; t < count; t++)
    if (find_root(links, t).turned) {
      int *corners = surface->triangles[t];
      memcpy(corners, (const int[3]){corners[0], corners[2], corners[1]}, sizeof(int[3]));
    }
}

// False past the end of the stream.
static bool read_id(const cr_mesh *mesh, int64_t *position, int64_t *value) {
  if (*position < 0 || (uint64_t)*position >= mesh->faces.tuples)
    return false;
  *value = cr_array_get_id(&mesh->faces, (size_t)(*position)++);
  return *value >= 0;
}

static cr_status read_faces(cr_faces *surface, const cr_cell *cell, bool *valid) {
  const cr_mesh *mesh = cell->source->mesh;
  int64_t position = cr_array_get_id(&mesh->face_offsets, cell->id), faces = 0, count = 0, id = 0;
  *valid = read_id(mesh, &position, &faces) && faces > 0;
  for (int64_t face = 0; *valid && face < faces; face++) {
    *valid = read_id(mesh, &position, &count) && count <= 2 * (int64_t)cell->size;
    CR_TRY(CR_RESERVE(surface->polygon, surface->polygon_capacity, 2 * cell->size, cell->report));
    for (int64_t i = 0; *valid && i < count; i++) {
      size_t node = 0;
      *valid = read_id(mesh, &position, &id);
      while (node < cell->size && cell->point_ids[node] != (size_t)id)
        node++;
      *valid &= node < cell->size;
      surface->polygon[i] = (int)node;
    }
    if (*valid)
      CR_TRY(add_polygon(surface, cell, (int)count));
  }
  return CR_OK;
}

cr_status cr_faces_read_polyhedron(cr_faces *surface, const cr_cell *cell) {
  const cr_mesh *mesh = cell->source->mesh;
  if (cell->size > MAX_POLYHEDRON_POINTS)
    return CR_FAIL(cell->report, CR_TOO_LARGE, "Polyhedron %zu is past the limit of %d points.",
                   cell->id, MAX_POLYHEDRON_POINTS);
  bool valid = cr_array_holds_ids(&mesh->faces) && cr_array_holds_ids(&mesh->face_offsets) &&
               mesh->face_offsets.tuples > cell->id;
  surface->count = 0;
  if (valid)
    CR_TRY(read_faces(surface, cell, &valid));
  if (!valid)
    return CR_FAIL(
        cell->report, CR_BAD_INPUT,
        "The faces of polyhedron %zu are missing, or have a point id that is not its own.",
        cell->id);
  edge *edges = NULL;
  link *links = NULL;
  cr_status status = CR_ALLOCATE(edges, 3 * surface->count, cell->report);
  CR_THEN(status, CR_ALLOCATE(links, surface->count, cell->report));
  if (status == CR_OK)
    turn_to_agree(surface, edges, links);
  CR_FREE(edges, links);
  return status;
}

bool cr_faces_are_closed(const cr_faces *surface, const cr_cell *cell) {
  double sum[3] = {0}, area = 0, normal[3];
  for (size_t t = 0; t < surface->count; t++) {
    face_normal(cell, surface->triangles[t], 3, normal);
    cr_add_scaled(sum, 1, normal, sum);
    area += cr_norm(normal);
  }
  return cr_norm(sum) <= 1e-4 * area;
}

void cr_faces_release(cr_faces *surface) {
  CR_FREE(surface->triangles, surface->polygon);
}

// Points closer than this share of the extent are at one place: solvers that compute a shared point
// in each cell get different roundings.
#define RESOLUTION 1e-10

bool cr_point_order_is_needed(const cr_mesh *mesh) {
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    const int type = cr_mesh_type(mesh, cell);
    if (!cr_cell_type_is_flat(type) && type != CR_TETRA && type != CR_QUADRATIC_TETRA &&
        type != CR_LAGRANGE_TETRAHEDRON && type != CR_BEZIER_TETRAHEDRON)
      return true;
  }
  return false;
}

// Points that no cell shows may hold anything, so the extent is taken from the cells.
void cr_point_order_widen(cr_point_order *order, const cr_mesh *mesh) {
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    if (cr_mesh_shows(mesh, cell)) {
      double point[3];
      cr_mesh_corners(mesh, cell, 1, &point);
      order->extent = cr_max(order->extent, fabs(point[0]) + fabs(point[1]) + fabs(point[2]));
    }
}

cr_status cr_point_order_add(cr_point_order *order, const cr_mesh *mesh, uint32_t **priorities,
                             cr_report *report) {
  CR_TRY(CR_ALLOCATE(*priorities, mesh->points.tuples, report));
  if (mesh->global_ids.data && mesh->global_ids.tuples == mesh->points.tuples) {
    for (size_t id = 0; id < mesh->points.tuples; id++)
      (*priorities)[id] = (uint32_t)(int64_t)cr_clamp(cr_array_get(&mesh->global_ids, id), 0, 1e18);
    return CR_OK;
  }
  const double scale = 1 / (RESOLUTION * (order->extent > 0 ? order->extent : 1));
  for (size_t id = 0; id < mesh->points.tuples; id++) {
    double point[3];
    cr_mesh_point(mesh, id, point);
    // The shift keeps round numbers away from the steps.
    for (int k = 0; k < 3; k++)
      point[k] = floor(point[k] * scale + 0.381966);
    CR_TRY(cr_numbering_add(&order->places, cr_key_of_point(point), &(*priorities)[id], report));
  }
  return CR_OK;
}
