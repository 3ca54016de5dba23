// One frame: sorting the cells, and handing them out in draw batches.
#include "CellProjection/state.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Look/look.h"

#include <omp.h>
#include <string.h>

enum { BATCH_ITEMS = 2048, TEXELS_AN_ITEM = 128, FEWEST_TEXELS = 1024, FINEST_BITS = 8 };
enum { FEWEST_CULLED_LEAVES = 100, FEWEST_BATCH_ITEMS = 128 };

// Every cell costs the CPU about as much to project as a few rays cost it to walk an image.
enum { PIXELS_A_PROJECTED_VOXEL = 16, MOST_QUICK_CUBES = 30000 };

const char *cr_projector_find_obstacle(const cr_scene *scene) {
  const char *obstacle =
      scene->cylinder_count ? "The OpenGL back end cannot draw cylinders." : NULL;
  for (size_t i = 0; i < scene->leaves.count && !obstacle; i++) {
    const cr_leaf *leaf = &scene->leaves.at[i];
    const cr_projection_row *row = &cr_projections[leaf->kind];
    obstacle = !row->frame          ? "The OpenGL back end cannot draw this kind of cell."
               : row->find_obstacle ? row->find_obstacle(scene, leaf)
                                    : NULL;
  }
  return obstacle;
}

bool cr_projector_is_outrun(const cr_scene *scene) {
  const cr_leaf *leaf = scene->leaves.at;
  const cr_grid_cells *cells = scene->leaves.count ? cr_projections[leaf->kind].grid : NULL;
  return cells && !cells->is_walked && leaf->present_count > MOST_QUICK_CUBES;
}

cr_status cr_projector_create(cr_projector **projector, const cr_scene *scene, cr_device device,
                              cr_report *report) {
  *projector = NULL;
  if (device.buffer_texels < FEWEST_TEXELS || device.subpixel_bits < 1)
    return CR_FAIL(report, CR_BAD_INPUT, "This OpenGL has no usable texture buffers.");
  CR_TRY(CR_ALLOCATE(*projector, 1, report));
  (*projector)->scene = scene;
  (*projector)->device = device;
  const cr_status status = cr_projector_update(*projector, CR_NEW_GEOMETRY | CR_NEW_FIELDS, report);
  if (status != CR_OK) {
    cr_projector_destroy(*projector);
    *projector = NULL;
  }
  return status;
}

void cr_projector_destroy(cr_projector *self) {
  if (!self)
    return;
  for (int w = 0; w < CR_BUILDERS; w++)
    cr_builder_release(&self->builders[w]);
  cr_adjacency_release(&self->adjacency);
  CR_FREE(self->traversal.steps, self->buffers, self->slots, self->unordered.flags,
          self->opaque.flags, self->items, self->layers, self);
}

cr_status cr_projector_update(cr_projector *self, unsigned redone, cr_report *report) {
  const cr_scene *scene = self->scene;
  // Fitted cells come and go with the fields.
  if (redone & (CR_NEW_GEOMETRY | CR_MOVED_POINTS) ||
      (redone && (self->had_fitted_cells || scene->leaves.count > scene->fixed_count)))
    cr_adjacency_release(&self->adjacency);
  if (!(redone & CR_NEW_FIELDS))
    return CR_OK;
  if (scene->leaves.count > CR_MAX_SORTED_LEAVES)
    return CR_FAIL(report, CR_TOO_LARGE,
                   "%zu cells are more than the OpenGL back end takes. Use the CPU.",
                   scene->summary.drawn_cells);
  if (cr_projector_find_obstacle(scene))
    return CR_FAIL(report, CR_BAD_INPUT, "%s Use the CPU.", cr_projector_find_obstacle(scene));
  self->had_fitted_cells = scene->leaves.count > scene->fixed_count;
  self->traversal.is_known = false;
  self->buffer_count = self->item_count = 0;
  free(self->slots);
  self->slots = NULL;
  return cr_buffers_fill(self, report);
}

// A stable counting sort of `from`, which holds places in `keys`; NULL stands for all in order.
static cr_status sort_by(const uint32_t *keys, size_t key_count, const uint32_t *from, size_t count,
                         uint32_t **to, cr_report *report) {
  size_t *starts = NULL;
  CR_TRY(CR_ALLOCATE(*to, count, report));
  CR_TRY(CR_ALLOCATE(starts, key_count + 1, report));
  for (size_t i = 0; i < count; i++)
    starts[keys[i] + 1]++;
  for (size_t key = 0; key < key_count; key++)
    starts[key + 1] += starts[key];
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t place = from ? from[i] : i;
    (*to)[starts[keys[place]]++] = place;
  }
  free(starts);
  return CR_OK;
}

