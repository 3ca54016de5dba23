// Scenes, pictures, filters and parsers, when memory runs out or the caller cancels.
#include "injection.h"

#include "Scene/Cells/node_order.h"
#include "Scene/Cylinders/expression.h"

// What a job works on.
static cr_part subject;
static cr_scene *scene;

// Small parts of every kind.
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

static void break_on_every_part(job *work, bool for_looks, int variants) {
  for (int p = 0; p < PART_COUNT; p++) {
    user self = new_user();
    subject = parts[p];
    setenv("CELLRAY_SIMD", vector_paths[p % 3], 1);
    scene = NULL;
    assert_ok(use_part_as_scene(&self, subject, for_looks, NULL, &scene));
    for (variant = 0; variant < variants; variant++)
      break_in_every_way(work);
    cr_scene_destroy(scene);
  }
}

static cr_status make_and_destroy(user *self) {
  const cr_communicator comm = comm_of(1);
  cr_scene *made = NULL;
  CR_TRY(use_part_as_scene(self, subject, variant, variant ? &comm : NULL, &made));
  CR_TRY(use_part_as_scene(self, subject, !variant, NULL, &made));
  self->digest = cr_scene_summarize(made).bytes + cr_scene_summarize(made).drawn_cells;
  // Where it fails, the caller makes the scene anew.
  cr_scene_move(made, &subject, 1);
  cr_scene_destroy(made);
  return CR_OK;
}

TEST(scenes) {
  break_on_every_part(make_and_destroy, false, 2);
}

static cr_status expose(user *self) {
  return variant == 0   ? use_radiographs(self, scene)
         : variant == 1 ? use_projector(self, scene, NULL)
                        : use_ranks(self, subject, 2);
}

TEST(radiographs_alone_in_ranks_and_projected) {
  break_on_every_part(expose, false, 3);
}

static cr_status show(user *self) {
  if (variant % 3 == CR_ISOSURFACE && subject.emission.values.data)
    return use_look(self, scene, CR_COMPOSITE, CR_GOURAUD, 1);
  return use_look(self, scene, (cr_mode)(variant % 3), variant < 3 ? CR_UNSHADED : CR_PHONG,
                  variant < 3 ? 1 : 0.5);
}

TEST(looks) {
  break_on_every_part(show, true, 6);
}

static cr_status sample(user *self) {
  switch (variant) {
  case 0: return use_resampling(self, scene);
  case 1: return use_grid(self, scene, &(cr_bcc_options){0.4, {-INFINITY, INFINITY}, true});
  default: return use_exposure(self, scene);
  }
}

TEST(lattices_and_exposures) {
  for (int p = TETRAHEDRA; p <= IMAGE; p++) {
    scene = make_scene(parts[p]);
    for (variant = 0; variant < 3; variant++)
      break_in_every_way(sample);
    cr_scene_destroy(scene);
  }
}

static cr_status convert_image(user *self) {
  const cr_bezier_options smooth = {
      {CR_GAUSSIAN, .deviation = 0.5, .radius = 1}, {3, 3.2}, variant % 2};
  switch (variant) {
  case 0: return use_image_resampling(self, &parts[IMAGE], 0);
  case 1: return use_grid(self, scene, &(cr_bcc_options){0, {3, 4}, false, &parts[LATTICE]});
  case 2:
  case 3: return use_convolution(self, &parts[IMAGE], &smooth);
  default: return use_fit(self, scene, &tetrahedra, (cr_fit_options){2, variant & 1, variant & 2});
  }
}

TEST(conversions_of_an_image) {
  scene = make_scene(parts[IMAGE]);
  for (variant = 0; variant < 8; variant++)
    break_in_every_way(convert_image);
  cr_scene_destroy(scene);
}

static cr_status sweep_lines(user *self) {
  static const double hook[] = {-1, -1, 1, -1, 1, 0, 0, 0, 0, 1, -1, 1};
  const cr_contour contours[] = {
      {CR_CIRCLE}, {CR_ELLIPSE, {0.6, 0.6}}, {CR_POLYGON, {0}, {hook, hook}, COUNT(hook) / 2}};
  int64_t offsets[] = {0, 3, 5, 7};
  double points[] = {0, 0, 0, 1, 0, 0, 2, 0.3, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1, 1, 0, 0};
  const cr_sweep sweep = {sizeof sweep, (cr_curve)(variant % 2), .radius_range = {0.3, 0.2}};
  const cr_field glow = {{variant < 3 ? box.values : NULL, CR_FLOAT64, variant < 3, variant < 3}};
  return use_lines(self, &(cr_lines){3, offsets, points}, &sweep,
                   (cr_cylinders){sizeof(cr_cylinders), NULL, contours[variant % 3],
                                  variant % 2 ? "(0 | 1) - 2" : "",
                                  .method = variant < 3 ? CR_EXACT : CR_DROPLETS, .spacing = 0.2,
                                  .emission = glow});
}

TEST(cylinders) {
  for (variant = 0; variant < 6; variant++)
    break_in_every_way(sweep_lines);
}

static cr_status parse(user *self) {
  static const char narrow[] = "1 1 0 0 0 1 -1\n2 1 1 0 0 1 1\n3 1 0 1 0 1 1\n9 1 5 5 5 1 -1\n";
  static const uint16_t wide[] = u"\uFEFF1 1 0 0 0 1 -1\n2 1 1 0 0 1 1\n";
  cr_swc swc;
  CR_TRY(variant ? cr_swc_parse(wide, sizeof wide - 2, &swc, &self->report)
                 : cr_swc_parse(narrow, sizeof narrow - 1, &swc, &self->report));
  digest(self, swc.points, 3 * swc.node_count * sizeof *swc.points);
  cr_swc_release(&swc);
  cr_expression expression;
  const cr_status status =
      cr_expression_parse(&expression, variant ? "" : "(0 | 2..5) & 1 - 6", 9, &self->report);
  self->digest += expression.count;
  cr_expression_release(&expression);
  return status;
}

TEST(parsers) {
  for (variant = 0; variant < 2; variant++)
    break_in_every_way(parse);
}

int main(void) {
  make_parts();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(scenes),
      cmocka_unit_test(radiographs_alone_in_ranks_and_projected),
      cmocka_unit_test(looks),
      cmocka_unit_test(lattices_and_exposures),
      cmocka_unit_test(conversions_of_an_image),
      cmocka_unit_test(cylinders),
      cmocka_unit_test(parsers),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
