// Chooses the instruction set at run time.
#include "RayCast/tiles.h"

#include "Common/memory.h"
#include "Common/vector.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { BASELINE, AVX2, AVX512, SETS };

cr_status cr_kernels_choose(const cr_kernels **kernels, cr_report *report) {
  static const char *const names[SETS] = {"baseline", "avx2", "avx512"};
  const char *wanted = getenv("CELLRAY_SIMD");
  int cap = AVX512;
  while (wanted && *wanted && cap >= 0 && strcmp(wanted, names[cap]) != 0)
    cap--;
  if (cap < 0)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "CELLRAY_SIMD is '%.40s'; it must be baseline, avx2 or avx512.", wanted);
  *kernels = &cr_kernels_baseline;
#ifdef CR_HAS_X86_KERNELS
  if (cap >= AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    *kernels = &cr_kernels_avx2;
  if (cap >= AVX512 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    *kernels = &cr_kernels_avx512;
#endif
  return CR_OK;
}

// Pieces lie in a spatial order, so a tile can pass over a whole group by the group's rectangle.
enum { GROUP_SIZE = 64 };

typedef struct {
  cr_tile whole;
  cr_optics optics;
  int tiles_across;
  size_t piece_count, group_count;
  cr_rectangle *piece_pixels, *group_pixels;
  float *piece_fronts;
  uint16_t *piece_depths; // of their middles, as shares of the scene's
  double depth_scale;
} tiling;

static bool overlap(cr_rectangle a, cr_rectangle b) {
  return a.x0 <= b.x1 && b.x0 <= a.x1 && a.y0 <= b.y1 && b.y0 <= a.y1;
}

static int least(int a, int b) {
  return a < b ? a : b;
}

static size_t group_end(const tiling *self, size_t group) {
  return group + 1 < self->group_count ? (group + 1) * GROUP_SIZE : self->piece_count;
}

static void cover_group(const tiling *self, size_t group) {
  const cr_rectangle nothing = {CR_MAX_RESOLUTION, CR_MAX_RESOLUTION, -1, -1};
  cr_rectangle all = nothing;
  for (size_t i = group * GROUP_SIZE; i < group_end(self, group); i++) {
    const cr_piece *piece = &self->whole.scene->packer.pieces[i];
    self->piece_pixels[i] = nothing;
    if (self->optics.sieve &&
        !cr_sieve_passes(self->optics.sieve, piece->range[0], piece->range[1]))
      continue;
    double seen[6];
    cr_view_transform_bounds(self->whole.view, piece->bounds, seen);
    self->piece_fronts[i] = (float)cr_clamp(seen[4] - self->whole.nearest, 0, FLT_MAX);
    cr_rectangle r = cr_view_cover(self->whole.view, seen, self->whole.pixels);
    self->piece_pixels[i] = r = cr_rectangle_is_empty(r) ? nothing : r;
    self->piece_depths[i] = (uint16_t)cr_clamp(
        ((seen[4] + seen[5]) / 2 - self->whole.nearest) * self->depth_scale, 0, UINT16_MAX);
    all = (cr_rectangle){least(all.x0, r.x0), least(all.y0, r.y0), -least(-all.x1, -r.x1),
                         -least(-all.y1, -r.y1)};
  }
  self->group_pixels[group] = all;
}

// By each byte of the depth in turn. `pieces` has room for twice the count.
static void sort_by_depth(const tiling *self, uint32_t *pieces, size_t count) {
  for (int shift = 0; shift < 16; shift += 8) {
    uint32_t starts[257] = {0}, *from = shift ? pieces + count : pieces,
             *to = shift ? pieces : pieces + count;
    for (size_t i = 0; i < count; i++)
      starts[(self->piece_depths[from[i]] >> shift & 255) + 1]++;
    for (int byte = 0; byte < 256; byte++)
      starts[byte + 1] += starts[byte];
    for (size_t i = 0; i < count; i++)
      to[starts[self->piece_depths[from[i]] >> shift & 255]++] = from[i];
  }
}

// False where the tile is not wanted.
static bool make_tile(const tiling *self, size_t number, uint32_t *pieces, float *horizons,
                      cr_tile *tile) {
  *tile = self->whole;
  cr_rectangle *pixels = &tile->pixels;
  pixels->x0 = (int)(number % (size_t)self->tiles_across) * self->optics.tile_size;
  pixels->y0 = (int)(number / (size_t)self->tiles_across) * self->optics.tile_size;
  pixels->x1 = least(pixels->x1, pixels->x0 + self->optics.tile_size - 1);
  pixels->y1 = least(pixels->y1, pixels->y0 + self->optics.tile_size - 1);
  if (self->optics.only && !cr_mask_has_any(self->optics.only, *pixels))
    return false;
  tile->pieces = pieces;
  for (size_t group = 0; group < self->group_count; group++)
    if (overlap(self->group_pixels[group], *pixels))
      for (size_t i = group * GROUP_SIZE; i < group_end(self, group); i++)
        if (overlap(self->piece_pixels[i], *pixels))
          pieces[tile->piece_count++] = (uint32_t)i;
  if (self->optics.near_to_far) {
    sort_by_depth(self, pieces, tile->piece_count);
    float horizon = INFINITY;
    for (size_t i = tile->piece_count; i-- > 0;)
      horizons[i] = horizon =
          self->piece_fronts[pieces[i]] < horizon ? self->piece_fronts[pieces[i]] : horizon;
    tile->horizons = horizons;
  }
  return true;
}

static cr_status draw_all(const tiling *self, const void *target, cr_report *report) {
  const size_t count =
      (size_t)self->tiles_across * (size_t)(self->whole.pixels.y1 / self->optics.tile_size + 1);
  cr_loop loop = {.report = report, .to = 1, .total = count};
  cr_status failure = CR_OK;
  cr_report cause = {0};
#pragma omp parallel
  {
#pragma omp for
    for (size_t group = 0; group < self->group_count; group++)
      cover_group(self, group);
    cr_report own = {0};
    uint32_t *pieces = NULL;
    float *horizons = NULL;
    cr_workspace workspace = {0};
    cr_status status =
        cr_memory_allocate_aligned(&pieces, 2 * self->piece_count, sizeof *pieces, &own);
    if (status == CR_OK)
      status = cr_memory_allocate_aligned(&horizons, self->piece_count, sizeof *horizons, &own);
#pragma omp for schedule(dynamic) nowait
    for (size_t number = 0; number < count; number++)
      if (status == CR_OK && cr_loop_continues(&loop, number)) {
        cr_tile tile;
        const bool wanted = make_tile(self, number, pieces, horizons, &tile);
        tile.workspace = &workspace;
        if (wanted)
          status = self->optics.draw(&tile, target, &own);
      }
    free(workspace.memory);
    free(horizons);
    free(pieces);
    if (status != CR_OK) {
      cr_loop_cancel(&loop);
#pragma omp critical(cr_tiles_failure)
      {
        failure = status;
        cause = own;
      }
    }
  }
  return failure == CR_OK ? cr_loop_status(&loop) : CR_FAIL(report, failure, "%s", cause.message);
}

cr_status cr_tiles_draw(const cr_scene *scene, const cr_view *view, cr_optics optics,
                        const void *target, cr_report *report) {
  CR_TRY(cr_resolution_check(view->size, report));
  cr_collocation rules[CR_MAX_COLLOCATION + 1];
  for (int count = 1; count <= CR_MAX_COLLOCATION; count++)
    cr_collocation_init(&rules[count], count);
  tiling self = {.whole = {scene,
                           view,
                           {0, 0, view->size[0] - 1, view->size[1] - 1},
                           .sieve = optics.sieve,
                           .near_to_far = optics.near_to_far,
                           .rules = rules},
                 .optics = optics,
                 .tiles_across = (view->size[0] - 1) / optics.tile_size + 1,
                 .piece_count = scene->packer.count,
                 .group_count = (scene->packer.count + GROUP_SIZE - 1) / GROUP_SIZE};
  if (self.piece_count) {
    double seen[6];
    cr_view_transform_bounds(view, scene->summary.bounds, seen);
    self.whole.nearest = cr_max(seen[4], view->near);
    self.depth_scale = UINT16_MAX / (seen[5] - self.whole.nearest);
  }
  CR_TRY(CR_ALLOCATE(self.piece_pixels, self.piece_count + self.group_count, report));
  self.group_pixels = self.piece_pixels + self.piece_count;
  cr_status status = CR_ALLOCATE(self.piece_depths, self.piece_count, report);
  if (status == CR_OK)
    status = CR_ALLOCATE(self.piece_fronts, self.piece_count, report);
  self.whole.piece_pixels = self.piece_pixels;
  if (status == CR_OK)
    status = draw_all(&self, target, report);
  free(self.piece_fronts);
  free(self.piece_depths);
  free(self.piece_pixels);
  return status;
}
