#include "CellProjection/projections.h"

#include "Common/vector.h"
#include "Scene/Cells/hexahedra.h"
#include "Scene/Images/lattice.h"

// Of a hexahedron's values: the share that may be far from linear, for one step to cross it.
#define MOST_BEND 0.15F

static cr_frame tetrahedron_frame(const cr_leaf *leaf, const double (*corners)[3]) {
  (void)leaf;
  cr_frame frame = {{corners[0][0], corners[0][1], corners[0][2]}};
  for (int k = 0; k < 3; k++)
    cr_subtract(corners[k + 1], corners[0], frame.axes[k]);
  return frame;
}

static bool tetrahedron_is_linear(const cr_leaf *leaf, int cell) {
  (void)cell;
  return leaf->degrees[CR_PRIMARY] <= 1;
}

static cr_frame hexahedron_frame(const cr_leaf *leaf, const double (*corners)[3]) {
  (void)leaf;
  return cr_hexahedron_find_frame(corners);
}

static bool hexahedron_is_nearly_linear(const cr_leaf *leaf, int cell) {
  const float *t = cr_leaf_terms(leaf, CR_PRIMARY, cell);
  return leaf->degrees[CR_PRIMARY] == 0 ||
         fabsf(t[3]) + fabsf(t[5]) + fabsf(t[6]) + 2 * fabsf(t[7]) <=
             MOST_BEND * (leaf->highs[cell] - leaf->lows[cell]);
}

static cr_frame image_frame(const cr_leaf *leaf, const double (*corners)[3]) {
  cr_frame frame = {{corners[0][0], corners[0][1], corners[0][2]}};
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < 3; i++)
      frame.axes[k][i] = (corners[1 << k][i] - corners[0][i]) /
                         (((const cr_image *)leaf->geometry)->grid.size[k] - 1);
  return frame;
}

// Where one of its two cubes is missing, a tetrahedron ends at their face.
static bool find_tetrahedron(const cr_leaf *image, size_t number, cr_grid_corners *found) {
  const cr_image *lattice = image->geometry;
  found->count = 4;
  const int axis = (int)(number % CR_STEP_TETRAHEDRA) / 4;
  cr_lattice_tetrahedron(&lattice->grid, number / CR_STEP_TETRAHEDRA,
                         (int)(number % CR_STEP_TETRAHEDRA), found->places);
  bool present[2];
  for (int v = 0; v < 2; v++) {
    const ptrdiff_t cube = cr_lattice_cube(&lattice->grid, found->places[v]);
    present[v] = cube >= 0 && (!image->presence || image->presence[cube] != 0);
  }
  for (int v = 0; v < 4; v++)
    found->samples[v][0] = found->samples[v][1] =
        (size_t)cr_lattice_index(lattice, found->places[v]);
  for (int v = 0; v < 2; v++)
    if (!present[v]) {
      found->samples[v][1] = found->samples[!v][0];
      found->places[v][axis] += v ? -1 : 1;
    }
  return present[0] || present[1];
}

// Its corners are right-handed in the data's space.
static bool find_voxel(const cr_leaf *image, size_t number, cr_grid_corners *found) {
  const cr_grid *grid = &((const cr_image *)image->geometry)->grid;
  const int mirror = cr_tetrahedron_volume((const double[3]){0}, grid->steps[0], grid->steps[1],
                                           grid->steps[2]) < 0;
  found->count = 8;
  for (int v = 0; v < 8; v++)
    found->samples[v][0] = number;
  for (size_t k = 0, stride = 1; k < 3; stride *= (size_t)grid->size[k++]) {
    const int first = (int)(number / stride % (size_t)grid->size[k]);
    if (first == grid->size[k] - 1)
      return false;
    for (int v = 0; v < 8; v++) {
      const int far = (v ^ mirror) >> k & 1;
      found->places[v][k] = 2 * (first + far);
      found->samples[v][1] = found->samples[v][0] += (size_t)far * stride;
    }
  }
  return !image->presence || image->presence[number] != 0;
}

static const char *find_lattice_obstacle(const cr_scene *scene, const cr_leaf *leaf) {
  if (((const cr_image *)leaf->geometry)->reconstruction != CR_BARYCENTRIC)
    return "The OpenGL back end draws a BCC lattice only as Barycentric.";
  return scene->leaves.count > 1 ? "The OpenGL back end draws a BCC lattice only by itself." : NULL;
}

static const cr_grid_cells voxel_cells = {.kind = CR_HEXAHEDRA,
                                          .cells_a_step = 1,
                                          .macrocell_side = CR_MACROCELL,
                                          .find_corners = find_voxel,
                                          .family_count = 3,
                                          .families = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                          .is_walked = true};

static const cr_grid_cells lattice_cells = {
    .kind = CR_TETRAHEDRA,
    .cells_a_step = CR_STEP_TETRAHEDRA,
    .macrocell_side = CR_LATTICE_MACROCELL,
    .find_corners = find_tetrahedron,
    .family_count = 6,
    .families = {{1, 1, 0}, {0, 1, 1}, {1, 0, 1}, {1, -1, 0}, {0, 1, -1}, {-1, 0, 1}},
    .find_places = cr_lattice_tetrahedron};

const cr_projection_row cr_projections[CR_GEOMETRIES] = {
    [CR_TETRAHEDRA] = {tetrahedron_frame, false, CR_TETRAHEDRON_BUFFER, tetrahedron_is_linear},
    [CR_HEXAHEDRA] = {hexahedron_frame, true, CR_HEXAHEDRON_BUFFER, hexahedron_is_nearly_linear},
    [CR_VOXELS] = {image_frame, false, CR_VOXEL_BUFFER, .grid = &voxel_cells},
    [CR_LATTICE] = {image_frame, false, CR_VOXEL_BUFFER, .grid = &lattice_cells,
                    .find_obstacle = find_lattice_obstacle},
};
