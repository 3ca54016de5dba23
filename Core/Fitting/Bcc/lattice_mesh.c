#include "Fitting/Bcc/lattice_mesh.h"

#include "Common/arrays.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Images/lattice.h"

enum { BYTES_A_STEP = CR_STEP_TETRAHEDRA * 64 };

// Samples are numbered as the corners, and then as the centres.
typedef struct {
  const cr_grid *grid;
  cr_field corners, centres;
  size_t corner_count;
  const double *range;
  cr_hidden absent, foreign;
  int64_t *new_ids; // plus one
} mesher;

static double value_of(const mesher *self, size_t sample) {
  return sample < self->corner_count ? cr_field_get(&self->corners, sample, 0)
                                     : cr_field_get(&self->centres, sample - self->corner_count, 0);
}

static size_t corner_at(const cr_grid *grid, const int place[3]) {
  return ((size_t)(place[2] / 2) * (size_t)grid->size[1] + place[1] / 2) * (size_t)grid->size[0] +
         place[0] / 2;
}

// On a face with one cube, two tetrahedra stand for the halves of four.
static bool find_samples(const mesher *self, size_t number, int places[4][3], size_t samples[4]) {
  const int edge = (int)(number % CR_STEP_TETRAHEDRA), axis = edge / 4;
  cr_lattice_tetrahedron(self->grid, number / CR_STEP_TETRAHEDRA, edge, places);
  int missing = 0;
  for (int v = 0; v < 4; v++) {
    const ptrdiff_t cube = v < 2 ? cr_lattice_cube(self->grid, places[v]) : -1;
    const bool is_centre = cube >= 0 && !cr_is_hidden(self->absent, (size_t)cube);
    if (v < 2 && !is_centre) {
      if (missing++ || edge % 2)
        return false;
      for (int k = 0; k < 3; k++)
        places[v][k] = k == axis ? places[2][k] : 2 * places[v][k] - places[2][k];
    }
    samples[v] = is_centre ? self->corner_count + (size_t)cube : corner_at(self->grid, places[v]);
  }
  const size_t owner = samples[samples[1] >= self->corner_count] - self->corner_count;
  if (cr_is_hidden(self->foreign, owner))
    return false;
  bool reaches[2] = {false, false};
  for (int v = 0; v < 4; v++) {
    reaches[0] |= value_of(self, samples[v]) >= self->range[0];
    reaches[1] |= value_of(self, samples[v]) <= self->range[1];
  }
  return reaches[0] && reaches[1];
}

static cr_status fill(const mesher *self, cr_cells *mesh, cr_report *report) {
  const size_t limit = self->corner_count * CR_STEP_TETRAHEDRA;
  cr_loop loop = {report, 0, 0.5, 2 * limit};
  size_t samples[4];
  int places[4][3];
  for (size_t number = 0; number < limit && cr_loop_continues(&loop, number); number++)
    if (find_samples(self, number, places, samples)) {
      mesh->cell_count++;
      for (int v = 0; v < 4; v++)
        if (!self->new_ids[samples[v]])
          self->new_ids[samples[v]] = (int64_t)++mesh->point_count;
    }
  CR_TRY(cr_loop_status(&loop));
  CR_TRY(cr_memory_check((double)mesh->cell_count / CR_STEP_TETRAHEDRA * BYTES_A_STEP,
                         "The lattice's tetrahedra", "Narrow ValueRange.", report));
  CR_TRY(cr_cells_allocate(mesh, report));
  const double(*steps)[3] = self->grid->steps;
  const int mirror = cr_tetrahedron_volume((const double[3]){0}, steps[0], steps[1], steps[2]) < 0;
  int64_t *next = mesh->connectivity;
  for (size_t number = 0; number < limit && cr_loop_continues(&loop, limit + number); number++)
    for (int v = 0, kept = find_samples(self, number, places, samples); v < 4 && kept; v++) {
      const int corner = v < 2 ? v ^ mirror : v, *place = places[corner];
      const int64_t id = *next++ = self->new_ids[samples[corner]] - 1;
      cr_grid_point(self->grid, (const double[3]){place[0] / 2.0, place[1] / 2.0, place[2] / 2.0},
                    mesh->points + 3 * id);
      mesh->values[id] = value_of(self, samples[corner]);
    }
  return cr_loop_status(&loop);
}

cr_status cr_lattice_mesh_build(const cr_part *lattice, const double range[2], uint8_t foreign_flag,
                                cr_cells *mesh, cr_report *report) {
  const cr_hidden hidden = lattice->grid->hidden_cells;
  mesher self = {lattice->grid,
                 lattice->attenuation,
                 cr_field_of_centres(&lattice->attenuation),
                 cr_grid_point_count(lattice->grid),
                 range,
                 {hidden.flags, hidden.mask & ~foreign_flag},
                 {hidden.flags, foreign_flag}};
  CR_TRY(CR_ALLOCATE(self.new_ids, self.corner_count + cr_grid_cell_count(self.grid), report));
  const cr_status status = fill(&self, mesh, report);
  free(self.new_ids);
  return status;
}
