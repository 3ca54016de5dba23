#include "CellProjection/Visibility/visibility.h"

#include "CellProjection/Visibility/occlusion.h"
#include "Common/vector.h"

enum { RUN_LEAVES = 256 };

typedef struct {
  cr_boundary_face *walls;
  size_t count, capacity;
} wall_list;

// Edges first name sides, and are turned into items' places once those are known.
typedef struct {
  const cr_scene *scene;
  const cr_adjacency *adjacency;
  const cr_view *view;
  cr_rectangle window;
  const cr_mask *unordered;
  size_t cell_count, run_count, strip_count;
  uint32_t *places; // by cell: its number of items, and then the place of its first
  cr_edges *lists;  // by run, then by strip
  wall_list *walls; // by run
  size_t *strip_starts;
  const cr_boundary_face **strip_walls;
  cr_edges broken;
} graph;

static const cr_leaf *leaf_of(const graph *self, size_t cell) {
  return &self->scene->leaves.at[cell / CR_GROUP_CELLS];
}

static bool outline_of(const graph *self, size_t cell, cr_outline *outline) {
  return cr_outline_init(outline, leaf_of(self, cell), (int)(cell % CR_GROUP_CELLS), self->view,
                         self->window);
}

// Positive where rays leave by the triangle: its area on the screen, if that is known. Zero where
// it is seen edge-on.
static float facing(const cr_outline *outline, const int c[3], const cr_view *view) {
  double area = cr_screen_area(outline->screen[c[0]], outline->screen[c[1]], outline->screen[c[2]]);
  if (outline->near && view->converges[0]) {
    double normal[3];
    const double *first = outline->seen[c[0]];
    cr_triangle_normal(first, outline->seen[c[1]], outline->seen[c[2]], normal);
    const double size =
        fabs(normal[0] * first[0]) + fabs(normal[1] * first[1]) + fabs(normal[2] * first[2]);
    area = cr_dot(normal, first) / size * 1e3;
  }
  return fabs(area) > 1e-10 ? (float)cr_clamp(outline->flipped ? -area : area, -1e30, 1e30) : 0;
}

static cr_status link_subcells(const graph *self, const cr_outline *outline, uint32_t first_side,
                               cr_edges *edges, cr_report *report) {
  int corners[CR_SUBCELLS][4], masks[CR_SUBCELLS];
  uint32_t sides[CR_SUBCELLS];
  for (int subcell = 0; subcell < CR_SUBCELLS; subcell++) {
    const int *c = corners[subcell];
    sides[subcell] =
        first_side + (uint32_t)cr_subcell_corners(outline->folds, subcell, corners[subcell]);
    masks[subcell] = 1 << c[0] | 1 << c[1] | 1 << c[2] | 1 << c[3];
  }
  for (int subcell = 0; subcell < CR_SUBCELLS; subcell++)
    for (int t = 1; t < 4; t++) {
      int c[3];
      cr_triangle_corners(4, 0, t, c);
      for (int v = 0; v < 3; v++)
        c[v] = corners[subcell][c[v]];
      const int shared = masks[subcell] ^ 1 << corners[subcell][t];
      const float area = facing(outline, c, self->view);
      for (int other = 0; other < CR_SUBCELLS && area > 0; other++)
        if (other != subcell && (masks[other] & shared) == shared)
          CR_TRY(cr_edges_add(edges, (cr_edge){sides[subcell], sides[other], area / 2}, report));
    }
  return CR_OK;
}

