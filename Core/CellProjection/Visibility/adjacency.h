// Which triangles of a scene's cells lie face to face. They are matched by their corners'
// coordinates, so points need not be shared, and cells without volume leave no gap.
#pragma once

#include "CellProjection/outline.h"
#include "Scene/prepared.h"

// A cell's number is its leaf's times CR_GROUP_CELLS, plus its place there. A side is one of its
// triangles: the cell's number times CR_MAX_TRIANGLES, plus the triangle's.
#define CR_NO_SIDE UINT32_MAX
#define CR_MAX_SORTED_LEAVES (UINT32_MAX / (CR_GROUP_CELLS * CR_MAX_TRIANGLES))

// Zero it to start.
typedef struct {
  size_t *starts;      // by leaf
  uint32_t *opposites; // by leaf, cell and triangle: a side, or CR_NO_SIDE on the boundary
} cr_adjacency;

cr_status cr_adjacency_find(cr_adjacency *self, const cr_scene *scene, cr_report *report);
void cr_adjacency_release(cr_adjacency *self);

static inline uint32_t *cr_adjacency_of(const cr_adjacency *self, const cr_scene *scene,
                                        size_t cell) {
  const size_t leaf = cell / CR_GROUP_CELLS;
  const size_t triangles =
      (size_t)cr_triangle_count(cr_geometries[scene->leaves.at[leaf].kind]->corner_count);
  return self->opposites + self->starts[leaf] + cell % CR_GROUP_CELLS * triangles;
}
