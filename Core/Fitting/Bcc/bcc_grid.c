// Cuts a mesh from a BCC lattice: either one that is laid over the volume here, or the given one
// whose samples the volume was made of.
#include "cellray/bcc_grid.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/Bcc/bcc_boundary.h"
#include "Fitting/Bcc/bcc_tetrahedra.h"
#include "Scene/Images/lattice.h"

// What has been seen of the volume in a tetrahedron.
enum { SEEN = 1, REACHES_LOW = 2, REACHES_HIGH = 4, KEPT = SEEN | REACHES_LOW | REACHES_HIGH };
enum { CUBE_TETRAHEDRA = 12, TETRAHEDRON_BYTES = 64 }; // the bytes with VTK's offsets and types

typedef struct {
  const cr_bcc_options *options;
  cr_report *report;
  cr_interval_volume region;
  int64_t *new_ids; // for each point of the lattice: its id in the mesh, plus one
  // Of a new lattice.
  cr_bcc_cubes lattice;
  uint8_t *point_marks, *marks;
  const double *box; // optional
  // Of a given one, whose samples are numbered as the corners, and then as the centres.
  const cr_grid *given;
  cr_field corners, centres;
  size_t corner_count;
} builder;

static double sample_value(const builder *self, size_t sample) {
  return sample < self->corner_count ? cr_field_get(&self->corners, sample, 0)
                                     : cr_field_get(&self->centres, sample - self->corner_count, 0);
}

static void sample_point(const builder *self, size_t sample, double point[3]) {
  const int centred = sample >= self->corner_count;
  size_t rest = centred ? sample - self->corner_count : sample;
  double index[3];
  for (int k = 0; k < 3; rest /= (size_t)(self->given->size[k++] - centred))
    index[k] = (double)(rest % (size_t)(self->given->size[k] - centred)) + centred / 2.0;
  cr_grid_point(self->given, index, point);
}

// False for a tetrahedron of the given lattice that is not kept. The mesh has no point but the
// samples, so on a face with one cube, two tetrahedra stand for the halves of four.
static bool find_samples(const builder *self, size_t number, size_t samples[4]) {
  const cr_grid *grid = self->given;
  const cr_hidden foreign = {grid->hidden_cells.flags, self->options->foreign_flag};
  const cr_hidden absent = {foreign.flags, grid->hidden_cells.mask & ~foreign.mask};
  const int edge = (int)(number % CUBE_TETRAHEDRA), axis = edge / 4;
  int places[4][3], missing = 0; // in half edges
  cr_lattice_tetrahedron(grid, number / CUBE_TETRAHEDRA, edge, places);
  for (int v = 0; v < 4; v++) {
    int *at = places[v];
    const ptrdiff_t cube = v < 2 ? cr_lattice_cube(grid, at) : -1;
    const bool is_centre = cube >= 0 && !cr_is_hidden(absent, (size_t)cube);
    if (v < 2 && !is_centre) {
      if (missing++ || edge % 2)
        return false;
      for (int k = 0; k < 3; k++)
        at[k] = k == axis ? places[2][k] : 2 * at[k] - places[2][k];
    }
    const size_t row = (size_t)(at[2] / 2) * (size_t)grid->size[1] + at[1] / 2;
    samples[v] = is_centre ? self->corner_count + (size_t)cube : row * grid->size[0] + at[0] / 2;
  }
  // One that lies in two cubes belongs to the upper.
  if (cr_is_hidden(foreign, samples[samples[1] >= self->corner_count] - self->corner_count))
    return false;
  bool reaches[2] = {false, false};
  for (int v = 0; v < 4; v++) {
    reaches[0] |= sample_value(self, samples[v]) >= self->options->range[0];
    reaches[1] |= sample_value(self, samples[v]) <= self->options->range[1];
  }
  return reaches[0] && reaches[1];
}

