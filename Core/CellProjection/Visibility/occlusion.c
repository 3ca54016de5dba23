#include "CellProjection/Visibility/occlusion.h"

#include "Common/vector.h"

#include <string.h>

// Two stretches of matter may overlap by this share of the shorter one, as the CPU lets them.
#define HARMLESS_OVERLAP 1e-3
enum { REMEMBERED = 256, FEW = 24 };

bool cr_wall_init(cr_boundary_face *wall, const cr_outline *outline, const int corners[3],
                  const cr_view *view) {
  const bool cone = view->converges[0];
  const double *a = outline->seen[corners[0]];
  double normal[3], points[3][3];
  cr_triangle_normal(a, outline->seen[corners[1]], outline->seen[corners[2]], normal);
  const double level = cr_dot(normal, a), facing = cone ? level : normal[2];
  if (facing == 0)
    return false;
  for (int v = 0; v < 3; v++) {
    memcpy(points[v], outline->seen[corners[v]], sizeof points[v]);
    points[v][2] = cone ? points[v][2] : 1;
  }
  // Both triangles on an edge work from the same end of it, so they share every pixel out exactly.
  for (int v = 0; v < 3; v++) {
    const double *p = points[v], *q = points[(v + 1) % 3];
    const bool turned = p[0] != q[0] ? p[0] > q[0] : p[1] != q[1] ? p[1] > q[1] : p[2] > q[2];
    double along[3];
    cr_subtract(turned ? p : q, turned ? q : p, along);
    cr_cross(turned ? q : p, along, wall->edges[v]);
    for (int k = 0; k < 3 && turned != (facing < 0); k++)
      wall->edges[v][k] = -wall->edges[v][k];
    wall->order[v] = (v == 2 && !cone ? level : -normal[v]) / facing;
  }
  wall->leaves = (facing > 0) != outline->flipped;
  wall->near = outline->near && (cone ? view->near > 0 : view->near > -INFINITY);
  wall->pixels = outline->pixels;
  return true;
}

typedef struct {
  double depth;
  uint32_t name;
} crossing;

typedef struct {
  int from, to; // pixels of the row, from the strip's first, up to but without `to`
} span;

// Each pixel has a list of entries, and then one of exits.
typedef struct {
  const cr_view *view;
  cr_rectangle strip;
  span *spans;
  size_t *starts;
  crossing *crossings;
  size_t capacity;
  cr_edges *edges;
  size_t remembered[REMEMBERED]; // places of recent edges, plus one
} sorter;

static span find_span(const sorter *self, const cr_boundary_face *wall, int row) {
  if (row < wall->pixels.y0 || row > wall->pixels.y1)
    return (span){0, 0};
  const double y = row - cr_view_centre(self->view, 1), centre = cr_view_centre(self->view, 0);
  double from = wall->pixels.x0, to = wall->pixels.x1 + 1;
  // The near plane is a fourth edge.
  const double near = self->view->near, *order = wall->order;
  const double beyond[3] = {order[0], order[1],
                            order[2] - (self->view->converges[0] ? -1 / near : near)};
  for (int e = 0; e < 3 + wall->near; e++) {
    const double *edge = e < 3 ? wall->edges[e] : beyond, value = edge[1] * y + edge[2];
    if (edge[0] > 0)
      from = cr_max(from, centre - value / edge[0]);
    else if (edge[0] < 0)
      to = cr_min(to, centre - value / edge[0]);
    else if (value < 0 || (value == 0 && edge[1] < 0))
      return (span){0, 0};
  }
  return from < to ? (span){(int)ceil(from) - self->strip.x0, (int)ceil(to) - self->strip.x0}
                   : (span){0, 0};
}

// Returns whether any ray has more than one entry and one exit. Only those get lists.
static bool count_crossings(sorter *self, const cr_boundary_face *const *walls, size_t count,
                            int row) {
  const int width = self->strip.x1 - self->strip.x0 + 1;
  size_t *starts = self->starts, depths[2] = {0}, total = 0;
  memset(starts, 0, (2 * (size_t)width + 4) * sizeof *starts);
  for (size_t w = 0; w < count; w++) {
    const span pixels = self->spans[w] = find_span(self, walls[w], row);
    starts[2 * pixels.from + walls[w]->leaves + 1]++;
    starts[2 * pixels.to + walls[w]->leaves + 1]--;
  }
  for (int x = 0; x <= width; x++) {
    for (int side = 0; side < 2; side++)
      depths[side] += starts[2 * x + side + 1];
    const bool listed = depths[0] > 1 || depths[1] > 1;
    for (int side = 0; side < 2; side++) {
      starts[2 * x + side + 1] = listed ? total : SIZE_MAX;
      total += listed ? depths[side] : 0;
    }
  }
  starts[0] = total;
  return total > 0;
}

