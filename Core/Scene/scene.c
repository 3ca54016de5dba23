// Bringing a scene up to date. It is checked, and then its geometry and its fields are prepared, as
// far as each has changed.
#include "Scene/prepared.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/faces.h"

#include <string.h>

// Of the time of a first preparation, roughly.
#define GEOMETRY_SHARE 0.6

typedef struct {
  cr_scene *scene;
  cr_scene_input input;
  const cr_part *parts; // in place of the input's datasets, from the functions that take those
  cr_report *report;
  double spans[CR_FIELDS], cylinder_ranges[CR_FIELDS][2];
} update;

// The datasets' size has been checked.
static cr_source source_of(const update *self, size_t number) {
  cr_dataset given = {0};
  if (self->parts) {
    const cr_part *part = &self->parts[number];
    given = (cr_dataset){
        0, part->mesh, part->grid, part->reconstruction, part->attenuation, part->emission};
  } else if (self->input.datasets) {
    (void)CR_READ_SIZED(given, CR_SIZED_AT(self->input.datasets, number), cr_dataset, NULL);
  }
  cr_source source = {given.mesh,
                      given.grid,
                      given.reconstruction,
                      self->input.tolerance,
                      {given.attenuation, given.emission},
                      .for_looks = self->input.for_looks};
  if (source.for_looks) {
    const bool separate = given.opacity_scalars.values.data != NULL;
    source.fields[CR_PRIMARY] = separate ? given.opacity_scalars : given.scalars;
    source.fields[CR_SECONDARY] = separate ? given.scalars : (cr_field){0};
  }
  for (int field = 0; field < CR_FIELDS; field++) {
    const bool absent = field == CR_SECONDARY && !source.fields[field].values.data;
    source.channels[field] = absent ? 0 : cr_field_bands(&source.fields[field]);
    source.units[field] = self->scene->units[field];
    source.offsets[field] = self->scene->offsets[field];
    source.spans[field] = self->spans[field];
  }
  return source;
}

static size_t count_cells(const cr_source *source) {
  return source->mesh ? source->mesh->cell_count : cr_grid_cell_count(source->grid);
}

// A dataset's share of a step's progress. `done` counts the cells before it.
static cr_loop share_of(const update *self, const cr_source *source, cr_loop step, size_t *done) {
  const cr_scene_summary *summary = &self->scene->summary;
  const double rate =
      (step.to - step.from) / ((double)(summary->solid_cells + summary->flat_cells) + 1);
  const double from = step.from + rate * (double)*done;
  *done += count_cells(source);
  return (cr_loop){step.report, from, step.from + rate * (double)*done};
}

// Checks the datasets as far as hashing needs, and hashes their geometry.
static cr_status take_fingerprint(const update *self, cr_fingerprint *fingerprint) {
  *fingerprint = (cr_fingerprint){1};
  for (size_t i = 0; i < self->input.dataset_count; i++) {
    cr_dataset given;
    if (self->input.datasets)
      CR_TRY(CR_READ_SIZED(given, CR_SIZED_AT(self->input.datasets, i), cr_dataset, self->report));
    const cr_source source = source_of(self, i);
    if (!source.mesh == !source.grid)
      return CR_FAIL(self->report, CR_BAD_INPUT, "A part must be either a mesh or a grid.");
    CR_TRY(source.mesh                     ? cr_mesh_check_arrays(source.mesh, self->report)
           : cr_grid_is_solid(source.grid) ? cr_grid_check(source.grid, self->report)
                                           : CR_OK);
    cr_fingerprint_add_geometry(fingerprint, &source);
  }
  return CR_OK;
}

// Only fields that can outlast a change are worth hashing. Others get zero.
static uint64_t hash_fields(const update *self) {
  cr_fingerprint fingerprint = {.fields = 1};
  if (!self->scene->can_move || self->input.communicator || self->input.cylinder_count)
    return 0;
  for (size_t i = 0; i < self->input.dataset_count; i++) {
    const cr_source source = source_of(self, i);
    cr_fingerprint_add_fields(&fingerprint, &source);
  }
  return fingerprint.fields;
}

static void find_bounds(cr_scene *scene) {
  cr_bounds_clear(scene->summary.bounds);
  for (size_t i = 0; i < scene->leaves.count; i++)
    if (scene->leaves.at[i].present)
      cr_bounds_merge(scene->summary.bounds, scene->leaves.at[i].bounds);
  for (size_t i = 0; i < scene->cylinder_count; i++)
    cr_bounds_merge(scene->summary.bounds, scene->cylinders[i].set.bounds);
}

