#include "Scene/prepared.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/mesh_leaves.h"
#include "Scene/Cells/point_order.h"
#include "Scene/Images/lattice.h"
#include "Scene/Images/voxels.h"
#include "Scene/mapped.h"
#include "cellray/mesh.h"

static const cr_field *part_field(const cr_part *part, int field) {
  return field == CR_EMISSION ? &part->emission : &part->attenuation;
}

static int part_channels(const cr_part *part, int field) {
  const bool absent = field == CR_EMISSION && !part->emission.values.data;
  return absent ? 0 : cr_field_bands(part_field(part, field));
}

static size_t part_cells(const cr_part *part) {
  return part->mesh ? part->mesh->cell_count : cr_grid_cell_count(part->grid);
}

static cr_status check_geometry(const cr_part *part, size_t *solid_cells, cr_report *report) {
  if (!part->mesh == !part->grid)
    return CR_FAIL(report, CR_BAD_INPUT, "A part must be either a mesh or a grid.");
  if (part->grid) {
    *solid_cells = cr_grid_is_solid(part->grid) ? cr_grid_cell_count(part->grid) : 0;
    return *solid_cells ? cr_grid_check(part->grid, report) : CR_OK;
  }
  CR_TRY(cr_mesh_check(part->mesh, report));
  *solid_cells = 0;
  for (size_t cell = 0; cell < part->mesh->cell_count; cell++)
    // VTK gives a blanked cell the empty type.
    *solid_cells += cr_is_hidden(part->mesh->hidden_cells, cell) || cr_mesh_shows(part->mesh, cell);
  return CR_OK;
}

static cr_status survey_field(cr_scene *scene, const cr_part *part, int field, cr_report *report) {
  const cr_field *values = part_field(part, field);
  const size_t points = part->mesh ? part->mesh->points.tuples : cr_grid_point_count(part->grid);
  CR_TRY(cr_field_check(values, points, part_cells(part), report));
  if (part->mesh && values->location == CR_BERNSTEIN)
    CR_TRY(cr_mesh_check_uncut(part->mesh, report));
  const int channels = part_channels(part, field), bands = scene->summary.bands;
  if (channels > 1 && bands > 1 && channels != bands)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "One array has %d components and another %d, so their bands do not match.",
                   bands, channels);
  if (channels > bands)
    scene->summary.bands = channels;
  if (channels)
    cr_field_add_range(values, scene->ranges[field]);
  scene->summary.emits |= channels && field == CR_EMISSION;
  return CR_OK;
}

// Checks every part before the work starts, and finds what the parts must agree on.
static cr_status survey(cr_scene *scene, const cr_part *parts, size_t count, cr_report *report) {
  for (int field = 0; field < CR_FIELDS; field++) {
    scene->ranges[field][0] = INFINITY;
    scene->ranges[field][1] = -INFINITY;
  }
  scene->summary.bands = 1;
  for (size_t i = 0; i < count; i++) {
    size_t solid_cells;
    CR_TRY(check_geometry(&parts[i], &solid_cells, report));
    scene->summary.solid_cells += solid_cells;
    scene->summary.flat_cells += part_cells(&parts[i]) - solid_cells;
    for (int field = 0; field < CR_FIELDS && solid_cells; field++)
      CR_TRY(survey_field(scene, &parts[i], field, report));
  }
  return CR_OK;
}

static cr_status share_survey(cr_scene *scene, const cr_communicator *comm, cr_report *report) {
  cr_scene_summary *summary = &scene->summary;
  double largest[2] = {summary->bands, summary->emits};
  cr_comm_combine(comm, largest, 2, CR_LARGEST);
  cr_comm_widen(comm, scene->ranges[0], 1);
  cr_comm_widen(comm, scene->ranges[1], 1);
  const int bands = summary->bands;
  summary->bands = (int)largest[0];
  summary->emits = largest[1] != 0;
  return bands > 1 && bands != summary->bands
             ? CR_FAIL(report, CR_BAD_INPUT, "The array has %d components, and %d on another rank.",
                       bands, summary->bands)
             : CR_OK;
}

