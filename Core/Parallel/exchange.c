// Sending leaves. All ranks are one program on one kind of machine, so a leaf is its bytes.
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

typedef struct {
  const cr_scene *scene;
  const cr_communicator *comm;
  double (*regions)[6];
  double (*bounds)[6]; // of each leaf, in the regions' space
  size_t (*sizes)[2];  // by rank: the bytes that are sent to it, and received
  char *sent, *received;
} exchange_state;

static void place_leaves(const exchange_state *self, const double *matrix) {
  for (size_t i = 0; i < self->scene->leaves.count; i++) {
    const cr_leaf *leaf = &self->scene->leaves.at[i];
    cr_bounds_clear(self->bounds[i]);
    if (!leaf->present)
      continue;
    double own[6];
    const double growth = cr_geometries[leaf->kind]->reach(leaf, own);
    for (int v = 0; v < 8; v++) {
      double corner[3], moved[3];
      cr_bounds_corner(own, v, corner);
      for (size_t k = 0; k < 3; k++)
        moved[k] = matrix ? cr_plane_value(matrix + 4 * k, corner) : corner[k];
      cr_bounds_add(self->bounds[i], moved);
    }
    const double margin = growth * cr_bounds_diagonal(self->bounds[i]);
    for (int side = 0; side < 6; side++)
      self->bounds[i][side] += side % 2 ? margin : -margin;
  }
}

static bool reaches(const double leaf[6], const double region[6]) {
  bool inside = leaf[0] <= leaf[1];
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
      memcpy(target + size + sizeof *leaf, leaf->geometry, leaf->geometry_bytes);
      memcpy(target + size + sizeof *leaf + leaf->geometry_bytes, leaf->terms[0],
             leaf->field_bytes);
    }
    size += sizeof *leaf + leaf->geometry_bytes + leaf->field_bytes;
  }
  return size;
}

static cr_status unpack(cr_leaves *leaves, const char *bytes, size_t size, cr_report *report) {
  for (size_t at = 0; at < size;) {
    cr_leaf old;
    memcpy(&old, bytes + at, sizeof old);
    const char *geometry = bytes + at + sizeof old;
    CR_TRY(cr_leaves_add_copy(leaves, &old, geometry, geometry + old.geometry_bytes, report));
    at += sizeof old + old.geometry_bytes + old.field_bytes;
  }
  return CR_OK;
}

// In each round every rank has one partner, who has it in turn; once that is itself.
static int partner_in(const cr_communicator *comm, int round) {
  return (round + comm->rank_count - comm->rank) % comm->rank_count;
}

static cr_status make_room(exchange_state *self, cr_report *report) {
  const cr_communicator *comm = self->comm;
  size_t most[2] = {0, 0};
  for (int round = 0; round < comm->rank_count; round++) {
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
      status = cr_leaves_add_copy(leaves, leaf, leaf->geometry, leaf->terms[0], report);
  }
  for (int round = 0; round < comm->rank_count; round++) {
    const int partner = partner_in(comm, round);
    const size_t *sizes = self->sizes[partner];
    if (partner == comm->rank)
      continue;
    pack(self, partner, self->sent);
    comm->swap(comm->context, partner, self->sent, sizes[0], self->received, sizes[1]);
    CR_THEN(status, unpack(leaves, self->received, sizes[1], report));
  }
  return status;
}

// Moves the sides that bound all of the regions to infinity.
static void open_outer_sides(double (*regions)[6], int count) {
  double all[6];
  cr_bounds_clear(all);
  for (int i = 0; i < count; i++)
    if (regions[i][0] <= regions[i][1])
      cr_bounds_merge(all, regions[i]);
  for (int i = 0; i < count; i++)
    for (int side = 0, filled = regions[i][0] <= regions[i][1]; side < 6 && filled; side++)
      if (regions[i][side] == all[side])
        regions[i][side] = side % 2 ? INFINITY : -INFINITY;
}

static void find_planes(cr_scene *regional, const double region[6], const double *matrix) {
  for (int side = 0; side < 6 && region[0] <= region[1]; side++)
    if (isfinite(region[side])) {
      const double inwards = side % 2 ? -1 : 1;
      double *plane = regional->planes[regional->plane_count++];
      for (int k = 0; k < 4; k++)
        plane[k] = inwards * (matrix ? matrix[side / 2 * 4 + k] : k == side / 2);
      plane[3] -= inwards * region[side];
    }
}

static cr_status start(exchange_state *self, cr_scene **regional, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->regions, (size_t)self->comm->rank_count, report));
  CR_TRY(CR_ALLOCATE(self->bounds, self->scene->leaves.count, report));
  CR_TRY(CR_ALLOCATE(self->sizes, (size_t)self->comm->rank_count, report));
  CR_TRY(CR_ALLOCATE(*regional, 1, report));
  **regional = *self->scene;
  memset(*regional, 0, offsetof(cr_scene, summary)); // it keeps what holds for the whole
  return CR_OK;
}

cr_status cr_scene_distribute(cr_scene **regional, const cr_scene *scene,
                              const double (*regions)[6], const double *data_to_regions, bool tiles,
                              cr_report *report) {
  const cr_communicator *comm = scene->comm;
  *regional = NULL;
  if (!comm)
    return CR_FAIL(report, CR_BAD_INPUT, "Only a shared scene has regions.");
  exchange_state self = {scene, comm};
  cr_status status = cr_comm_agree(comm, start(&self, regional, report), report);
  if (status == CR_OK && *regional) {
    memcpy(self.regions, regions, (size_t)comm->rank_count * sizeof *regions);
    if (tiles)
      open_outer_sides(self.regions, comm->rank_count);
    find_planes(*regional, self.regions[comm->rank], data_to_regions);
    place_leaves(&self, data_to_regions);
    status = cr_comm_agree(comm, make_room(&self, report), report);
    CR_THEN(status, cr_comm_agree(comm, exchange(&self, &(*regional)->leaves, report), report));
    (*regional)->fixed_count = (*regional)->leaves.count;
  }
  CR_FREE(self.regions, self.bounds, self.sizes, self.sent, self.received);
  if (status != CR_OK) {
    cr_scene_destroy(*regional);
    *regional = NULL;
  }
  return status;
}

int cr_scene_region_planes(const cr_scene *regional, double planes[6][4]) {
  memcpy(planes, regional->planes, sizeof regional->planes);
  return regional->plane_count;
}
