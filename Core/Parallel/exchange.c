// Sending leaves. All ranks are one program on one kind of machine, so a leaf is its bytes.
#include "Parallel/regions.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

typedef struct {
  const cr_scene *scene;
  const cr_region *regions;
  const cr_communicator *comm;
  cr_region *bounds;  // of each leaf, in the regions' space
  size_t (*sizes)[2]; // by rank: the bytes that are sent to it, and received
  char *sent, *received;
} exchange_state;

// Without a block's ghost layers, which would send it to all of its neighbours.
static void find_bounds(const cr_leaf *leaf, double bounds[6]) {
  const cr_voxels *voxels = leaf->shape == CR_VOXELS ? leaf->geometry : NULL;
  memcpy(bounds, leaf->bounds, sizeof leaf->bounds);
  if (!voxels || !voxels->presence)
    return;
  const int *size = voxels->grid.size, spare = !voxels->is_lattice;
  double present[6], index[3], corner[3];
  cr_bounds_clear(present);
  for (int z = 0; z < size[2] - 1; z++)
    for (int y = 0; y < size[1] - 1; y++) {
      const float *row =
          voxels->presence + ((size_t)z * (size[1] - 1 + spare) + y) * (size[0] - 1 + spare);
      for (int x = 0; x < size[0] - 1; x++)
        for (int far = 0; far < 2 && row[x] != 0; far++)
          cr_bounds_add(present, (const double[3]){x + far, y + far, z + far});
    }
  cr_bounds_clear(bounds);
  for (int v = 0; v < 8; v++) {
    cr_bounds_corner(present, v, index);
    cr_grid_point(&voxels->grid, index, corner);
    cr_bounds_add(bounds, corner);
  }
}

static void place_leaves(const exchange_state *self, const double *matrix) {
  for (size_t i = 0; i < self->scene->leaves.count; i++) {
    cr_region own;
    find_bounds(&self->scene->leaves.at[i], own);
    cr_bounds_clear(self->bounds[i]);
    for (int v = 0; v < 8; v++) {
      double corner[3], moved[3];
      cr_bounds_corner(own, v, corner);
      for (size_t k = 0; k < 3; k++)
        moved[k] = matrix ? cr_plane_value(matrix + 4 * k, corner) : corner[k];
      cr_bounds_add(self->bounds[i], moved);
    }
    // A crossing of an isosurface may have a twin just outside the region.
    const double margin =
        self->scene->leaves.at[i].shape == CR_VOXELS ? 0 : cr_bounds_diagonal(self->bounds[i]) / 20;
    for (int side = 0; side < 6; side++)
      self->bounds[i][side] += side % 2 ? margin : -margin;
  }
}

static bool reaches(const cr_region leaf, const cr_region region) {
  bool inside = true;
  for (size_t k = 0; k < 3; k++) {
    const double rounding = 1e-9 * (leaf[2 * k + 1] - leaf[2 * k]);
    inside &= leaf[2 * k] + rounding < region[2 * k + 1] &&
              leaf[2 * k + 1] - rounding > region[2 * k] && region[2 * k] < region[2 * k + 1];
  }
  return inside;
}

// Returns the number of bytes. `target` may be NULL.
static size_t pack(const exchange_state *self, int rank, char *target) {
  size_t size = 0;
  for (size_t i = 0; i < self->scene->leaves.count; i++) {
    const cr_leaf *leaf = &self->scene->leaves.at[i];
    if (!reaches(self->bounds[i], self->regions[rank]))
      continue;
    if (target) {
      memcpy(target + size, leaf, sizeof *leaf);
      memcpy(target + size + sizeof *leaf, leaf->geometry, leaf->bytes);
    }
    size += sizeof *leaf + leaf->bytes;
  }
  return size;
}

static void follow(float **pointer, const cr_leaf *old, const cr_leaf *leaf) {
  if (*pointer)
    *pointer = (float *)((char *)leaf->geometry + ((uintptr_t)*pointer - (uintptr_t)old->geometry));
}

