// A few cells of any types. They start as sound ones on a lattice of points, and bytes spoil them.
#include "volumes.h"

#include "Common/datasets.h"
#include "Scene/Cells/element.h"

enum { POINTS = 27, MOST_CELLS = 4, MOST_IDS = 32, MOST_FACE_NUMBERS = 32 };

static const uint8_t types[] = {10, 11, 12, 13, 14, 15, 16, 24, 25, 26, 27, 29, 31,
                                32, 33, 37, 41, 42, 71, 72, 73, 78, 79, 80, 9,  74};

// Returns their number. Points run through a lattice of 3 x 3 x 3.
static int sound_ids(int type, int64_t ids[MOST_IDS]) {
  static const int64_t tetrahedron[] = {0, 2, 6, 18, 1, 4, 3, 9, 10, 12};
  static const int64_t wedge[] = {0, 2, 6, 18, 20, 24, 1, 4, 3, 19, 22, 21, 9, 11, 15, 10, 13, 12};
  static const int64_t pyramid[] = {0, 2, 8, 6, 18, 1, 5, 7, 3, 9, 10, 13, 12, 4};
  int steps[POINTS][4];
  cr_hexahedron_nodes((const int[3]){2, 2, 2}, steps);
  for (int i = 0; i < MOST_IDS; i++)
    ids[i] = steps[i % POINTS][0] + 3 * steps[i % POINTS][1] + 9 * steps[i % POINTS][2];
  int size = POINTS;
  switch (type) {
  case CR_TETRA:
  case CR_QUADRATIC_TETRA:
  case CR_LAGRANGE_TETRAHEDRON:
  case CR_BEZIER_TETRAHEDRON: memcpy(ids, tetrahedron, sizeof tetrahedron), size = 10; break;
  case CR_WEDGE:
  case CR_QUADRATIC_WEDGE:
  case CR_QUADRATIC_LINEAR_WEDGE:
  case CR_BIQUADRATIC_QUADRATIC_WEDGE:
  case CR_LAGRANGE_WEDGE:
  case CR_BEZIER_WEDGE: memcpy(ids, wedge, sizeof wedge), size = 18; break;
  case CR_PYRAMID:
  case CR_QUADRATIC_PYRAMID:
  case CR_TRIQUADRATIC_PYRAMID:
  case CR_CONVEX_POINT_SET:
  case CR_POLYHEDRON: memcpy(ids, pyramid, sizeof pyramid), size = 5; break;
  default: break;
  }
  return cr_cell_type_size(type) ? cr_cell_type_size(type) : size;
}

static cr_array keep_ids(reader *in, const int64_t *ids, size_t count) {
  return (cr_array){keep(in, ids, count * sizeof *ids), CR_INT64, count, 1};
}

static int64_t read_id(reader *in, int64_t usual) {
  const int code = read_byte(in);
  return code == 255   ? INT64_MAX
         : code == 254 ? INT64_MIN
         : code >= 240 ? usual + code - 247
                       : (usual + code) % POINTS;
}

static void read_cells(reader *in, cr_mesh *mesh) {
  int64_t offsets[MOST_CELLS + 1] = {0}, ids[MOST_CELLS * MOST_IDS];
  uint8_t own_types[MOST_CELLS];
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    own_types[cell] = types[read_byte(in) % sizeof types];
    int64_t *own = ids + offsets[cell];
    const int size = (sound_ids(own_types[cell], own) + read_byte(in)) % MOST_IDS;
    for (int i = 0; i < size; i++)
      own[i] = read_id(in, own[i]);
    offsets[cell + 1] = offsets[cell] + size;
  }
  mesh->connectivity = keep_ids(in, ids, (size_t)offsets[mesh->cell_count]);
  const int spoiled = read_byte(in);
  if (spoiled > 250)
    offsets[spoiled - 251] = read_id(in, 0);
  mesh->offsets = keep_ids(in, offsets, mesh->cell_count + 1);
  mesh->types = keep(in, own_types, mesh->cell_count);
}

static void read_faces(reader *in, cr_mesh *mesh) {
  int64_t starts[MOST_CELLS], faces[MOST_FACE_NUMBERS] = {5, 4, 0,  2, 8, 6, 3,  0, 2, 18, 3,
                                                          2, 8, 18, 3, 8, 6, 18, 3, 6, 0,  18};
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    starts[cell] = read_id(in, 0);
  const size_t count = (size_t)(22 + read_byte(in)) % MOST_FACE_NUMBERS;
  for (size_t i = 0; i < count; i++)
    faces[i] = read_id(in, faces[i]);
  mesh->face_offsets = keep_ids(in, starts, mesh->cell_count);
  mesh->faces = keep_ids(in, faces, count);
}

static cr_array read_near(reader *in, size_t tuples, int components, double usual) {
  double values[POINTS];
  const size_t count = tuples * (size_t)components;
  for (size_t i = 0; i < count; i++)
    values[i] = read_number(in, usual);
  return (cr_array){keep(in, values, count * sizeof *values), CR_FLOAT64, tuples, components};
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  reader in = {bytes, bytes + size};
  plan p = read_plan(&in);
  const int kind = read_byte(&in);
  cr_mesh mesh = {.cell_count = 1 + (size_t)kind % MOST_CELLS};
  const double scale = read_number(&in, 1), shift = read_number(&in, 0);
  if (kind >= 240) {
    mesh = (cr_mesh){.cell_count = 8, .lattice = {3, 3, 3}};
  } else {
    read_cells(&in, &mesh);
    if (memchr(mesh.types, CR_POLYHEDRON, mesh.cell_count) ||
        memchr(mesh.types, CR_CONVEX_POINT_SET, mesh.cell_count))
      read_faces(&in, &mesh);
    if (kind & 4)
      mesh.degrees = read_near(&in, mesh.cell_count, 3, 2);
    if (kind & 8)
      mesh.weights = read_near(&in, POINTS, 1, 1);
    if (kind & 16)
      mesh.global_ids = read_near(&in, POINTS, 1, 9);
  }
  double points[POINTS][3];
  for (int id = 0; id < POINTS; id++)
    for (int k = 0, rest = id; k < 3; k++, rest /= 3)
      points[id][k] = shift + scale * read_number(&in, rest % 3);
  mesh.points = (cr_array){keep(&in, points, sizeof points), CR_FLOAT64, POINTS, 3};
  mesh.hidden_cells = read_hidden(&in, mesh.cell_count);
  cr_part part = {&mesh, NULL, read_field(&in, POINTS, mesh.cell_count, false)};
  if (p.option & 32)
    part.emission = read_field(&in, POINTS, mesh.cell_count, false);
  use_part(&p, part);
  release_blocks(&in);
  return 0;
}
