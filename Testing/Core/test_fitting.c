#include "fixtures.h"

#include "Fitting/Bcc/bcc_tetrahedra.h"
#include "cellray/bcc_grid.h"
#include "cellray/bcc_resample.h"
#include "cellray/fit.h"
#include "cellray/mesh.h"

static cube box;

TEST(a_point_lies_in_the_tetrahedron_that_is_found_for_it) {
  const cr_bcc_cubes lattice = {{3, 2, 4}, {1, 2, 3}, 0.5};
  uint64_t seed = 4;
  for (int trial = 0; trial < 1000; trial++) {
    double point[3], c[4][3];
    size_t ids[4] = {0};
    for (int k = 0; k < 3; k++)
      point[k] = lattice.origin[k] + 0.5 * (double)lattice.cubes[k] * random_number(&seed);
    assert_true(cr_bcc_tetrahedron(&lattice, cr_bcc_locate(&lattice, point), ids));
    for (int replaced = 0; replaced < 4; replaced++) {
      for (int v = 0; v < 4; v++)
        cr_bcc_point(&lattice, ids[v], c[v]);
      memcpy(c[replaced], point, sizeof point);
      assert_true(cr_tetrahedron_volume(c[0], c[1], c[2], c[3]) > 0);
    }
  }
}

// 1 + x + 2 y + 3 z <= 4 is half of the cube.
TEST(a_fitted_grid_has_the_volume_of_its_region) {
  cr_scene *volume = make_scene((cr_part){NULL, &box.grid, box.field});
  cr_cells grid;
  assert_ok(cr_bcc_grid_build(volume, &(cr_bcc_options){0.13, {0, 4}, true}, &grid, NULL));
  double total = 0;
  for (const int64_t *ids = grid.connectivity; ids < grid.connectivity + 4 * grid.cell_count;
       ids += 4) {
    const double size = cr_tetrahedron_volume(grid.points + 3 * ids[0], grid.points + 3 * ids[1],
                                              grid.points + 3 * ids[2], grid.points + 3 * ids[3]);
    assert_true(size > 0);
    total += size;
  }
  assert_near(total, 0.5, 0.015);
  cr_cells_release(&grid);
  assert_refused(cr_bcc_grid_build(volume, &(cr_bcc_options){1e-9, {0, 4}}, &grid, &report),
                 CR_TOO_LARGE, "CellSize");
  cr_scene_destroy(volume);
}

TEST(every_kind_of_fit_reproduces_a_linear_field) {
  cr_scene *volumes[2] = {make_scene((cr_part){NULL, &box.grid, box.field}),
                          make_scene((cr_part){&box.mesh, NULL, box.field})};
  for (int degree = 1; degree <= CR_MAX_FIT_DEGREE; degree++) {
    const cr_fit_options options = {degree, degree % 2, degree > 2};
    cr_fit fit;
    cr_cells cells;
    assert_ok(cr_fit_compute(&box.mesh, volumes[degree % 3 == 0], &options, &fit, NULL));
    const cr_array coefficients = {fit.coefficients, CR_FLOAT64, CUBE_TETRAHEDRA, fit.count};
    assert_ok(cr_bezier_cells_build(&box.mesh, &coefficients, options.continuous, &cells, NULL));
    const int side = CUBE_SIDE * degree + 1;
    assert_int_equal(cells.point_count,
                     options.continuous ? side * side * side : CUBE_TETRAHEDRA * fit.count);
    for (size_t id = 0; id < cells.point_count; id++)
      assert_near(cells.values[id], cube_field(cells.points + 3 * id), 1e-9);
    cr_cells_release(&cells);
    cr_fit_release(&fit);
  }
  cr_scene_destroy(volumes[0]);
  cr_scene_destroy(volumes[1]);
}

// Saved models carry these keys, so the rule that relates them is fixed for good.
TEST(stored_keys_stay_valid) {
  int32_t point_keys[CUBE_POINTS] = {[0] = 11, [1] = 8388607, [6] = 5, [31] = 123456};
  int32_t cell_keys[CUBE_TETRAHEDRA] = {5460105};
  cr_mesh mesh = box.mesh;
  mesh.cell_count = 1;
  mesh.point_keys = (cr_array){point_keys, CR_INT32, CUBE_POINTS, 1};
  mesh.cell_keys = (cr_array){cell_keys, CR_INT32, 1, 1};
  assert_ok(cr_mesh_check_uncut(&mesh, NULL));
  point_keys[6]++;
  assert_refused(cr_mesh_check_uncut(&mesh, &report), CR_BAD_INPUT, "Clip");
  assert_ok(cr_mesh_stamp(&mesh, point_keys, cell_keys, NULL));
  assert_ok(cr_mesh_check_uncut(&mesh, NULL));
}

TEST(plates_and_needles_get_about_the_points_that_are_asked_for) {
  for (int shape = 0; shape < 6 * 9; shape++) {
    double bounds[6] = {0, 1, 0, 1, 0, 1};
    const int decades = 1 + shape / 6;
    bounds[1 + 2 * (shape % 3)] = pow(10, shape % 2 ? decades : -decades);
    const cr_grid grid = cr_bcc_box_round(bounds, 1000000);
    assert_near((double)grid.size[0] * grid.size[1] * grid.size[2], 1e6, 2.5e5);
  }
}

int main(void) {
  cube_init(&box);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_point_lies_in_the_tetrahedron_that_is_found_for_it),
      cmocka_unit_test(a_fitted_grid_has_the_volume_of_its_region),
      cmocka_unit_test(every_kind_of_fit_reproduces_a_linear_field),
      cmocka_unit_test(stored_keys_stay_valid),
      cmocka_unit_test(plates_and_needles_get_about_the_points_that_are_asked_for),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