// Cells of a layer share no pixel, so they may be drawn a coefficient buffer at a time.
static cr_status arrange(cr_projector *self, cr_visibility *found, cr_report *report) {
  uint32_t *buffers = NULL, *by_buffer = NULL;
  CR_TRY(CR_ALLOCATE(buffers, found->count, report));
  for (size_t i = 0; i < found->count; i++) {
    buffers[i] = (uint32_t)cr_item_buffer(self, found->items[i]);
    if (self->order == CR_FAR_FIRST)
      found->layers[i] = (uint32_t)found->layer_count - 1 - found->layers[i];
  }
  cr_status status = sort_by(buffers, self->buffer_count, NULL, found->count, &by_buffer, report);
  CR_THEN(status, sort_by(found->layers, found->layer_count + 1, by_buffer, found->count,
                          &self->items, report));
  self->layers = buffers;
  for (size_t i = 0; i < found->count && status == CR_OK; i++) {
    self->layers[i] = found->layers[self->items[i]];
    self->items[i] = found->items[self->items[i]];
  }
  self->item_count = status == CR_OK ? found->count : 0;
  free(by_buffer);
  return status;
}

static cr_status list_all(const cr_leaves *leaves, cr_visibility *found, cr_report *report) {
  CR_TRY(CR_ALLOCATE(found->items, leaves->count * CR_GROUP_CELLS, report));
  for (uint32_t i = 0; i < leaves->count; i++)
    for (uint32_t cell = 0; cell < (uint32_t)leaves->at[i].count; cell++)
      found->items[found->count++] = (i * CR_GROUP_CELLS + cell) * CR_ITEMS_A_CELL + CR_WHOLE_CELL;
  return CR_ALLOCATE(found->layers, found->count, report);
}

static bool may_become_opaque(const cr_projector *self) {
  const cr_transfer_function *transfer =
      self->look && self->look->mode != CR_ISOSURFACE ? &self->look->transfer : NULL;
  return transfer &&
         (self->traverses ? self->traversal.cell_count / CR_GROUP_CELLS
                          : self->scene->leaves.count) > FEWEST_CULLED_LEAVES &&
         transfer->highest_opacity * self->units.length_unit / transfer->unit_distance >
             -logf(CR_OPAQUE);
}

static cr_status list_in_layers(cr_projector *self, cr_visibility *found, cr_report *report) {
  const cr_viewport *viewport = &self->viewport;
  if (!self->adjacency.starts && !self->traverses)
    CR_TRY(cr_adjacency_find(&self->adjacency, self->scene, report));
  self->unordered.across = cr_mask_squares(viewport->view->size[0]);
  const size_t squares =
      (size_t)self->unordered.across * (size_t)cr_mask_squares(viewport->view->size[1]);
  CR_TRY(CR_ALLOCATE(self->unordered.flags, squares, report));
  self->opaque.across = self->unordered.across;
  if (may_become_opaque(self))
    CR_TRY(CR_ALLOCATE(self->opaque.flags, squares, report));
  CR_TRY(self->traverses ? cr_traversal_order(&self->traversal, self->scene->leaves.at,
                                              viewport->view, found, report)
                         : cr_visibility_find(found, self->scene, &self->adjacency, viewport->view,
                                              viewport->window, &self->unordered, report));
  self->counts.layers = found->layer_count;
  self->counts.broken_cycles = found->broken_cycles;
  for (size_t i = 0; i < squares; i++)
    self->counts.unordered_pixels +=
        (size_t)self->unordered.flags[i] * CR_MASK_SQUARE * CR_MASK_SQUARE;
  return CR_OK;
}

// A lattice is always projected cell by cell. An image is where few of its voxels show; otherwise
// each fragment walks it.
static cr_status choose_traversal(cr_projector *self, cr_window window, cr_report *report) {
  const cr_leaf *leaf = self->scene->leaves.at;
  const cr_active_ranges *active = cr_look_active_ranges(self->look);
  self->traverses = false;
  if (!self->buffer_count || !self->buffers[self->buffer_count - 1].grid_cell)
    return CR_OK;
  const bool is_walked = cr_projections[leaf->kind].grid->is_walked;
  if (is_walked && !active)
    return CR_OK;
  const size_t most =
      is_walked ? (size_t)window.size[0] * window.size[1] / PIXELS_A_PROJECTED_VOXEL : SIZE_MAX;
  CR_TRY(cr_traversal_update(&self->traversal, leaf, active, most, report));
  self->traverses = self->traversal.cell_count <= most;
  return CR_OK;
}

