#include "RayCast/tiles.h"

#include "Common/vector.h"

#include <omp.h>
#include <string.h>

enum { PORTABLE8, PORTABLE16, BASELINE, AVX2, AVX512, PATHS };
static const char *const path_names[PATHS] = {"portable8", "portable16", "baseline", "avx2",
                                              "avx512"};

// -1 where CELLRAY_SIMD names none.
static int choose_path(const cr_kernels **kernels) {
  const cr_kernels *runnable[PATHS] = {[BASELINE] = &cr_kernels_baseline};
#ifdef CR_HAS_PORTABLE8
  runnable[PORTABLE8] = &cr_kernels_portable8;
#endif
#ifdef CR_HAS_PORTABLE16
  runnable[PORTABLE16] = &cr_kernels_portable16;
#endif
#ifdef CR_HAS_X86_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    runnable[AVX2] = &cr_kernels_avx2;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    runnable[AVX512] = &cr_kernels_avx512;
#endif
  const char *wanted = getenv("CELLRAY_SIMD");
  int path = AVX512;
  while (wanted && *wanted && path >= 0 && strcmp(wanted, path_names[path]) != 0)
    path--;
  while (path > BASELINE && !runnable[path])
    path--;
  *kernels = path < 0 ? NULL : runnable[path];
  return *kernels ? path : -1;
}

const char *cr_vector_path(void) {
  const cr_kernels *kernels;
  const int path = choose_path(&kernels);
  return path < 0 ? "" : path_names[path];
}

cr_status cr_kernels_choose(const cr_kernels **kernels, cr_report *report) {
  if (choose_path(kernels) < 0)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "CELLRAY_SIMD is '%.40s'; it must be baseline, avx2 or avx512.",
                   getenv("CELLRAY_SIMD"));
  return CR_OK;
}

// Leaves lie in a spatial order, so a tile can pass over a whole cluster by the cluster's
// rectangle.
enum { CLUSTER_SIZE = 64 };

typedef struct {
  cr_tile whole;
  cr_optics optics;
  const void *target;
  cr_loop *progress;
  cr_workspace (*workspaces)[2]; // by thread: for a tile's leaves, and for the optics
  int tiles_across;
  size_t leaf_count, cluster_count;
  cr_rectangle *leaf_pixels, *cluster_pixels;
  float *leaf_fronts;
  uint16_t *leaf_depths; // of their middles, as shares of the scene's
  double depth_scale;
} tiling;

static bool overlap(cr_rectangle a, cr_rectangle b) {
  return a.x0 <= b.x1 && b.x0 <= a.x1 && a.y0 <= b.y1 && b.y0 <= a.y1;
}

static int least(int a, int b) {
  return a < b ? a : b;
}

static size_t cluster_end(const tiling *self, size_t cluster) {
  return cluster + 1 < self->cluster_count ? (cluster + 1) * CLUSTER_SIZE : self->leaf_count;
}

static void cover_cluster(const tiling *self, size_t cluster) {
  const cr_rectangle nothing = {CR_MAX_RESOLUTION, CR_MAX_RESOLUTION, -1, -1};
  cr_rectangle all = nothing;
  for (size_t i = cluster * CLUSTER_SIZE; i < cluster_end(self, cluster); i++) {
    const cr_leaf *leaf = &self->whole.scene->leaves.at[i];
    self->leaf_pixels[i] = nothing;
    if (!leaf->present || (self->optics.active &&
                           !cr_ranges_overlap(self->optics.active, leaf->range[0], leaf->range[1])))
      continue;
    double seen[6];
    cr_view_transform_bounds(self->whole.view, leaf->bounds, seen);
    self->leaf_fronts[i] = (float)cr_clamp(seen[4] - self->whole.nearest, 0, FLT_MAX);
    cr_rectangle r = cr_view_cover(self->whole.view, seen, self->whole.pixels);
    self->leaf_pixels[i] = r = cr_rectangle_is_empty(r) ? nothing : r;
    self->leaf_depths[i] = (uint16_t)cr_clamp(
        ((seen[4] + seen[5]) / 2 - self->whole.nearest) * self->depth_scale, 0, UINT16_MAX);
    all = (cr_rectangle){least(all.x0, r.x0), least(all.y0, r.y0), -least(-all.x1, -r.x1),
                         -least(-all.y1, -r.y1)};
  }
  self->cluster_pixels[cluster] = all;
}

// By each byte of the depth in turn. `leaves` has room for twice the count.
static void sort_by_depth(const tiling *self, uint32_t *leaves, size_t count) {
  for (int shift = 0; shift < 16; shift += 8) {
    uint32_t starts[257] = {0}, *from = shift ? leaves + count : leaves,
             *to = shift ? leaves : leaves + count;
    for (size_t i = 0; i < count; i++)
      starts[(self->leaf_depths[from[i]] >> shift & 255) + 1]++;
    for (int byte = 0; byte < 256; byte++)
      starts[byte + 1] += starts[byte];
    for (size_t i = 0; i < count; i++)
      to[starts[self->leaf_depths[from[i]] >> shift & 255]++] = from[i];
  }
}