static bool points_are_sound(const cr_mesh *mesh) {
  bool sound = true;
  for (size_t id = 0; id < mesh->points.tuples; id++) {
    double point[3];
    cr_mesh_point(mesh, id, point);
    sound &= cr_dot(point, point) <= CR_MAX_COORDINATE * CR_MAX_COORDINATE;
  }
  return sound || cr_mesh_check(mesh, NULL) == CR_OK; // they may all be unused
}

// The datasets have the scene's cells, which were checked when it was made. Changes nothing where
// it returns false.
static bool move_points(const update *self) {
  cr_scene *scene = self->scene;
  bool possible = scene->can_move;
  for (size_t i = 0; i < scene->dataset_count && possible; i++) {
    const cr_prepared_dataset *dataset = &scene->datasets[i];
    const cr_mesh *mesh = source_of(self, i).mesh;
    possible = !dataset->leaf_count ||
               (points_are_sound(mesh) &&
                cr_geometries[scene->leaves.at[dataset->first_leaf].kind]->can_move(mesh));
  }
  for (size_t i = 0; i < scene->dataset_count && possible; i++) {
    const size_t first = scene->datasets[i].first_leaf, end = first + scene->datasets[i].leaf_count;
    const cr_mesh *mesh = source_of(self, i).mesh;
#pragma omp parallel for if (end - first > 100)
    for (size_t number = first; number < end; number++) {
      cr_leaf *leaf = &scene->leaves.at[number];
      if (number + 1 < end)
        cr_memory_prefetch(leaf[1].geometry, 0, leaf[1].geometry_bytes);
      cr_geometries[leaf->kind]->move(leaf, mesh);
    }
  }
  if (possible)
    find_bounds(scene);
  return possible;
}

static void release_geometry(cr_scene *scene) {
  cr_leaves_release(&scene->leaves);
  for (size_t i = 0; i < scene->dataset_count; i++)
    cr_mesh_record_release(&scene->datasets[i].mesh);
  free(scene->datasets);
  scene->datasets = NULL;
  scene->dataset_count = scene->fixed_count = 0;
}

static cr_status check_geometry(const update *self) {
  cr_scene *scene = self->scene;
  release_geometry(scene);
  CR_TRY(CR_ALLOCATE(scene->datasets, self->input.dataset_count, self->report));
  scene->dataset_count = self->input.dataset_count;
  for (size_t i = 0; i < scene->dataset_count; i++) {
    const cr_source source = source_of(self, i);
    size_t solid_cells = source.grid && cr_grid_is_solid(source.grid) ? count_cells(&source) : 0;
    if (source.mesh)
      CR_TRY(cr_mesh_check(source.mesh, self->report));
    // VTK gives a blanked cell the empty type.
    for (size_t cell = 0; source.mesh && cell < source.mesh->cell_count; cell++)
      solid_cells +=
          cr_is_hidden(source.mesh->hidden_cells, cell) || cr_mesh_shows(source.mesh, cell);
    scene->datasets[i].solid_cells = solid_cells;
  }
  return CR_OK;
}

static cr_status survey_field(const update *self, const cr_source *source, int field) {
  cr_scene *scene = self->scene;
  const cr_field *values = &source->fields[field];
  const size_t points =
      source->mesh ? source->mesh->points.tuples : cr_grid_point_count(source->grid);
  CR_TRY(cr_field_check(values, points, count_cells(source), self->report));
  if (source->mesh && values->location == CR_BERNSTEIN)
    CR_TRY(cr_mesh_check_uncut(source->mesh, self->report));
  const int channels = source->channels[field], bands = scene->summary.bands;
  if (channels > 1 && source->for_looks)
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "Volume rendering reads one component of an array, or its magnitude.");
  if (channels > 1 && bands > 1 && channels != bands)
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "One array has %d components and another %d, so their bands do not match.",
                   bands, channels);
  scene->summary.bands = channels > bands ? channels : bands;
  if (channels)
    cr_field_add_range(values, scene->ranges[field]);
  return CR_OK;
}