static void set_viewport(cr_projector *self, const cr_view *view, cr_window window) {
  double seen[6] = {0, 1, 0, 1, 0, 1};
  if (self->scene->leaves.count)
    cr_view_transform_bounds(view, self->scene->summary.bounds, seen);
  const int *corner = window.corner, bits = self->device.subpixel_bits;
  self->viewport = (cr_viewport){
      view,
      {corner[0], corner[1], corner[0] + window.size[0] - 1, corner[1] + window.size[1] - 1},
      cr_max(seen[4], view->near),
      seen[5] - seen[4]};
  const double(*metric)[3] = view->metric;
  const double stretch = hypot(hypot(metric[0][2], metric[1][2]), metric[2][2]);
  self->units =
      (cr_shader_units){self->viewport.nearest,
                        self->viewport.depth_unit,
                        self->viewport.depth_unit * stretch,
                        {self->scene->units[0], self->scene->units[1]},
                        .edge_margin = ldexpf(4, bits < FINEST_BITS ? -bits : -FINEST_BITS)};
  for (int k = 0; k < 3; k++) {
    double constant = metric[k][2];
    for (int axis = 0; axis < 2 && view->converges[0]; axis++) {
      self->units.rays[axis][k] = (float)(metric[k][axis] / stretch);
      constant += metric[k][axis] * (corner[axis] - view->centre[axis]);
    }
    self->units.rays[2][k] = (float)(constant / stretch);
  }
}

cr_status cr_projector_begin(cr_projector *self, const cr_view *view, cr_window window,
                             cr_order order, double slack, cr_shader_units *units,
                             cr_report *report) {
  if (view->converges[0] != view->converges[1])
    return CR_FAIL(report, CR_BAD_INPUT,
                   "The OpenGL back end cannot draw the Pushbroom projection. Use the CPU.");
  set_viewport(self, view, window);
  *units = self->units;
  self->slack = slack / units->length_unit;
  self->counts = (cr_frame_counts){0};
  self->counted = false;
  self->items_built = self->items_at_cull = self->batches_ready = self->batches_given = 0;
  const bool traversed = self->traverses;
  CR_TRY(choose_traversal(self, window, report));
  if (order == CR_ANY_ORDER && self->order == CR_ANY_ORDER && self->item_count && !traversed &&
      !self->traverses)
    return CR_OK;
  self->order = order;
  self->item_count = 0;
  CR_FREE(self->items, self->layers, self->unordered.flags, self->opaque.flags);
  self->items = self->layers = NULL;
  self->unordered.flags = self->opaque.flags = NULL;
  cr_visibility found = {0};
  cr_status status = order == CR_ANY_ORDER && !self->traverses
                         ? list_all(&self->scene->leaves, &found, report)
                         : list_in_layers(self, &found, report);
  if (status == CR_OK && order == CR_ANY_ORDER)
    memset(found.layers, 0, found.count * sizeof *found.layers);
  CR_THEN(status, arrange(self, &found, report));
  CR_FREE(found.items, found.layers);
  return status;
}

static size_t batches_at_once(void) {
  return (size_t)cr_min(2 * omp_get_max_threads(), CR_BUILDERS);
}

// Cells are culled between one round of draw batches and the next.
static size_t batch_items(const cr_projector *self) {
  const size_t fitting = self->device.buffer_texels / TEXELS_AN_ITEM;
  const size_t wanted = self->opaque.flags
                            ? self->item_count / (CR_CULLS * batches_at_once()) + FEWEST_BATCH_ITEMS
                            : BATCH_ITEMS;
  return (size_t)cr_min(cr_min((double)fitting, (double)wanted), BATCH_ITEMS);
}

typedef struct {
  const cr_projector *projector;
  cr_batch_builder *builders;
} build_job;

static cr_status build_batch(const void *context, size_t number, cr_report *report) {
  const build_job *work = context;
  const cr_projector *self = work->projector;
  const size_t most = batch_items(self), first = self->items_built + number * most;
  return cr_builder_fill(&work->builders[number], self, first,
                         self->item_count - first < most ? self->item_count - first : most, report);
}

static cr_status build_more(cr_projector *self, cr_report *report) {
  const size_t left =
      (self->item_count - self->items_built + batch_items(self) - 1) / batch_items(self);
  const size_t count = left < batches_at_once() ? left : batches_at_once();
  CR_TRY(cr_parallel_for(count, build_batch, &(build_job){self, self->builders}, report));
  self->items_built += count * batch_items(self);
  self->batches_ready = count;
  self->batches_given = 0;
  for (size_t w = 0; w < count && !self->counted; w++) {
    self->counts.triangles += self->builders[w].batch.index_count / 3;
    for (int kind = 0; kind < CR_CASES; kind++)
      self->counts.cases[kind] += self->builders[w].cases[kind];
  }
  return CR_OK;
}

cr_status cr_projector_next(cr_projector *self, int pass, const cr_draw_batch **batch,
                            cr_report *report) {
  self->pass = pass;
  *batch = NULL;
  if (self->batches_given == self->batches_ready) {
    if (self->items_built >= self->item_count) {
      self->items_built = 0;
      self->counted = true;
      return CR_OK;
    }
    CR_TRY(cr_report_progress(report, (double)self->items_built / (double)self->item_count));
    CR_TRY(build_more(self, report));
  }
  *batch = &self->builders[self->batches_given++].batch;
  return CR_OK;
}

cr_frame_counts cr_projector_count(const cr_projector *self) {
  return self->counts;
}