// To the cubes round the box, along one axis.
static void crop(builder *self, size_t axis, double *cubes) {
  const double edge = self->lattice.edge, origin = self->lattice.origin[axis];
  const double first = cr_clamp(floor((self->box[2 * axis] - origin) / edge) - 1, 0, *cubes - 1);
  *cubes = cr_clamp(ceil((self->box[2 * axis + 1] - origin) / edge) + 1, first + 1, *cubes) - first;
  self->lattice.origin[axis] += first * edge;
}

// The shift keeps rounding from deciding about a middle that lies on a side.
static bool is_in_box(const builder *self, const size_t ids[4]) {
  double middle[3] = {0}, corner[3];
  for (int v = 0; v < 4 && self->box; v++) {
    cr_bcc_point(&self->lattice, ids[v], corner);
    cr_add_scaled(middle, 0.25, corner, middle);
  }
  bool inside = true;
  for (size_t k = 0; k < 3 && self->box; k++) {
    const double place = middle[k] + 0.0123456789 * self->lattice.edge;
    inside &= place >= self->box[2 * k] && place < self->box[2 * k + 1];
  }
  return inside;
}

static cr_status lay_out(builder *self, double edge) {
  const double *bounds = self->region.locator.scene->summary.bounds;
  const double sides[3] = {bounds[1] - bounds[0], bounds[3] - bounds[2], bounds[5] - bounds[4]};
  const double diagonal = cr_bounds_diagonal(bounds);
  if (!(edge >= 0 && edge <= 1e6 * diagonal))
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "CellSize must be positive, and below a million times the data's size: %g is "
                   "not.",
                   edge);
  self->lattice.edge = edge > 0 ? edge : diagonal / CR_DEFAULT_CUBES;
  double cubes[3], total = 1;
  for (size_t k = 0; k < 3; k++) {
    cubes[k] = cr_max(ceil(sides[k] / self->lattice.edge - 1e-9), 1);
    self->lattice.origin[k] = bounds[2 * k] - (cubes[k] * self->lattice.edge - sides[k]) / 2;
    if (self->box)
      crop(self, k, &cubes[k]);
    total *= cubes[k] + 2;
  }
  CR_TRY(cr_memory_check(total * CUBE_TETRAHEDRA * TETRAHEDRON_BYTES, "A lattice of this CellSize",
                         "Choose a larger CellSize.", self->report));
  for (size_t k = 0; k < 3; k++)
    self->lattice.cubes[k] = (size_t)cubes[k];
  return CR_OK;
}

static uint8_t mark_of(const cr_interval_volume *region, double value) {
  return isnan(value) ? 0
                      : SEEN | (value >= region->range[0] ? REACHES_LOW : 0) |
                            (value <= region->range[1] ? REACHES_HIGH : 0);
}

// A point just outside the data's bounds stands for the nearest one on them.
static uint8_t mark_at(const builder *self, double point[3], cr_sampler *hint) {
  const double *bounds = self->region.locator.scene->summary.bounds;
  for (size_t k = 0; k < 3; k++)
    point[k] = cr_clamp(point[k], bounds[2 * k], bounds[2 * k + 1]);
  return mark_of(&self->region, cr_locator_sample(&self->region.locator, point, hint));
}

// Thin features slip between the lattice's points, but not between the data's own.
static void mark_data_point(void *context, const double point[3], double value) {
  builder *self = context;
  for (size_t k = 0; k < 3 && self->box; k++)
    if (point[k] < self->box[2 * k] - self->lattice.edge ||
        point[k] > self->box[2 * k + 1] + self->lattice.edge)
      return;
  self->marks[cr_bcc_locate(&self->lattice, point)] |= mark_of(&self->region, value);
}