// Checks every field before the work starts, and finds what the datasets must agree on.
static cr_status survey_fields(update *self) {
  cr_scene *scene = self->scene;
  scene->summary = (cr_scene_summary){.bands = 1};
  scene->for_looks = self->input.for_looks;
  scene->has_secondary = false;
  for (int field = 0; field < CR_FIELDS; field++) {
    scene->ranges[field][0] = self->cylinder_ranges[field][0] = INFINITY;
    scene->ranges[field][1] = self->cylinder_ranges[field][1] = -INFINITY;
  }
  for (size_t i = 0; i < scene->dataset_count; i++) {
    const cr_source source = source_of(self, i);
    const size_t solid_cells = scene->datasets[i].solid_cells;
    for (int field = 0; field < CR_FIELDS && solid_cells; field++)
      CR_TRY(survey_field(self, &source, field));
    scene->has_secondary |= solid_cells && source.channels[CR_SECONDARY];
    scene->summary.solid_cells += solid_cells;
    scene->summary.flat_cells += count_cells(&source) - solid_cells;
  }
  const cr_loop progress = {self->report, 0, scene->summary.solid_cells ? 0 : 1};
  return cr_scene_prepare_cylinders(scene, &self->input, self->cylinder_ranges, progress);
}

static cr_status share_survey(update *self) {
  cr_scene *scene = self->scene;
  const int bands = scene->summary.bands;
  double largest[2] = {bands, scene->has_secondary};
  cr_comm_combine(scene->comm, largest, 2, CR_LARGEST);
  for (int field = 0; field < CR_FIELDS; field++) {
    cr_comm_widen(scene->comm, scene->ranges[field], 1);
    cr_comm_widen(scene->comm, self->cylinder_ranges[field], 1);
  }
  scene->summary.bands = (int)largest[0];
  scene->has_secondary = largest[1] != 0;
  return bands > 1 && bands != scene->summary.bands
             ? CR_FAIL(self->report, CR_BAD_INPUT,
                       "The array has %d components, and %d on another rank.", bands,
                       scene->summary.bands)
             : CR_OK;
}

// For looks, a narrow range is stored from its middle, so that floats can tell its values apart.
static void choose_units(update *self) {
  cr_scene *scene = self->scene;
  for (int field = 0; field < CR_FIELDS; field++) {
    double *range = scene->ranges[field];
    const double *cylinders = self->cylinder_ranges[field];
    if (range[0] > range[1])
      memcpy(range, cylinders, sizeof scene->ranges[field]);
    if (range[0] > range[1])
      range[0] = range[1] = 0;
    const double middle = range[0] / 2 + range[1] / 2, span = range[1] - range[0];
    // A still narrower range is only rounding.
    const bool narrow = span < fabs(middle) / 2 && span > 1e-12 * fabs(middle);
    const double offset = scene->offsets[field] = scene->for_looks && narrow ? middle : 0;
    const double largest = cr_max(offset - range[0], range[1] - offset);
    scene->units[field] = largest > 1e-300 ? ldexp(1, ilogb(largest)) : 1;
    self->spans[field] = span;
    range[0] = cr_min(range[0], cylinders[0]);
    range[1] = cr_max(range[1], cylinders[1]);
  }
}

static cr_status prepare_dataset(cr_leaves *leaves, cr_prepared_dataset *dataset,
                                 const cr_source *source, cr_point_order *order, cr_loop progress) {
  if (source->grid) {
    bool added = !dataset->solid_cells;
    for (int kind = CR_GEOMETRIES - 1; kind >= 0 && !added; kind--)
      if (cr_geometries[kind]->add_image)
        CR_TRY(cr_geometries[kind]->add_image(leaves, source, &added, progress.report));
    return CR_OK;
  }
  uint32_t *priorities = NULL;
  cr_status status = cr_point_order_is_needed(source->mesh)
                         ? cr_point_order_add(order, source->mesh, &priorities, progress.report)
                         : CR_OK;
  CR_THEN(status, cr_mesh_prepare(source, priorities, leaves, &dataset->mesh, progress));
  free(priorities);
  return status;
}

static cr_status prepare_geometry(const update *self, cr_loop progress) {
  cr_scene *scene = self->scene;
  cr_point_order order = {0};
  for (size_t i = 0; i < scene->dataset_count; i++) {
    const cr_mesh *mesh = source_of(self, i).mesh;
    if (mesh && cr_point_order_is_needed(mesh))
      cr_point_order_widen(&order, mesh);
  }
  cr_status status = CR_OK;
  scene->can_move = true;
  for (size_t i = 0, done = 0; i < scene->dataset_count && status == CR_OK; i++) {
    const cr_source source = source_of(self, i);
    cr_prepared_dataset *dataset = &scene->datasets[i];
    dataset->first_leaf = scene->leaves.count;
    status = prepare_dataset(&scene->leaves, dataset, &source, &order,
                             share_of(self, &source, progress, &done));
    dataset->leaf_count = scene->leaves.count - dataset->first_leaf;
    scene->can_move &= source.mesh && !dataset->mesh.is_altered;
  }
  cr_numbering_release(&order.places);
  scene->fixed_count = scene->leaves.count;
  for (size_t i = 0; i < scene->fixed_count; i++)
    scene->can_move &= cr_geometries[scene->leaves.at[i].kind]->move &&
                       scene->leaves.at[i].kind == scene->leaves.at->kind;
  return status;
}

