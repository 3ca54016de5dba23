#include "Scene/leaf.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <string.h>

cr_status cr_leaves_add(cr_leaves *leaves, const cr_leaf *kind, size_t bytes, cr_leaf **leaf,
                        cr_report *report) {
  CR_TRY(CR_RESERVE(leaves->at, leaves->capacity, leaves->count + 1, report));
  *leaf = &leaves->at[leaves->count];
  **leaf = *kind;
  (*leaf)->bytes = bytes;
  (*leaf)->range[0] = INFINITY;
  (*leaf)->range[1] = -INFINITY;
  CR_TRY(cr_memory_allocate_aligned(&(*leaf)->geometry, bytes, 1, report));
  leaves->count++;
  leaves->bytes += bytes + sizeof(cr_leaf);
  return CR_OK;
}

static cr_status open_group(cr_leaves *leaves, const cr_leaf *kind, cr_report *report) {
  size_t floats[CR_FIELDS];
  for (int field = 0; field < CR_FIELDS; field++)
    floats[field] =
        (size_t)CR_GROUP_CELLS * kind->channels[field] * cr_leaf_term_count(kind, field);
  const size_t geometry =
      kind->shape == CR_HEXAHEDRA ? sizeof(cr_hexahedra) : sizeof(cr_tetrahedra);
  cr_leaf *group;
  CR_TRY(cr_leaves_add(leaves, kind,
                       geometry + (floats[0] + floats[1] + 3 * CR_GROUP_CELLS) * sizeof(float),
                       &group, report));
  group->terms[0] = (float *)((char *)group->geometry + geometry);
  group->terms[1] = group->terms[0] + floats[0];
  group->lows = group->terms[1] + floats[1];
  group->highs = group->lows + CR_GROUP_CELLS;
  group->jumps = group->highs + CR_GROUP_CELLS;
  memset(group->lows, 0, 3 * CR_GROUP_CELLS * sizeof(float));
  group->count = 0;
  cr_bounds_clear(group->bounds);
  return CR_OK;
}

cr_status cr_leaves_add_cell(cr_leaves *leaves, const cr_leaf *kind, const double (*corners)[3],
                             cr_leaf **group, cr_report *report) {
  uint32_t *open = &leaves->open[kind->shape][kind->negative][kind->degrees[0]][kind->degrees[1]];
  if (!*open) {
    CR_TRY(open_group(leaves, kind, report));
    *open = (uint32_t)leaves->count;
  }
  cr_leaf *leaf = *group = &leaves->at[*open - 1];
  cr_group_row(*rows)[3] = leaf->geometry;
  const int end = leaf->count ? leaf->count + 1 : CR_GROUP_CELLS;
  for (int v = 0; v < cr_leaf_corner_count(kind); v++) {
    cr_bounds_add(leaf->bounds, corners[v]);
    for (int k = 0; k < 3; k++)
      for (int cell = leaf->count; cell < end; cell++)
        rows[v][k][cell] = corners[v][k];
  }
  leaves->cells++;
  if (++leaf->count == CR_GROUP_CELLS)
    *open = 0;
  return CR_OK;
}

cr_status cr_leaves_move(cr_leaves *source, cr_leaves *target, cr_report *report) {
  CR_TRY(CR_RESERVE(target->at, target->capacity, target->count + source->count, report));
  if (source->count)
    memcpy(target->at + target->count, source->at, source->count * sizeof(cr_leaf));
  target->count += source->count;
  target->cells += source->cells;
  target->rough_cells += source->rough_cells;
  target->lost_cells |= source->lost_cells;
  target->bytes += source->bytes;
  source->count = 0;
  cr_leaves_release(source);
  return CR_OK;
}

void cr_leaves_release(cr_leaves *leaves) {
  for (size_t i = 0; i < leaves->count; i++)
    free(leaves->at[i].geometry);
  free(leaves->at);
  *leaves = (cr_leaves){0};
}

cr_hexahedron_frame cr_leaf_frame(const cr_leaf *leaf, int cell) {
  cr_hexahedron_frame frame;
  if (leaf->shape == CR_VOXELS) {
    const cr_voxels *voxels = leaf->geometry;
    memcpy(frame.centre, voxels->grid.origin, sizeof frame.centre);
    memcpy(frame.axes, voxels->grid.steps, sizeof frame.axes);
    return frame;
  }
  const cr_group_row(*rows)[3] = leaf->geometry;
  double corners[8][3] = {0};
  for (int v = 0; v < cr_leaf_corner_count(leaf); v++)
    for (int k = 0; k < 3; k++)
      corners[v][k] = rows[v][k][cell];
  if (leaf->shape == CR_HEXAHEDRA)
    return cr_hexahedron_find_frame(corners);
  memcpy(frame.centre, corners[0], sizeof frame.centre);
  for (int v = 0; v < 3; v++)
    cr_subtract(corners[v + 1], corners[0], frame.axes[v]);
  return frame;
}

void cr_leaf_gradients(const cr_leaf *leaf, int cell, const double data_to_eye[3][3],
                       float gradients[3][3]) {
  const cr_hexahedron_frame frame = cr_leaf_frame(leaf, cell);
  double axes[3][3], normals[3][3], largest = 1e-300;
  for (int a = 0; a < 3; a++)
    for (int k = 0; k < 3; k++)
      axes[a][k] = cr_dot(data_to_eye[k], frame.axes[a]);
  for (int a = 0; a < 3; a++) {
    cr_cross(axes[(a + 1) % 3], axes[(a + 2) % 3], normals[a]);
    largest = cr_max(largest, cr_norm(normals[a]));
  }
  for (int a = 0; a < 3; a++)
    for (int k = 0; k < 3; k++)
      gradients[a][k] = (float)(normals[a][k] / largest);
}