static cr_status link_cell(const graph *self, uint32_t cell, size_t run, cr_report *report) {
  cr_outline outline;
  if (!outline_of(self, cell, &outline))
    return CR_OK;
  self->places[cell] = cr_outline_is_whole(&outline, leaf_of(self, cell)) ? 1 : CR_SUBCELLS;
  if (self->places[cell] > 1)
    CR_TRY(link_subcells(self, &outline, cell * CR_MAX_TRIANGLES, &self->lists[run], report));
  const uint32_t *opposites = cr_adjacency_of(self->adjacency, self->scene, cell);
  wall_list *boundary = &self->walls[run];
  for (int t = 0; t < cr_triangle_count(outline.count); t++) {
    const uint32_t side = cell * CR_MAX_TRIANGLES + (uint32_t)t;
    int corners[3];
    cr_triangle_corners(outline.count, outline.folds, t, corners);
    if (opposites[t] == CR_NO_SIDE) {
      CR_TRY(CR_RESERVE(boundary->walls, boundary->capacity, boundary->count + 1, report));
      boundary->walls[boundary->count].name = side;
      boundary->count +=
          cr_wall_init(&boundary->walls[boundary->count], &outline, corners, self->view);
      continue;
    }
    const float area = facing(&outline, corners, self->view);
    if (area > 0)
      CR_TRY(cr_edges_add(&self->lists[run], (cr_edge){side, opposites[t], area / 2}, report));
  }
  return CR_OK;
}

static cr_status link_run(const void *context, size_t run, cr_report *report) {
  const graph *self = context;
  const cr_leaves *leaves = &self->scene->leaves;
  for (size_t i = run * RUN_LEAVES; i < (run + 1) * RUN_LEAVES && i < leaves->count; i++)
    for (int cell = 0; cell < leaves->at[i].count; cell++)
      CR_TRY(link_cell(self, (uint32_t)(i * CR_GROUP_CELLS) + (uint32_t)cell, run, report));
  return CR_OK;
}

// Counts each strip's walls, or files them.
static void visit_walls(const graph *self, bool file) {
  for (size_t run = 0; run < self->run_count; run++)
    for (size_t w = 0; w < self->walls[run].count; w++) {
      const cr_boundary_face *wall = &self->walls[run].walls[w];
      const int last = (wall->pixels.y1 - self->window.y0) / CR_MASK_SQUARE;
      for (int strip = (wall->pixels.y0 - self->window.y0) / CR_MASK_SQUARE; strip <= last; strip++)
        if (file)
          self->strip_walls[self->strip_starts[strip + 1]++] = wall;
        else
          self->strip_starts[strip + 2]++;
    }
}

static cr_status link_strip(const void *context, size_t number, cr_report *report) {
  const graph *self = context;
  cr_rectangle strip = self->window;
  strip.y0 += (int)number * CR_MASK_SQUARE;
  strip.y1 = strip.y0 + CR_MASK_SQUARE <= strip.y1 ? strip.y0 + CR_MASK_SQUARE - 1 : strip.y1;
  const size_t *starts = self->strip_starts + number;
  return cr_walls_sort(self->strip_walls + starts[0], starts[1] - starts[0], self->view, strip,
                       &self->lists[self->run_count + number], self->unordered, report);
}

static cr_status link_boundary(graph *self, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->strip_starts, self->strip_count + 2, report));
  visit_walls(self, false);
  for (size_t strip = 0; strip < self->strip_count; strip++)
    self->strip_starts[strip + 2] += self->strip_starts[strip + 1];
  CR_TRY(cr_memory_allocate(&self->strip_walls, self->strip_starts[self->strip_count + 1],
                            sizeof(void *), report));
  visit_walls(self, true);
  return cr_parallel_for(self->strip_count, link_strip, self, report);
}

static cr_status list_items(const graph *self, cr_visibility *result, cr_report *report) {
  for (size_t cell = 0; cell < self->cell_count; cell++)
    result->count += self->places[cell];
  CR_TRY(CR_ALLOCATE(result->items, result->count, report));
  uint32_t place = 0;
  for (uint32_t cell = 0; cell <= self->cell_count; cell++) {
    const uint32_t count = self->places[cell];
    self->places[cell] = place;
    for (uint32_t subcell = 0; subcell < count; subcell++)
      result->items[place++] = cell * CR_ITEMS_A_CELL + (count > 1 ? subcell : CR_WHOLE_CELL);
  }
  return CR_ALLOCATE(result->layers, result->count, report);
}