// The data's rim may pass through a tetrahedron without holding any of its corners.
static uint8_t mark_inside(const builder *self, const size_t ids[4]) {
  double corners[4][3];
  for (int v = 0; v < 4; v++)
    cr_bcc_point(&self->lattice, ids[v], corners[v]);
  cr_sampler hint = {0};
  uint8_t mark = 0;
  for (int subset = 1; subset < 16; subset++) {
    double point[3] = {0};
    const int count = __builtin_popcount((unsigned)subset);
    for (int v = 0; v < 4; v++)
      cr_add_scaled(point, (double)(subset >> v & 1) / count, corners[v], point);
    if (count > 1)
      mark |= mark_at(self, point, &hint);
  }
  return mark;
}

static cr_status mark_tetrahedra(builder *self) {
  cr_loop points = {self->report, 0, 0.1, cr_bcc_point_count(&self->lattice)};
#pragma omp parallel for schedule(dynamic, 1024)
  for (size_t id = 0; id < points.total; id++) {
    if (!cr_loop_continues(&points, id))
      continue;
    double point[3];
    cr_bcc_point(&self->lattice, id, point);
    self->point_marks[id] = mark_at(self, point, &(cr_sampler){0});
  }
  CR_TRY(cr_loop_status(&points));
  cr_locator_visit(&self->region.locator, mark_data_point, self);
  cr_loop loop = {self->report, 0.3, 0.45, cr_bcc_tetrahedron_limit(&self->lattice)};
#pragma omp parallel for schedule(dynamic, 1024)
  for (size_t number = 0; number < loop.total; number++) {
    size_t ids[4];
    if (!cr_loop_continues(&loop, number) || !cr_bcc_tetrahedron(&self->lattice, number, ids))
      continue;
    uint8_t mark = self->marks[number];
    for (int v = 0; v < 4; v++)
      mark |= self->point_marks[ids[v]];
    self->marks[number] = !is_in_box(self, ids) ? 0 : mark ? mark : mark_inside(self, ids);
  }
  return cr_loop_status(&loop);
}

static bool is_kept(const builder *self, size_t number, size_t ids[4]) {
  return self->given
             ? find_samples(self, number, ids)
             : self->marks[number] == KEPT && cr_bcc_tetrahedron(&self->lattice, number, ids);
}

// The lattice's points and tetrahedra are numbered below `points` and `limit`.
static cr_status collect(builder *self, size_t points, size_t limit, cr_cells *grid) {
  CR_TRY(CR_ALLOCATE(self->new_ids, points, self->report));
  cr_loop loop = {self->report, self->given ? 0 : 0.45, 0.5, 2 * limit};
  size_t ids[4];
  for (size_t number = 0; number < limit && (number % 1024 || cr_loop_continues(&loop, number));
       number++)
    if (is_kept(self, number, ids)) {
      grid->cell_count++;
      for (int v = 0; v < 4; v++)
        if (!self->new_ids[ids[v]])
          self->new_ids[ids[v]] = (int64_t)++grid->point_count;
    }
  CR_TRY(cr_loop_status(&loop));
  CR_TRY(cr_memory_check((double)grid->cell_count * TETRAHEDRON_BYTES, "The lattice's tetrahedra",
                         "Narrow ValueRange.", self->report));
  CR_TRY(cr_cells_allocate(grid, self->report));
  const double(*steps)[3] = self->given ? self->given->steps : NULL;
  const int mirror =
      steps && cr_tetrahedron_volume((double[3]){0}, steps[0], steps[1], steps[2]) < 0;
  int64_t *next = grid->connectivity;
  for (size_t number = 0;
       number < limit && (number % 1024 || cr_loop_continues(&loop, limit + number)); number++)
    for (int v = 0, kept = is_kept(self, number, ids); v < 4 && kept; v++)
      *next++ = self->new_ids[ids[v < 2 ? v ^ mirror : v]] - 1;
  for (size_t id = 0; id < points; id++) {
    const int64_t new_id = self->new_ids[id] - 1;
    if (new_id >= 0 && self->given) {
      sample_point(self, id, grid->points + 3 * new_id);
      grid->values[new_id] = sample_value(self, id);
    } else if (new_id >= 0) {
      cr_bcc_point(&self->lattice, id, grid->points + 3 * new_id);
    }
  }
  return cr_loop_status(&loop);
}

