// A depth-first search against the edges. A cycle shows as an edge into the search's own path.
#include "CellProjection/Visibility/layers.h"

#define UNSEEN UINT32_MAX
#define ON_PATH (UINT32_MAX - 1)
enum { PATIENCE = 50 };

typedef struct {
  uint32_t from;
  float harm; // negative once broken
} arrival;

typedef struct {
  uint32_t node, layer;
  size_t next; // the arrival that is being followed
} visit;

typedef struct {
  size_t *starts;
  arrival *arrivals;
  visit *path;
  uint32_t *layers;
  size_t effort; // what is left for finding the least harm, so that no tangle takes for ever
} search;

static cr_status index_arrivals(search *self, const cr_edges *lists, size_t list_count,
                                size_t node_count, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->starts, node_count + 2, report));
  for (const cr_edges *list = lists; list < lists + list_count; list++)
    for (size_t e = 0; e < list->count; e++)
      self->starts[list->edges[e].to + 2]++;
  for (size_t node = 0; node < node_count; node++)
    self->starts[node + 2] += self->starts[node + 1];
  self->effort = PATIENCE * self->starts[node_count + 1];
  CR_TRY(CR_ALLOCATE(self->arrivals, self->starts[node_count + 1], report));
  for (const cr_edges *list = lists; list < lists + list_count; list++)
    for (const cr_edge *edge = list->edges; edge && edge < list->edges + list->count; edge++)
      self->arrivals[self->starts[edge->to + 1]++] = (arrival){edge->from, edge->harm};
  return CR_ALLOCATE(self->path, node_count, report);
}

// Of all edges beside the one that is being followed; with `ignore`, they are broken.
static float weigh(search *self, visit at, bool ignore) {
  const uint32_t from = self->arrivals[at.next].from;
  float harm = 0;
  for (size_t e = at.next; e<self->starts[at.node + 1]; e++, self->effort -= self->effort> 0)
    if (self->arrivals[e].from == from) {
      harm += self->arrivals[e].harm;
      self->arrivals[e].harm = ignore ? -1 : self->arrivals[e].harm;
    }
  return harm;
}

// The path's last arrival closes a cycle. Returns the length of the path that is left.
static size_t break_cycle(search *self, size_t length) {
  const uint32_t first = self->arrivals[self->path[length - 1].next].from;
  size_t weakest = length - 1;
  float least = weigh(self, self->path[weakest], false);
  for (size_t i = weakest; self->effort && self->path[i].node != first;) {
    const float harm = weigh(self, self->path[--i], false);
    weakest = harm < least ? i : weakest;
    least = harm < least ? harm : least;
  }
  for (size_t i = weakest + 1; i < length; i++)
    self->layers[self->path[i].node] = UNSEEN;
  weigh(self, self->path[weakest], true);
  return weakest + 1;
}

static cr_status search_from(search *self, uint32_t root, cr_edges *broken, cr_report *report) {
  self->path[0] = (visit){root, 0, self->starts[root]};
  self->layers[root] = ON_PATH;
  for (size_t length = 1; length;) {
    visit *last = &self->path[length - 1];
    if (last->next == self->starts[last->node + 1]) {
      self->layers[last->node] = last->layer;
      length--;
      continue;
    }
    const arrival edge = self->arrivals[last->next];
    const uint32_t layer = self->layers[edge.from];
    if (edge.harm < 0 || layer < ON_PATH) {
      last->layer = edge.harm >= 0 && layer >= last->layer ? layer + 1 : last->layer;
      last->next++;
    } else if (layer == UNSEEN) {
      self->layers[edge.from] = ON_PATH;
      self->path[length++] = (visit){edge.from, 0, self->starts[edge.from]};
    } else {
      length = break_cycle(self, length);
      last = &self->path[length - 1];
      CR_TRY(cr_edges_add(broken, (cr_edge){self->arrivals[last->next].from, last->node}, report));
    }
  }
  return CR_OK;
}

cr_status cr_layers_find(const cr_edges *lists, size_t list_count, size_t node_count,
                         uint32_t *layers, cr_edges *broken, cr_report *report) {
  search self = {.layers = layers};
  cr_status status = index_arrivals(&self, lists, list_count, node_count, report);
  for (size_t node = 0; node < node_count; node++)
    layers[node] = UNSEEN;
  for (uint32_t node = 0; node < node_count && status == CR_OK; node++)
    if (layers[node] == UNSEEN)
      status = search_from(&self, node, broken, report);
  CR_FREE(self.starts, self.arrivals, self.path);
  return status;
}