static cr_status load_fields(const update *self, cr_loop progress) {
  cr_scene *scene = self->scene;
  cr_leaves_truncate(&scene->leaves, scene->fixed_count);
  for (size_t i = 0, done = 0; i < scene->dataset_count; i++) {
    const cr_source source = source_of(self, i);
    const cr_prepared_dataset *dataset = &scene->datasets[i];
    const cr_loop share = share_of(self, &source, progress, &done);
    if (!dataset->solid_cells)
      continue;
    if (scene->for_looks && scene->has_secondary && !source.channels[CR_SECONDARY])
      return CR_FAIL(self->report, CR_BAD_INPUT,
                     "Either every dataset has both scalars and opacity_scalars, or none does.");
    cr_leaf *image = source.grid ? &scene->leaves.at[dataset->first_leaf] : NULL;
    CR_TRY(image ? cr_geometries[image->kind]->load_image(image, &source, self->report)
                 : cr_mesh_load(&source, &dataset->mesh, &scene->leaves, dataset->first_leaf,
                                dataset->leaf_count, &scene->summary.rough_cells, share));
  }
  return CR_OK;
}

static void summarize(cr_scene *scene) {
  cr_scene_summary *summary = &scene->summary;
  scene->stored_range[0] = INFINITY;
  scene->stored_range[1] = scene->highest_degree = -INFINITY;
  for (size_t i = 0; i < scene->leaves.count; i++) {
    const cr_leaf *leaf = &scene->leaves.at[i];
    summary->bytes += sizeof *leaf + leaf->geometry_bytes + leaf->field_bytes;
    summary->drawn_cells += leaf->present_count;
    if (!leaf->present)
      continue;
    scene->stored_range[0] = cr_min(scene->stored_range[0], leaf->range[0]);
    scene->stored_range[1] = cr_max(scene->stored_range[1], leaf->range[1]);
    scene->highest_degree = cr_max(scene->highest_degree, leaf->degrees[CR_PRIMARY]);
  }
  size_t *counts[] = {&summary->solid_cells, &summary->flat_cells, &summary->drawn_cells,
                      &summary->rough_cells};
  for (size_t i = 0; i < 4; i++) {
    double count = (double)*counts[i];
    cr_comm_combine(scene->comm, &count, 1, CR_SUM);
    *counts[i] = (size_t)count;
  }
  scene->shared = scene->comm != NULL;
  summary->emits = scene->has_secondary && !scene->for_looks;
  memcpy(summary->range, scene->ranges[CR_PRIMARY], sizeof summary->range);
  find_bounds(scene);
  cr_comm_widen(scene->comm, summary->bounds, 3);
  cr_comm_widen(scene->comm, scene->stored_range, 1);
  cr_comm_combine(scene->comm, &scene->highest_degree, 1, CR_LARGEST);
}

// Finds what must be redone, and checks that; ranks agree on the result. Moved points are followed
// on the way.
static cr_status survey(update *self, unsigned *redone) {
  cr_scene *scene = self->scene;
  const cr_communicator *comm = self->input.communicator;
  free(scene->comm);
  scene->comm = NULL;
  if (comm) {
    CR_TRY(CR_ALLOCATE(scene->comm, 1, self->report));
    *scene->comm = *comm;
  }
  if ((self->input.dataset_count && !self->input.datasets && !self->parts) ||
      (self->input.cylinder_count && !self->input.cylinders))
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "The input counts datasets or cylinders that it does not have.");
  if (!(self->input.tolerance >= CR_MIN_TOLERANCE && self->input.tolerance <= 1))
    return CR_FAIL(self->report, CR_BAD_INPUT, "Tolerance must lie between %g and 1, not %g.",
                   CR_MIN_TOLERANCE, self->input.tolerance);
  scene->tolerance = self->input.tolerance;
  const cr_fingerprint old = scene->fingerprint, *now = &scene->fingerprint;
  CR_TRY(take_fingerprint(self, &scene->fingerprint));
  const bool same_cells =
      now->cells == old.cells && scene->dataset_count == self->input.dataset_count;
  *redone = same_cells && now->points == old.points ? 0
            : same_cells && move_points(self)       ? CR_MOVED_POINTS
                                                    : CR_NEW_GEOMETRY;
  if (*redone == CR_NEW_GEOMETRY)
    CR_TRY(check_geometry(self));
  else
    scene->fingerprint.fields = hash_fields(self);
  if (now->fields && now->fields == old.fields)
    return CR_OK;
  *redone |= CR_NEW_FIELDS;
  return survey_fields(self);
}