static cr_status lay_lattice(builder *self, cr_cells *grid) {
  CR_TRY(lay_out(self, self->options->cell_size));
  const size_t points = cr_bcc_point_count(&self->lattice);
  const size_t limit = cr_bcc_tetrahedron_limit(&self->lattice);
  CR_TRY(CR_ALLOCATE(self->point_marks, points, self->report));
  CR_TRY(CR_ALLOCATE(self->marks, limit, self->report));
  CR_TRY(mark_tetrahedra(self));
  return collect(self, points, limit, grid);
}

static cr_status take_lattice(builder *self, const cr_part *lattice, cr_cells *grid) {
  if (!lattice->grid || !lattice->attenuation.centres.data)
    return CR_FAIL(self->report, CR_BAD_INPUT, "The lattice must be a grid with centres.");
  const double(*steps)[3] = lattice->grid->steps;
  self->lattice.edge = cr_min(cr_min(cr_norm(steps[0]), cr_norm(steps[1])), cr_norm(steps[2]));
  self->given = lattice->grid;
  self->corners = lattice->attenuation;
  self->centres = cr_field_of_centres(&lattice->attenuation);
  self->corner_count = cr_grid_point_count(self->given);
  return collect(self, self->corner_count + cr_grid_cell_count(self->given),
                 self->corner_count * CUBE_TETRAHEDRA, grid);
}

static cr_status build(builder *self, const cr_scene *volume, const cr_bcc_options *options,
                       cr_cells *grid) {
  if (!(options->range[0] <= options->range[1]))
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "ValueRange [%g, %g] must run from a low value to a high one.",
                   options->range[0], options->range[1]);
  // The volume is held in floats, so a bound that equals one of its values may have moved.
  self->region.range[0] = options->range[0] - 1e-7 * fabs(options->range[0]);
  self->region.range[1] = options->range[1] + 1e-7 * fabs(options->range[1]);
  CR_TRY(cr_locator_init(&self->region.locator, volume, self->report));
  CR_TRY(options->lattice ? take_lattice(self, options->lattice, grid) : lay_lattice(self, grid));
  if (!grid->cell_count && self->box)
    return CR_OK;
  if (!grid->cell_count) {
    const double *range = volume->ranges[CR_ATTENUATION];
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "No cell touches ValueRange [%g, %g]: the data's values run from %g to %g.",
                   options->range[0], options->range[1], range[0], range[1]);
  }
  if (options->fit_boundary)
    CR_TRY(cr_boundary_fit(grid, &self->region, self->lattice.edge,
                           (cr_loop){self->report, 0.5, 0.95}));
  else if (options->lattice)
    return CR_OK;
  cr_loop loop = {self->report, options->fit_boundary ? 0.95 : 0.5, 1, grid->point_count};
#pragma omp parallel for schedule(dynamic, 1024)
  for (size_t id = 0; id < grid->point_count; id++)
    if (cr_loop_continues(&loop, id))
      grid->values[id] =
          cr_locator_sample_nearest(&self->region.locator, grid->points + 3 * id, &(cr_sampler){0});
  return cr_loop_status(&loop);
}

cr_status cr_bcc_grid_build(const cr_scene *volume, const cr_bcc_options *options, cr_cells *grid,
                            cr_report *report) {
  *grid = (cr_cells){.cell_size = 4};
  builder self = {options, report, .box = options->box};
  const cr_status status = build(&self, volume, options, grid);
  if (status != CR_OK)
    cr_cells_release(grid);
  cr_locator_release(&self.region.locator);
  CR_FREE(self.point_marks, self.marks, self.new_ids);
  return status;
}