static void choose_units(cr_scene *scene) {
  for (int field = 0; field < CR_FIELDS; field++) {
    double *range = scene->ranges[field];
    if (range[0] > range[1])
      range[0] = range[1] = 0;
    const double middle = range[0] / 2 + range[1] / 2;
    // A still narrower range is only rounding.
    const double width = range[1] - range[0];
    if (scene->mapped && width < fabs(middle) / 2 && width > 1e-12 * fabs(middle))
      scene->offsets[field] = middle;
    const double largest =
        cr_max(scene->offsets[field] - range[0], range[1] - scene->offsets[field]);
    scene->units[field] = largest > 1e-300 ? ldexp(1, ilogb(largest)) : 1;
  }
}

static cr_status add_part(cr_scene *scene, const cr_part *part, double tolerance,
                          const cr_basis *bases, cr_point_order *order, cr_loop progress) {
  cr_matter matter = {.tolerance = tolerance, .mapped = scene->mapped};
  for (int field = 0; field < CR_FIELDS; field++) {
    matter.fields[field] = *part_field(part, field);
    matter.channels[field] = part_channels(part, field);
    matter.units[field] = scene->units[field];
    matter.offsets[field] = scene->offsets[field];
    matter.ranges[field] = scene->ranges[field][1] - scene->ranges[field][0];
  }
  if (part->grid && !cr_grid_is_solid(part->grid))
    return CR_OK;
  if (part->grid)
    return part->attenuation.centres.data || part->emission.centres.data
               ? cr_lattice_add(&scene->leaves, part->grid, &matter, part->reconstruction,
                                progress.report)
               : cr_voxels_add(&scene->leaves, part->grid, &matter, progress.report);
  uint32_t *priorities = NULL;
  cr_status status = cr_point_order_is_needed(part->mesh)
                         ? cr_point_order_add(order, part->mesh, &priorities, progress.report)
                         : CR_OK;
  cr_source source;
  cr_source_init(&source, part->mesh, &matter, bases, priorities);
  if (status == CR_OK)
    status = cr_mesh_lower(&source, &scene->leaves, progress);
  free(priorities);
  return status;
}

void cr_scene_find_bounds(cr_scene *scene) {
  cr_bounds_clear(scene->summary.bounds);
  for (size_t i = 0; i < scene->leaves.count; i++)
    cr_bounds_merge(scene->summary.bounds, scene->leaves.at[i].bounds);
}

static cr_status fill(cr_scene *scene, const cr_part *parts, size_t count, double tolerance,
                      cr_point_order *order, cr_report *report) {
  choose_units(scene);
  cr_basis bases[CR_MAX_DEGREE + 1];
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++)
    cr_basis_init(&bases[degree], degree);

  for (size_t i = 0; i < count; i++)
    if (parts[i].mesh && cr_point_order_is_needed(parts[i].mesh))
      cr_point_order_widen(order, parts[i].mesh);

  cr_scene_summary *summary = &scene->summary;
  const double all_cells = (double)(summary->solid_cells + summary->flat_cells) + 1;
  double done = 0;
  for (size_t i = 0; i < count; i++) {
    const double share = (double)part_cells(&parts[i]) / all_cells;
    const size_t first = scene->leaves.count;
    CR_TRY(add_part(scene, &parts[i], tolerance, bases, order,
                    (cr_loop){.report = report, .from = done, .to = done + share}));
    for (size_t leaf = first; leaf < scene->leaves.count; leaf++)
      scene->leaves.at[leaf].part = (uint32_t)i;
    done += share;
  }
  scene->fingerprint = scene->leaves.lost_cells ? 0 : cr_parts_fingerprint(parts, count);
  return CR_OK;
}

