// Sorts the nodes of a graph into layers, so that every edge leads to a later layer.
#pragma once

#include "Common/memory.h"

#include <stdint.h>

typedef struct {
  uint32_t from, to;
  float harm; // of ignoring it; at least zero
} cr_edge;

// Zero it to start, and free() the edges.
typedef struct {
  cr_edge *edges;
  size_t count, capacity;
} cr_edges;

static inline cr_status cr_edges_add(cr_edges *list, cr_edge edge, cr_report *report) {
  if (list->count == list->capacity)
    CR_TRY(CR_RESERVE(list->edges, list->capacity, list->count + 1, report));
  list->edges[list->count++] = edge;
  return CR_OK;
}

// Writes each node's layer, from 0. A cycle loses its least harmful edge, which is added to
// `broken`.
cr_status cr_layers_find(const cr_edges *lists, size_t list_count, size_t node_count,
                         uint32_t *layers, cr_edges *broken, cr_report *report);
