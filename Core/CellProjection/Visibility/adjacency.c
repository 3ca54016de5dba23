#include "CellProjection/Visibility/adjacency.h"

#include "Common/memory.h"
#include "Common/numbering.h"

// A triangle that waits for its opposite. The key's lowest bit is the way that it faces; the rest
// is a hash of its corners.
typedef struct {
  uint64_t key;
  uint32_t side; // plus one; zero where the slot is free
} waiting;

// Cells lie in a spatial order and matched triangles leave, so the table stays small.
typedef struct {
  waiting *slots;
  size_t mask, count;
} table;

static size_t home(const table *self, uint64_t key) {
  return key >> 1 & self->mask;
}

static void insert(table *self, waiting entry) {
  size_t at = home(self, entry.key);
  while (self->slots[at].side)
    at = (at + 1) & self->mask;
  self->slots[at] = entry;
  self->count++;
}

static cr_status make_room(table *self, cr_report *report) {
  if (3 * (self->count + CR_MAX_TRIANGLES) < self->mask)
    return CR_OK;
  table larger = {.mask = self->mask ? 2 * self->mask + 1 : 1023};
  CR_TRY(CR_ALLOCATE(larger.slots, larger.mask + 1, report));
  for (size_t at = 0; self->slots && at <= self->mask; at++)
    if (self->slots[at].side)
      insert(&larger, self->slots[at]);
  free(self->slots);
  *self = larger;
  return CR_OK;
}

static void remove_at(table *self, size_t hole) {
  for (size_t at = (hole + 1) & self->mask; self->slots[at].side; at = (at + 1) & self->mask)
    if (((at - home(self, self->slots[at].key)) & self->mask) >= ((at - hole) & self->mask)) {
      self->slots[hole] = self->slots[at];
      hole = at;
    }
  self->slots[hole].side = 0;
  self->count--;
}

// Returns the side that waited for this one, or leaves this one waiting. A second copy of a
// triangle stays on the boundary, or heaps of equal cells would take for ever.
static uint32_t match(table *self, uint64_t key, uint32_t side) {
  size_t at = home(self, key);
  while (self->slots[at].side && self->slots[at].key >> 1 != key >> 1)
    at = (at + 1) & self->mask;
  const waiting found = self->slots[at];
  if (!found.side)
    insert(self, (waiting){key, side + 1});
  if (!found.side || found.key == key)
    return CR_NO_SIDE;
  remove_at(self, at);
  return found.side - 1;
}

static uint64_t key_of(const uint64_t *hashes, const int corners[3], bool mirrored) {
  const uint64_t a = hashes[corners[0]], b = hashes[corners[1]], c = hashes[corners[2]];
  return (a + b + c) << 1 | (uint64_t)((a < b) ^ (b < c) ^ (c < a) ^ mirrored);
}

static void link_cell(cr_adjacency *self, const cr_scene *scene, uint32_t cell, table *open) {
  const cr_leaf *leaf = &scene->leaves.at[cell / CR_GROUP_CELLS];
  double points[8][3];
  uint64_t hashes[8];
  const int count = cr_leaf_corners(leaf, (int)(cell % CR_GROUP_CELLS), points);
  const unsigned folds = cr_leaf_folds(leaf, (int)(cell % CR_GROUP_CELLS));
  const bool mirrored = cr_corners_are_mirrored(points, count);
  for (int v = 0; v < count; v++)
    hashes[v] = cr_key_hash(cr_key_of_point(points[v]));
  uint32_t *opposites = cr_adjacency_of(self, scene, cell);
  for (int t = 0; t < cr_triangle_count(count); t++) {
    int corners[3];
    cr_triangle_corners(count, folds, t, corners);
    const uint32_t side = cell * CR_MAX_TRIANGLES + (uint32_t)t;
    const uint32_t other = opposites[t] = match(open, key_of(hashes, corners, mirrored), side);
    if (other != CR_NO_SIDE)
      cr_adjacency_of(self, scene, other / CR_MAX_TRIANGLES)[other % CR_MAX_TRIANGLES] = side;
  }
}

static cr_status link_all(cr_adjacency *self, const cr_scene *scene, table *open,
                          cr_report *report) {
  const cr_leaves *leaves = &scene->leaves;
  CR_TRY(CR_ALLOCATE(self->starts, leaves->count + 1, report));
  for (size_t i = 0; i < leaves->count; i++)
    self->starts[i + 1] =
        self->starts[i] +
        (size_t)leaves->at[i].count *
            (size_t)cr_triangle_count(cr_geometries[leaves->at[i].kind]->corner_count);
  CR_TRY(CR_ALLOCATE(self->opposites, self->starts[leaves->count], report));
  for (size_t i = 0; i < leaves->count; i++)
    for (int cell = 0; cell < leaves->at[i].count; cell++) {
      CR_TRY(make_room(open, report));
      link_cell(self, scene, (uint32_t)(i * CR_GROUP_CELLS) + (uint32_t)cell, open);
    }
  return CR_OK;
}

cr_status cr_adjacency_find(cr_adjacency *self, const cr_scene *scene, cr_report *report) {
  table open = {0};
  const cr_status status = link_all(self, scene, &open, report);
  free(open.slots);
  if (status != CR_OK)
    cr_adjacency_release(self);
  return status;
}

void cr_adjacency_release(cr_adjacency *self) {
  CR_FREE(self->starts, self->opposites);
  *self = (cr_adjacency){0};
}
