// Sending pieces. All members are one program on one kind of machine, so a piece is its bytes.
#include "Parallel/regions.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/prepared.h"

#include <string.h>

typedef struct {
  const cr_scene *scene;
  const cr_box *regions;
  const cr_team *team;
  cr_box *bounds;     // of each piece, in the regions' space
  size_t (*sizes)[2]; // by member: the bytes that are sent to it, and received
  char *sent, *received;
} courier;

// Without a block's ghost layers, which would send it to all of its neighbours.
static void find_bounds(const cr_piece *piece, double bounds[6]) {
  const cr_voxels *voxels = piece->shape == CR_VOXELS ? piece->geometry : NULL;
  memcpy(bounds, piece->bounds, sizeof piece->bounds);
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

static void place_pieces(const courier *self, const double *matrix) {
  for (size_t i = 0; i < self->scene->packer.count; i++) {
    cr_box own;
    find_bounds(&self->scene->packer.pieces[i], own);
    cr_bounds_clear(self->bounds[i]);
    for (int v = 0; v < 8; v++) {
      double corner[3], moved[3];
      cr_bounds_corner(own, v, corner);
      for (size_t k = 0; k < 3; k++)
        moved[k] = matrix ? cr_plane_value(matrix + 4 * k, corner) : corner[k];
      cr_bounds_add(self->bounds[i], moved);
    }
    // A crossing of an isosurface may have a twin just outside the region.
    const double margin = self->scene->packer.pieces[i].shape == CR_VOXELS
                              ? 0
                              : cr_bounds_diagonal(self->bounds[i]) / 20;
    for (int side = 0; side < 6; side++)
      self->bounds[i][side] += side % 2 ? margin : -margin;
  }
}

static bool reaches(const cr_box piece, const cr_box region) {
  bool inside = true;
  for (size_t k = 0; k < 3; k++) {
    const double rounding = 1e-9 * (piece[2 * k + 1] - piece[2 * k]);
    inside &= piece[2 * k] + rounding < region[2 * k + 1] &&
              piece[2 * k + 1] - rounding > region[2 * k] && region[2 * k] < region[2 * k + 1];
  }
  return inside;
}

// Returns the number of bytes. `target` may be NULL.
static size_t pack(const courier *self, int member, char *target) {
  size_t size = 0;
  for (size_t i = 0; i < self->scene->packer.count; i++) {
    const cr_piece *piece = &self->scene->packer.pieces[i];
    if (!reaches(self->bounds[i], self->regions[member]))
      continue;
    if (target) {
      memcpy(target + size, piece, sizeof *piece);
      memcpy(target + size + sizeof *piece, piece->geometry, piece->bytes);
    }
    size += sizeof *piece + piece->bytes;
  }
  return size;
}

static void follow(float **pointer, const cr_piece *old, const cr_piece *piece) {
  if (*pointer)
    *pointer =
        (float *)((char *)piece->geometry + ((uintptr_t)*pointer - (uintptr_t)old->geometry));
}

static cr_status adopt(cr_packer *packer, const cr_piece *old, const void *bytes,
                       cr_report *report) {
  cr_piece *piece;
  CR_TRY(cr_packer_add_piece(packer, old, old->bytes, &piece, report));
  memcpy(piece->geometry, bytes, old->bytes);
  memcpy(piece->range, old->range, sizeof piece->range);
  cr_voxels *voxels = piece->shape == CR_VOXELS ? piece->geometry : NULL;
  float **pointers[] = {&piece->terms[0], &piece->terms[1], &piece->lows, &piece->highs,
                        voxels ? &voxels->presence : &piece->seams};
  for (size_t i = 0; i < sizeof pointers / sizeof *pointers; i++)
    follow(pointers[i], old, piece);
  packer->cells += voxels ? cr_grid_cell_count(&voxels->grid) : (size_t)piece->count;
  return CR_OK;
}

static cr_status unpack(cr_packer *packer, const char *bytes, size_t size, cr_report *report) {
  for (size_t at = 0; at < size;) {
    cr_piece old;
    memcpy(&old, bytes + at, sizeof old);
    CR_TRY(adopt(packer, &old, bytes + at + sizeof old, report));
    at += sizeof old + old.bytes;
  }
  return CR_OK;
}

// In each round every member has one partner, who has it in turn; once that is itself.
static int partner_in(const cr_team *team, int round) {
  return (round + team->size - team->rank) % team->size;
}

static cr_status make_room(courier *self, cr_report *report) {
  const cr_team *team = self->team;
  size_t most[2] = {0, 0};
  for (int round = 0; round < team->size; round++) {
    const int partner = partner_in(team, round);
    size_t *sizes = self->sizes[partner];
    if (partner == team->rank)
      continue;
    sizes[0] = pack(self, partner, NULL);
    team->swap(team->context, partner, &sizes[0], sizeof *sizes, &sizes[1], sizeof *sizes);
    for (int way = 0; way < 2; way++)
      most[way] = sizes[way] > most[way] ? sizes[way] : most[way];
  }
  CR_TRY(CR_ALLOCATE(self->sent, most[0], report));
  return CR_ALLOCATE(self->received, most[1], report);
}

// A member that has failed goes on swapping, or its partners would wait for ever.
static cr_status exchange(const courier *self, cr_packer *packer, cr_report *report) {
  const cr_team *team = self->team;
  cr_status status = CR_OK;
  for (size_t i = 0; i < self->scene->packer.count && status == CR_OK; i++) {
    const cr_piece *piece = &self->scene->packer.pieces[i];
    if (reaches(self->bounds[i], self->regions[team->rank]))
      status = adopt(packer, piece, piece->geometry, report);
  }
  for (int round = 0; round < team->size; round++) {
    const int partner = partner_in(team, round);
    const size_t *sizes = self->sizes[partner];
    if (partner == team->rank)
      continue;
    pack(self, partner, self->sent);
    team->swap(team->context, partner, self->sent, sizes[0], self->received, sizes[1]);
    if (status == CR_OK)
      status = unpack(packer, self->received, sizes[1], report);
  }
  return status;
}

static cr_status start(courier *self, cr_scene **regional, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->bounds, self->scene->packer.count, report));
  CR_TRY(CR_ALLOCATE(self->sizes, (size_t)self->team->size, report));
  CR_TRY(CR_ALLOCATE(*regional, 1, report));
  **regional = *self->scene;
  (*regional)->packer = (cr_packer){0};
  (*regional)->bodies = NULL;
  (*regional)->body_count = (*regional)->body_capacity = 0;
  return CR_OK;
}

cr_status cr_scene_distribute(cr_scene **regional, const cr_scene *scene, const cr_box *regions,
                              const double *data_to_regions, const cr_team *team,
                              cr_report *report) {
  *regional = NULL;
  courier self = {scene, regions, team};
  cr_status status = cr_team_agree(team, start(&self, regional, report), report);
  if (status == CR_OK) {
    place_pieces(&self, data_to_regions);
    status = cr_team_agree(team, make_room(&self, report), report);
  }
  if (status == CR_OK)
    status = cr_team_agree(team, exchange(&self, &(*regional)->packer, report), report);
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