static cr_status prepare(update *self, unsigned redone) {
  cr_scene *scene = self->scene;
  CR_TRY(share_survey(self));
  choose_units(self);
  const double share = redone & CR_NEW_GEOMETRY ? GEOMETRY_SHARE : 0;
  if (redone & CR_NEW_GEOMETRY) {
    CR_TRY(prepare_geometry(self, (cr_loop){self->report, 0, share}));
    scene->fingerprint.fields = hash_fields(self);
  }
  return load_fields(self, (cr_loop){self->report, share, 1});
}

static cr_status bring_up_to_date(update *self, unsigned *redone) {
  const cr_communicator *comm = self->input.communicator;
  cr_scene *scene = self->scene;
  cr_scene_destroy(scene->regional);
  scene->regional = NULL;
  scene->plane_count = 0;
  CR_TRY(cr_comm_agree(comm, survey(self, redone), self->report));
  if (*redone & CR_NEW_FIELDS) {
    CR_TRY(cr_comm_agree(comm, prepare(self, *redone), self->report));
    summarize(scene);
  }
  if (scene->summary.drawn_cells &&
      cr_bounds_diagonal(scene->summary.bounds) < 1 / CR_MAX_COORDINATE)
    return CR_FAIL(self->report, CR_BAD_INPUT, "The data is smaller than the limit of %g.",
                   1 / CR_MAX_COORDINATE);
  return CR_OK;
}

// `status` is that of reading the input.
static cr_status run(update *self, cr_status status, cr_scene **scene, unsigned *redone) {
  unsigned changes = 0;
  CR_THEN(status,
          cr_comm_agree(self->input.communicator,
                        *scene ? CR_OK : CR_ALLOCATE(*scene, 1, self->report), self->report));
  self->scene = *scene;
  CR_THEN(status, bring_up_to_date(self, &changes));
  if (status != CR_OK) {
    cr_scene_destroy(*scene);
    *scene = NULL;
  }
  if (redone)
    *redone = changes;
  return status;
}

static cr_status read_input(update *self, const cr_scene_input *input, cr_communicator *comm) {
  CR_TRY(CR_READ_SIZED(self->input, input, cr_scene_input, self->report));
  if (!self->input.communicator)
    return CR_OK;
  CR_TRY(cr_comm_read(comm, self->input.communicator, self->report));
  self->input.communicator = comm;
  return CR_OK;
}

cr_status cr_scene_update(cr_scene **scene, const cr_scene_input *input, unsigned *redone,
                          cr_report *report) {
  update self = {.report = report};
  cr_communicator comm;
  return run(&self, read_input(&self, input, &comm), scene, redone);
}

cr_status cr_scene_create(cr_scene **scene, const cr_part *parts, size_t part_count,
                          double tolerance, cr_report *report) {
  update self = { *scene = NULL,
                  {.dataset_count = part_count, .tolerance = tolerance},
                  parts,
                  report};
  return run(&self, CR_OK, scene, NULL);
}

bool cr_scene_follow(cr_scene *scene, const cr_part *parts, size_t part_count) {
  const update self = {scene, {.dataset_count = part_count, .tolerance = scene->tolerance}, parts};
  const bool moved = move_points(&self);
  scene->fingerprint.points = moved ? 0 : scene->fingerprint.points;
  return moved;
}

bool cr_scene_move(cr_scene *scene, const cr_part *parts, size_t part_count) {
  const update self = {scene, {.dataset_count = part_count, .tolerance = scene->tolerance}, parts};
  cr_fingerprint now;
  return scene->fingerprint.fields && part_count == scene->dataset_count &&
         take_fingerprint(&self, &now) == CR_OK && now.cells == scene->fingerprint.cells &&
         hash_fields(&self) == scene->fingerprint.fields &&
         cr_scene_follow(scene, parts, part_count);
}

void cr_scene_destroy(cr_scene *scene) {
  if (!scene)
    return;
  release_geometry(scene);
  cr_scene_release_cylinders(scene);
  cr_scene_destroy(scene->regional);
  CR_FREE(scene->comm, scene);
}

cr_scene_summary cr_scene_summarize(const cr_scene *scene) {
  return scene->summary;
}
