// Small datasets of every kind.
#ifndef CR_TESTING_PARTS_H
#define CR_TESTING_PARTS_H

#include "fixtures.h"
#include "uses.h"

#include "Scene/Cells/element.h"

enum { TETRAHEDRA, IMAGE, LATTICE, PART_COUNT = 9 };
static cube box, shaken;
static cr_part parts[PART_COUNT];
static cr_mesh tetrahedra;

static cr_mesh one_cell(const uint8_t *type, const int32_t offsets[2], const int32_t *ids) {
  return (cr_mesh){
      shaken.mesh.points, {offsets, CR_INT32, 2, 1}, {ids, CR_INT32, offsets[1], 1}, type, 1};
}

static void make_parts(void) {
  static const uint8_t types[] = {CR_LAGRANGE_HEXAHEDRON, CR_POLYHEDRON, CR_HEXAGONAL_PRISM};
  static const int32_t curved_size[] = {0, 27}, pyramid_size[] = {0, 5};
  static const int32_t pyramid[] = {0, 4, 24, 20, 112};
  static const int32_t faces[] = {5, 4,  0,   4, 24, 20, 3,   0, 4,  112, 3,
                                  4, 24, 112, 3, 24, 20, 112, 3, 20, 0,   112};
  static int32_t curved[27];
  static double spectra[CUBE_POINTS][USE_BANDS], coefficients[12][10];
  static cr_mesh meshes[5];
  cube_init(&box);
  cube_init(&shaken);
  uint64_t seed = 1;
  for (int id = 0; id < CUBE_POINTS; id++) {
    for (int k = 0; k < 3; k++)
      shaken.points[id][k] += 0.12 * random_number(&seed);
    for (int band = 0; band < USE_BANDS; band++)
      spectra[id][band] = random_number(&seed);
  }
  for (int i = 0; i < 120; i++)
    coefficients[i / 10][i % 10] = random_number(&seed);
  int steps[27][4];
  cr_hexahedron_nodes((const int[3]){2, 2, 2}, steps);
  for (int node = 0; node < 27; node++)
    curved[node] = 2 * (steps[node][0] + 5 * steps[node][1] + 25 * steps[node][2]);
  tetrahedra = box.mesh;
  tetrahedra.cell_count = 12;
  meshes[0] = (cr_mesh){{shaken.points, CR_FLOAT64, 50, 3}, .cell_count = 16, .lattice = {5, 5, 2}};
  meshes[1] = one_cell(&types[0], curved_size, curved);
  meshes[2] = one_cell(&types[1], pyramid_size, pyramid);
  meshes[2].face_offsets = (cr_array){pyramid_size, CR_INT32, 1, 1};
  meshes[2].faces = (cr_array){faces, CR_INT32, COUNT(faces), 1};
  // No point sees all of its faces.
  static const int32_t zigzag[] = {0, 16, 3, 24, 8, 21, 25, 41, 28, 49, 33, 46}, size[] = {0, 12};
  meshes[3] = one_cell(&types[2], size, zigzag);
  meshes[3].points = box.mesh.points;
  // These overlap, so that no order of them is right.
  meshes[4] = shaken.mesh;
  meshes[4].cell_count = 40;
  shaken.ids[0] = 62;
  shaken.ids[50] = 120;

  cr_field lattice = box.field;
  lattice.centres = (cr_array){box.values, CR_FLOAT64, CUBE_VOXELS, 1};
  const cr_field bands = {{spectra, CR_FLOAT64, CUBE_POINTS, USE_BANDS},
                          .component = CR_ALL_COMPONENTS};
  parts[TETRAHEDRA] =
      (cr_part){&tetrahedra, NULL, {{coefficients, CR_FLOAT64, 12, 10}, CR_BERNSTEIN}, box.field};
  parts[IMAGE] = (cr_part){NULL, &box.grid, box.field, box.field};
  parts[LATTICE] = (cr_part){NULL, &box.grid, lattice, lattice};
  parts[3] = (cr_part){&meshes[0], NULL, {{spectra, CR_FLOAT64, 50, 1}}};
  parts[4] = (cr_part){&meshes[1], NULL, box.field};
  parts[5] = (cr_part){&meshes[2], NULL, box.field};
  parts[6] = (cr_part){&meshes[3], NULL, box.field};
  parts[7] = (cr_part){&meshes[4], NULL, bands, bands};
  parts[8] = (cr_part){NULL, &box.grid, lattice, .reconstruction = CR_BOX_SPLINE};
}

#endif
