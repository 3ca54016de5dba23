#include "fixtures.h"

#include "Scene/Cells/element.h"

static cube box;

static void shake(cube *self, double amount, uint64_t *seed) {
  cube_init(self);
  for (int id = 0; id < CUBE_POINTS; id++) {
    for (int k = 0; k < 3; k++)
      if (self->points[id][k] > 0 && self->points[id][k] < 1)
        self->points[id][k] += amount / CUBE_SIDE * (2 * random_number(seed) - 1);
    self->values[id] = cube_field(self->points[id]);
  }
}

static cr_mesh as_lattice(const cube *self) {
  return (cr_mesh){self->mesh.points, .cell_count = CUBE_VOXELS, .lattice = {5, 5, 5}};
}

static void assert_random_views(cr_scene *scene, uint64_t *seed) {
  for (int trial = 0; trial < 9; trial++) {
    use_vector_path(trial % 3);
    const cr_beam beam = random_beam(seed, (cr_projection)(trial / 3));
    assert_shows_cube(scene, &beam);
  }
  cr_scene_destroy(scene);
}

TEST(twisted_hexahedra_stay_whole_until_they_fold) {
  uint64_t seed = 1;
  for (int step = 0; step <= 6; step++) {
    shake(&box, 0.1 * step, &seed);
    const cr_mesh mesh = as_lattice(&box);
    cr_scene *scene = make_scene((cr_part){&mesh, NULL, box.field});
    assert_true(step > 1 || cr_scene_summarize(scene).drawn_cells == CUBE_VOXELS);
    assert_true(step < 5 || cr_scene_summarize(scene).drawn_cells > CUBE_VOXELS);
    assert_random_views(scene, &seed);
  }
}

// One cell with its own nodes, which lie on the lattice of `box`.
typedef struct {
  int32_t ids[CUBE_POINTS], offsets[2];
  uint8_t type;
  cr_mesh mesh;
} single_cell;

static void single_cell_init(single_cell *self, int type, int size) {
  self->offsets[0] = 0;
  self->offsets[1] = size;
  self->type = (uint8_t)type;
  self->mesh = (cr_mesh){box.mesh.points,
                         {self->offsets, CR_INT32, 2, 1},
                         {self->ids, CR_INT32, CUBE_POINTS, 1},
                         &self->type,
                         1};
}

TEST(a_quartic_hexahedron_whose_nodes_slide) {
  uint64_t seed = 2;
  int steps[CUBE_POINTS][4];
  single_cell cell;
  cr_hexahedron_nodes((const int[3]){4, 4, 4}, steps);
  for (int node = 0; node < CUBE_POINTS; node++)
    cell.ids[node] = steps[node][0] + 5 * steps[node][1] + 25 * steps[node][2];
  for (int type = CR_LAGRANGE_HEXAHEDRON; type <= CR_BEZIER_HEXAHEDRON; type += 7) {
    shake(&box, 0.05, &seed);
    single_cell_init(&cell, type, CUBE_POINTS);
    assert_random_views(make_scene((cr_part){&cell.mesh, NULL, box.field}), &seed);
  }
}

TEST(a_straight_quartic_tetrahedron_stays_one_cell) {
  int exponents[35][4];
  single_cell cell;
  cube_init(&box);
  cr_tetrahedron_nodes(4, exponents);
  for (int node = 0; node < 35; node++)
    cell.ids[node] = exponents[node][1] + 5 * exponents[node][2] + 25 * exponents[node][3];
  single_cell_init(&cell, CR_LAGRANGE_TETRAHEDRON, 35);
  cr_scene *scene = make_scene((cr_part){&cell.mesh, NULL, box.field});
  assert_int_equal(cr_scene_summarize(scene).drawn_cells, 1);
  cr_scene_destroy(scene);
}

// Whatever the nodes and faces, the answer is a finite picture or a refusal.
TEST(random_cells_of_every_type) {
  static const int sizes[] = {4, 5, 6, 8, 10, 12, 13, 15, 18, 19, 20, 21, 24, 27};
  uint64_t seed = 3;
  int drawn = 0;
  cube_init(&box);
  for (int trial = 0; trial < 81 * (int)COUNT(sizes); trial++) {
    single_cell cell;
    const int size = sizes[trial / 81];
    single_cell_init(&cell, trial % 81, size);
    for (int node = 0; node < size; node++)
      cell.ids[node] = (int)(CUBE_POINTS * random_number(&seed));
    int32_t faces[31] = {6};
    for (int i = 1; i < 31; i++)
      faces[i] = i % 5 == 1 ? 4 : cell.ids[(int)(size * random_number(&seed))];
    cell.mesh.faces = (cr_array){faces, CR_INT32, COUNT(faces) - (trial / 81 == 3), 1};
    cell.mesh.face_offsets = cell.mesh.offsets;
    cr_scene *scene;
    cr_report report = {0};
    if (cr_scene_create(&scene, &(cr_part){&cell.mesh, NULL, box.field}, 1, 0.1, &report) !=
        CR_OK) {
      assert_true(strstr(report.message, "Cell 0") || strstr(report.message, "polyhedron 0"));
      continue;
    }
    float integrals[PIXELS];
    const cr_beam beam = random_beam(&seed, CR_CONE);
    if (cr_scene_summarize(scene).drawn_cells) {
      take(scene, &beam, (cr_radiograph){.line_integral = integrals});
      for (int pixel = 0; pixel < PIXELS; pixel++)
        assert_near(integrals[pixel], 0, 200);
      drawn++;
    }
    cr_scene_destroy(scene);
  }
  assert_true(drawn > 40);
}

// With e = 2 mu, light of 0.5 becomes 2 - 1.5 exp(-integral), whatever mu is.
TEST(emission_in_proportion_has_a_closed_form) {
  static double emissions[CUBE_POINTS];
  uint64_t seed = 4;
  for (int trial = 0; trial < 36; trial++) {
    const double scale = pow(10, trial % 4 * 1.5 - 2);
    shake(&box, trial % 3 == 2 ? 0 : 0.3, &seed);
    for (int id = 0; id < CUBE_POINTS; id++)
      emissions[id] = 2 * scale * box.values[id];
    const cr_mesh lattice = as_lattice(&box);
    cr_part part = {trial % 3 ? &lattice : &box.mesh,
                    NULL,
                    box.field,
                    {{emissions, CR_FLOAT64, CUBE_POINTS, 1}}};
    if (trial % 3 == 2)
      part = (cr_part){NULL, &box.grid, part.attenuation, part.emission};
    cr_scene *scene = make_scene(part);
    use_vector_path(trial / 12);
    const cr_beam beam = random_beam(&seed, (cr_projection)(trial / 3 % 4));
    float integrals[PIXELS], intensities[PIXELS];
    cr_view view;
    assert_ok(cr_view_from_beam(&view, &beam, NULL));
    assert_ok(cr_radiograph_take(scene, &view, (cr_exposure){scale, 0, 0.5},
                                 &(cr_radiograph){integrals, .intensity = intensities}, NULL));
    for (int pixel = 0; pixel < PIXELS; pixel++)
      assert_near(intensities[pixel], 2 - 1.5 * exp(-(double)integrals[pixel]), 1e-4);
    cr_scene_destroy(scene);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(twisted_hexahedra_stay_whole_until_they_fold),
      cmocka_unit_test(a_quartic_hexahedron_whose_nodes_slide),
      cmocka_unit_test(a_straight_quartic_tetrahedron_stays_one_cell),
      cmocka_unit_test(random_cells_of_every_type),
      cmocka_unit_test(emission_in_proportion_has_a_closed_form),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