static void list_crossings(sorter *self, const cr_boundary_face *wall, span pixels, int row) {
  const cr_view *view = self->view;
  const double base = wall->order[1] * (row - cr_view_centre(view, 1)) + wall->order[2];
  for (int x = pixels.from; x < pixels.to; x++) {
    size_t *next = &self->starts[2 * x + wall->leaves + 1];
    const double order = wall->order[0] * (x + self->strip.x0 - cr_view_centre(view, 0)) + base;
    if (*next != SIZE_MAX)
      self->crossings[(*next)++] = (crossing){view->converges[0] ? -1 / order : order, wall->name};
  }
}

static int by_depth(const void *a, const void *b) {
  const double first = ((const crossing *)a)->depth, second = ((const crossing *)b)->depth;
  return (first > second) - (first < second);
}

static void sort_crossings(crossing *list, size_t count) {
  if (count > FEW)
    qsort(list, count, sizeof *list, by_depth);
  for (size_t i = 1; i < count; i++)
    for (size_t at = i; at > 0 && list[at - 1].depth > list[at].depth; at--) {
      const crossing moved = list[at];
      list[at] = list[at - 1];
      list[at - 1] = moved;
    }
}

static cr_status add_edge(sorter *self, uint32_t from, uint32_t to, cr_report *report) {
  size_t *place = &self->remembered[(from * 2654435761U + to * 2246822519U) >> 24];
  cr_edge *known = *place ? &self->edges->edges[*place - 1] : NULL;
  if (known && known->from == from && known->to == to) {
    known->harm++;
    return CR_OK;
  }
  *place = self->edges->count + 1;
  return cr_edges_add(self->edges, (cr_edge){from, to, 1}, report);
}

// Entries and exits are sorted apart and paired from the far end. So it does not matter which of
// two touching walls comes first, nor whether the ray starts inside.
static cr_status follow_ray(sorter *self, crossing *entries, size_t entry_count, size_t exit_count,
                            uint8_t *overlaps, cr_report *report) {
  if (exit_count != entry_count && exit_count != entry_count + 1) {
    *overlaps = 1;
    return CR_OK;
  }
  crossing *exits = entries + entry_count;
  sort_crossings(entries, entry_count);
  sort_crossings(exits, exit_count);
  const size_t inside = exit_count - entry_count;
  for (size_t i = 1; i < exit_count; i++) {
    const crossing left = exits[i - 1], entered = entries[i - inside];
    const double start = i > inside ? entries[i - inside - 1].depth : self->view->near;
    const double shorter = cr_min(left.depth - start, exits[i].depth - entered.depth);
    if (left.depth - entered.depth > HARMLESS_OVERLAP * shorter + 1e-12 * fabs(left.depth))
      *overlaps = 1;
    else
      CR_TRY(add_edge(self, left.name, entered.name, report));
  }
  return CR_OK;
}

static cr_status sort_rows(sorter *self, const cr_boundary_face *const *walls, size_t count,
                           const cr_mask *overlaps, cr_report *report) {
  const int width = self->strip.x1 - self->strip.x0 + 1;
  CR_TRY(CR_ALLOCATE(self->spans, count, report));
  CR_TRY(CR_ALLOCATE(self->starts, 2 * (size_t)width + 4, report));
  for (int row = self->strip.y0; row <= self->strip.y1; row++) {
    if (!count_crossings(self, walls, count, row))
      continue;
    CR_TRY(CR_RESERVE(self->crossings, self->capacity, self->starts[0], report));
    for (size_t w = 0; w < count; w++)
      list_crossings(self, walls[w], self->spans[w], row);
    // Each list's start has moved to its end.
    size_t first = 0;
    for (int x = 0; x < width; x++) {
      const size_t middle = self->starts[2 * x + 1], end = self->starts[2 * x + 2];
      if (middle == SIZE_MAX)
        continue;
      CR_TRY(follow_ray(self, self->crossings + first, middle - first, end - middle,
                        cr_mask_at(overlaps, x + self->strip.x0, row), report));
      first = end;
    }
  }
  return CR_OK;
}

cr_status cr_walls_sort(const cr_boundary_face *const *walls, size_t count, const cr_view *view,
                        cr_rectangle strip, cr_edges *edges, const cr_mask *overlaps,
                        cr_report *report) {
  sorter self = {view, strip, .edges = edges};
  const cr_status status = count ? sort_rows(&self, walls, count, overlaps, report) : CR_OK;
  CR_FREE(self.spans, self.starts, self.crossings);
  return status;
}