// False where the tile is not wanted.
static bool make_tile(const tiling *self, size_t number, uint32_t *leaves, float *least_depths,
                      cr_tile *tile) {
  *tile = self->whole;
  cr_rectangle *pixels = &tile->pixels;
  pixels->x0 = (int)(number % (size_t)self->tiles_across) * self->optics.tile_size;
  pixels->y0 = (int)(number / (size_t)self->tiles_across) * self->optics.tile_size;
  pixels->x1 = least(pixels->x1, pixels->x0 + self->optics.tile_size - 1);
  pixels->y1 = least(pixels->y1, pixels->y0 + self->optics.tile_size - 1);
  if (self->optics.only && !cr_mask_has_any(self->optics.only, *pixels))
    return false;
  tile->leaves = leaves;
  for (size_t cluster = 0; cluster < self->cluster_count; cluster++)
    if (overlap(self->cluster_pixels[cluster], *pixels))
      for (size_t i = cluster * CLUSTER_SIZE; i < cluster_end(self, cluster); i++)
        if (overlap(self->leaf_pixels[i], *pixels))
          leaves[tile->leaf_count++] = (uint32_t)i;
  if (self->optics.near_to_far) {
    sort_by_depth(self, leaves, tile->leaf_count);
    float least_depth = INFINITY;
    for (size_t i = tile->leaf_count; i-- > 0;)
      least_depths[i] = least_depth =
          self->leaf_fronts[leaves[i]] < least_depth ? self->leaf_fronts[leaves[i]] : least_depth;
    tile->least_depths = least_depths;
  }
  return true;
}

static cr_status draw_tile(const void *context, size_t number, cr_report *report) {
  const tiling *self = context;
  cr_workspace *own = self->workspaces[omp_get_thread_num()];
  if (!cr_loop_continues(self->progress, number))
    return CR_OK;
  CR_TRY(cr_workspace_require(&own[0], 3 * self->leaf_count * sizeof(float) + 1, report));
  cr_tile tile;
  if (!make_tile(self, number, own->memory, (float *)own->memory + 2 * self->leaf_count, &tile))
    return CR_OK;
  tile.workspace = &own[1];
  return self->optics.draw(&tile, self->target, report);
}

static cr_status draw_all(tiling *self, size_t threads, cr_report *report) {
  CR_TRY(CR_ALLOCATE(self->leaf_pixels, self->leaf_count + self->cluster_count, report));
  CR_TRY(CR_ALLOCATE(self->leaf_depths, self->leaf_count, report));
  CR_TRY(CR_ALLOCATE(self->leaf_fronts, self->leaf_count, report));
  CR_TRY(CR_ALLOCATE(self->workspaces, threads, report));
  self->whole.leaf_pixels = self->leaf_pixels;
  self->cluster_pixels = self->leaf_pixels + self->leaf_count;
#pragma omp parallel for if (self->cluster_count > 1)
  for (size_t cluster = 0; cluster < self->cluster_count; cluster++)
    cover_cluster(self, cluster);
  self->progress->total =
      (size_t)self->tiles_across * (size_t)(self->whole.pixels.y1 / self->optics.tile_size + 1);
  CR_TRY(cr_parallel_for(self->progress->total, draw_tile, self, report));
  return cr_loop_status(self->progress);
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
                           .active = optics.active,
                           .near_to_far = optics.near_to_far,
                           .rules = rules},
                 .optics = optics,
                 .target = target,
                 .progress = &(cr_loop){report, 0, 1},
                 .tiles_across = (view->size[0] - 1) / optics.tile_size + 1,
                 .leaf_count = scene->leaves.count,
                 .cluster_count = (scene->leaves.count + CLUSTER_SIZE - 1) / CLUSTER_SIZE};
  if (self.leaf_count) {
    double seen[6];
    cr_view_transform_bounds(view, scene->summary.bounds, seen);
    self.whole.nearest = cr_max(seen[4], view->near);
    self.depth_scale = UINT16_MAX / (seen[5] - self.whole.nearest);
  }
  const size_t threads = (size_t)omp_get_max_threads();
  const cr_status status = draw_all(&self, threads, report);
  for (size_t i = 0; i < threads && self.workspaces; i++)
    CR_FREE(self.workspaces[i][0].memory, self.workspaces[i][1].memory);
  CR_FREE(self.workspaces, self.leaf_fronts, self.leaf_depths, self.leaf_pixels);
  return status;
}