// False where the side's cell does not show.
static bool find_place(const graph *self, uint32_t *side) {
  const uint32_t cell = *side / CR_MAX_TRIANGLES,
                 count = self->places[cell + 1] - self->places[cell];
  const int subcell =
      count > 1
          ? cr_subcell_behind(cr_leaf_folds(leaf_of(self, cell), (int)(cell % CR_GROUP_CELLS)),
                              (int)(*side % CR_MAX_TRIANGLES))
          : 0;
  *side = self->places[cell] + (uint32_t)subcell;
  return count > 0;
}

static cr_status translate(const void *context, size_t number, cr_report *report) {
  (void)report;
  const graph *self = context;
  cr_edges *list = &self->lists[number];
  size_t kept = 0;
  for (size_t e = 0; e < list->count; e++) {
    cr_edge edge = list->edges[e];
    if (!find_place(self, &edge.from) || !find_place(self, &edge.to) || edge.from == edge.to)
      continue;
    if (kept && list->edges[kept - 1].from == edge.from && list->edges[kept - 1].to == edge.to)
      list->edges[kept - 1].harm += edge.harm;
    else
      list->edges[kept++] = edge;
  }
  list->count = kept;
  return CR_OK;
}

// Only rays through both ends of a broken edge can be out of order.
static void flag_broken(const graph *self, const cr_visibility *result) {
  for (size_t e = 0; e < self->broken.count; e++) {
    const cr_edge edge = self->broken.edges[e];
    const size_t cell = result->items[edge.to] / CR_ITEMS_A_CELL;
    cr_outline from, to;
    if (outline_of(self, result->items[edge.from] / CR_ITEMS_A_CELL, &from) &&
        cr_outline_init(&to, leaf_of(self, cell), (int)(cell % CR_GROUP_CELLS), self->view,
                        from.pixels))
      cr_mask_set(self->unordered, to.pixels);
  }
}

static cr_status sort(graph *self, cr_visibility *result, cr_report *report) {
  const size_t list_count = self->run_count + self->strip_count;
  CR_TRY(CR_ALLOCATE(self->lists, list_count, report));
  CR_TRY(CR_ALLOCATE(self->walls, self->run_count, report));
  CR_TRY(CR_ALLOCATE(self->places, self->cell_count + 1, report));
  CR_TRY(cr_parallel_for(self->run_count, link_run, self, report));
  CR_TRY(link_boundary(self, report));
  CR_TRY(list_items(self, result, report));
  CR_TRY(cr_parallel_for(list_count, translate, self, report));
  CR_TRY(cr_layers_find(self->lists, list_count, result->count, result->layers, &self->broken,
                        report));
  flag_broken(self, result);
  result->broken_cycles = self->broken.count;
  for (size_t i = 0; i < result->count; i++)
    if (result->layers[i] >= result->layer_count)
      result->layer_count = (size_t)result->layers[i] + 1;
  return CR_OK;
}

cr_status cr_visibility_find(cr_visibility *result, const cr_scene *scene,
                             const cr_adjacency *adjacency, const cr_view *view,
                             cr_rectangle window, const cr_mask *unordered, cr_report *report) {
  *result = (cr_visibility){0};
  graph self = {scene,
                adjacency,
                view,
                window,
                unordered,
                .cell_count = scene->leaves.count * CR_GROUP_CELLS,
                .run_count = (scene->leaves.count + RUN_LEAVES - 1) / RUN_LEAVES,
                .strip_count = (size_t)cr_mask_squares(window.y1 - window.y0 + 1)};
  const cr_status status = sort(&self, result, report);
  for (size_t i = 0; self.lists && i < self.run_count + self.strip_count; i++)
    free(self.lists[i].edges);
  for (size_t run = 0; self.walls && run < self.run_count; run++)
    free(self.walls[run].walls);
  CR_FREE(self.lists, self.walls, self.places, self.strip_starts, (void *)self.strip_walls,
          self.broken.edges);
  return status;
}