static cr_status adopt(cr_leaves *leaves, const cr_leaf *old, const void *bytes,
                       cr_report *report) {
  cr_leaf *leaf;
  CR_TRY(cr_leaves_add(leaves, old, old->bytes, &leaf, report));
  memcpy(leaf->geometry, bytes, old->bytes);
  memcpy(leaf->range, old->range, sizeof leaf->range);
  cr_voxels *voxels = leaf->shape == CR_VOXELS ? leaf->geometry : NULL;
  float **pointers[] = {&leaf->terms[0], &leaf->terms[1], &leaf->lows, &leaf->highs,
                        voxels ? &voxels->presence : &leaf->jumps};
  for (size_t i = 0; i < sizeof pointers / sizeof *pointers; i++)
    follow(pointers[i], old, leaf);
  leaves->cells += voxels ? cr_grid_cell_count(&voxels->grid) : (size_t)leaf->count;
  return CR_OK;
}

static cr_status unpack(cr_leaves *leaves, const char *bytes, size_t size, cr_report *report) {
  for (size_t at = 0; at < size;) {
    cr_leaf old;
    memcpy(&old, bytes + at, sizeof old);
    CR_TRY(adopt(leaves, &old, bytes + at + sizeof old, report));
    at += sizeof old + old.bytes;
  }
  return CR_OK;
}

// In each round every rank has one partner, who has it in turn; once that is itself.
static int partner_in(const cr_communicator *comm, int round) {
  return (round + comm->size - comm->rank) % comm->size;
}

static cr_status make_room(exchange_state *self, cr_report *report) {
  const cr_communicator *comm = self->comm;
  size_t most[2] = {0, 0};
  for (int round = 0; round < comm->size; round++) {
    const int partner = partner_in(comm, round);
    size_t *sizes = self->sizes[partner];
    if (partner == comm->rank)
      continue;
    sizes[0] = pack(self, partner, NULL);
    comm->swap(comm->context, partner, &sizes[0], sizeof *sizes, &sizes[1], sizeof *sizes);
    for (int way = 0; way < 2; way++)
      most[way] = sizes[way] > most[way] ? sizes[way] : most[way];
  }
  CR_TRY(CR_ALLOCATE(self->sent, most[0], report));
  return CR_ALLOCATE(self->received, most[1], report);
}

// A rank that has failed goes on swapping, or its partners would wait for ever.
static cr_status exchange(const exchange_state *self, cr_leaves *leaves, cr_report *report) {
  const cr_communicator *comm = self->comm;
  cr_status status = CR_OK;
  for (size_t i = 0; i < self->scene->leaves.count && status == CR_OK; i++) {
    const cr_leaf *leaf = &self->scene->leaves.at[i];
    if (reaches(self->bounds[i], self->regions[comm->rank]))
      status = adopt(leaves, leaf, leaf->geometry, report);
  }
  for (int round = 0; round < comm->size; round++) {
    const int partner = partner_in(comm, round);
    const size_t *sizes = self->sizes[partner];
    if (partner == comm->rank)
      continue;
    pack(self, partner, self->sent);
    comm->swap(comm->context, partner, self->sent, sizes[0], self->received, sizes[1]);
    if (status == CR_OK)
      status = unpack(leaves, self->received, sizes[1], report);
  }
  return status;
}

static cr_status start(exchange_state *self, cr_scene **regional, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->bounds, self->scene->leaves.count, report));
  CR_TRY(CR_ALLOCATE(self->sizes, (size_t)self->comm->size, report));
  CR_TRY(CR_ALLOCATE(*regional, 1, report));
  **regional = *self->scene;
  (*regional)->leaves = (cr_leaves){0};
  (*regional)->bodies = NULL;
  (*regional)->body_count = (*regional)->body_capacity = 0;
  return CR_OK;
}

cr_status cr_scene_distribute(cr_scene **regional, const cr_scene *scene, const cr_region *regions,
                              const double *data_to_regions, const cr_communicator *comm,
                              cr_report *report) {
  *regional = NULL;
  exchange_state self = {scene, regions, comm};
  cr_status status = cr_comm_agree(comm, start(&self, regional, report), report);
  if (status == CR_OK) {
    place_leaves(&self, data_to_regions);
    status = cr_comm_agree(comm, make_room(&self, report), report);
  }
  if (status == CR_OK)
    status = cr_comm_agree(comm, exchange(&self, &(*regional)->leaves, report), report);
  free(self.bounds);
  free(self.sizes);
  free(self.sent);
  free(self.received);
  if (status != CR_OK) {
    cr_scene_destroy(*regional);
    *regional = NULL;
  }
  return status;
}