static void summarize(cr_scene *scene, const cr_communicator *comm) {
  cr_scene_summary *summary = &scene->summary;
  double counts[4] = {(double)summary->solid_cells, (double)summary->flat_cells,
                      (double)scene->leaves.cells, (double)scene->leaves.rough_cells};
  cr_comm_combine(comm, counts, 4, CR_SUM);
  summary->solid_cells = (size_t)counts[0];
  summary->flat_cells = (size_t)counts[1];
  summary->drawn_cells = (size_t)counts[2];
  summary->rough_cells = (size_t)counts[3];
  summary->range[0] = scene->ranges[CR_ATTENUATION][0];
  summary->range[1] = scene->ranges[CR_ATTENUATION][1];
  summary->bytes = scene->leaves.bytes;
  cr_scene_find_bounds(scene);
  cr_comm_widen(comm, summary->bounds, 3);
  scene->stored_range[0] = scene->degrees[0] = INFINITY;
  scene->stored_range[1] = scene->degrees[1] = -INFINITY;
  for (size_t i = 0; i < scene->leaves.count; i++)
    for (int end = 0; end < 2; end++) {
      const cr_leaf *leaf = &scene->leaves.at[i];
      double (*const outer)(double, double) = end ? cr_max : cr_min;
      scene->stored_range[end] = outer(scene->stored_range[end], leaf->range[end]);
      scene->degrees[end] = outer(scene->degrees[end], leaf->degrees[CR_ATTENUATION]);
    }
  cr_comm_widen(comm, scene->stored_range, 1);
  cr_comm_widen(comm, scene->degrees, 1);
  scene->shared = comm != NULL;
  scene->fingerprint = comm ? 0 : scene->fingerprint;
}

static cr_status build(cr_scene *scene, const cr_part *parts, size_t count, double tolerance,
                       const cr_communicator *comm, cr_report *report) {
  if (!(tolerance >= CR_MIN_TOLERANCE && tolerance <= 1))
    return CR_FAIL(report, CR_BAD_INPUT, "Tolerance must lie between %g and 1, not %g.",
                   CR_MIN_TOLERANCE, tolerance);
  CR_TRY(cr_comm_agree(comm, survey(scene, parts, count, report), report));
  cr_point_order order = {0};
  cr_status status = share_survey(scene, comm, report);
  if (status == CR_OK)
    status = fill(scene, parts, count, tolerance, &order, report);
  cr_numbering_release(&order.places);
  CR_TRY(cr_comm_agree(comm, status, report));
  summarize(scene, comm);
  if (scene->summary.drawn_cells &&
      cr_bounds_diagonal(scene->summary.bounds) < 1 / CR_MAX_COORDINATE)
    return CR_FAIL(report, CR_BAD_INPUT, "The data is smaller than the limit of %g.",
                   1 / CR_MAX_COORDINATE);
  return CR_OK;
}

cr_status cr_scene_create_shared(cr_scene **scene, const cr_part *parts, size_t part_count,
                                 double tolerance, bool mapped, const cr_communicator *comm,
                                 cr_report *report) {
  *scene = NULL;
  cr_status status = cr_comm_agree(comm, CR_ALLOCATE(*scene, 1, report), report);
  if (status == CR_OK) {
    (*scene)->mapped = mapped;
    status = build(*scene, parts, part_count, tolerance, comm, report);
  }
  if (status != CR_OK) {
    cr_scene_destroy(*scene);
    *scene = NULL;
  }
  return status;
}

cr_status cr_scene_create(cr_scene **scene, const cr_part *parts, size_t part_count,
                          double tolerance, cr_report *report) {
  return cr_scene_create_shared(scene, parts, part_count, tolerance, false, NULL, report);
}

cr_status cr_scene_create_mapped(cr_scene **scene, const cr_part *parts, size_t part_count,
                                 double tolerance, cr_report *report) {
  return cr_scene_create_shared(scene, parts, part_count, tolerance, true, NULL, report);
}

void cr_scene_destroy(cr_scene *scene) {
  if (!scene)
    return;
  cr_leaves_release(&scene->leaves);
  cr_scene_release_bodies(scene);
  free(scene);
}

cr_scene_summary cr_scene_summarize(const cr_scene *scene) {
  return scene->summary;
}
