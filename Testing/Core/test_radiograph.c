#include "fixtures.h"

#include "Common/bernstein.h"

#include <omp.h>

static cube box;

TEST(random_views_of_a_cube) {
  uint64_t seed = 1;
  cr_scene *scenes[2] = {make_scene((cr_part){&box.mesh, NULL, box.field}),
                         make_scene((cr_part){NULL, &box.grid, box.field})};
  for (int trial = 0; trial < 54; trial++) {
    use_vector_path(trial % 3);
    const cr_beam beam = random_beam(&seed, (cr_projection)(trial / 3 % 3));
    assert_shows_cube(scenes[trial / 9 % 2], &beam);
  }
  cr_scene_destroy(scenes[0]);
  cr_scene_destroy(scenes[1]);
}

// The mean along a segment is the mean of the blossom at its two ends, taken degree times in all.
static double mean_by_blossom(int degree, const double *coefficients, const double ends[2][4]) {
  double sum = 0;
  for (int at_exit = 0; at_exit <= degree; at_exit++) {
    double level[CR_MAX_COEFFICIENTS] = {0};
    memcpy(level, coefficients, (size_t)cr_bernstein_count(degree) * sizeof *level);
    for (int lower = degree - 1; lower >= 0; lower--) {
      cr_basis basis;
      cr_basis_init(&basis, lower);
      for (int i = 0; i < basis.count; i++) {
        double value = 0;
        for (int v = 0; v < 4; v++) {
          basis.exponents[i][v]++;
          value += ends[lower < at_exit][v] * level[cr_bernstein_index(basis.exponents[i])];
          basis.exponents[i][v]--;
        }
        level[i] = value;
      }
    }
    sum += level[0];
  }
  return sum / (degree + 1);
}

TEST(one_cell_against_the_closed_form) {
  const double corners[4][3] = {{0}, {1}, {0, 1}, {0, 0, 1}};
  const int32_t ids[4] = {0, 1, 2, 3};
  cr_mesh mesh = box.mesh;
  mesh.points = (cr_array){corners, CR_FLOAT64, 4, 3};
  mesh.connectivity = (cr_array){ids, CR_INT32, 4, 1};
  mesh.cell_count = 1;
  const cr_beam beam = {CR_PARALLEL, {0.2, 0.3}, {0, 0, 1}, {0, 1}, 0, 0, {0.1, 0.1}, {1, 1}};
  const double ends[2][4] = {{0.5, 0.2, 0.3, 0}, {0, 0.2, 0.3, 0.5}};
  uint64_t seed = 2;
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++) {
    double coefficients[CR_MAX_COEFFICIENTS];
    for (int i = 0; i < CR_MAX_COEFFICIENTS; i++)
      coefficients[i] = random_number(&seed);
    const cr_field field = {{coefficients, CR_FLOAT64, 1, cr_bernstein_count(degree)},
                            CR_BERNSTEIN};
    cr_scene *scene = make_scene((cr_part){&mesh, NULL, field});
    for (size_t path = 0; path < COUNT(vector_paths); path++) {
      float integral;
      use_vector_path(path);
      take(scene, &beam, (cr_radiograph){.line_integral = &integral});
      assert_near(integral, 0.5 * mean_by_blossom(degree, coefficients, ends), 1e-6);
    }
    cr_scene_destroy(scene);
  }
}

TEST(any_number_of_threads_gives_the_same_bits) {
  enum { SIDE = 200 };
  static float images[2][SIDE * SIDE];
  uint64_t seed = 3;
  cr_beam beam = random_beam(&seed, CR_CONE);
  beam.resolution[0] = beam.resolution[1] = SIDE;
  for (int threads = 1; threads <= 7; threads += 3) {
    omp_set_num_threads(threads);
    cr_scene *scene = make_scene((cr_part){&box.mesh, NULL, box.field});
    take(scene, &beam, (cr_radiograph){.line_integral = images[threads > 1]});
    cr_scene_destroy(scene);
    if (threads > 1)
      assert_memory_equal(images[0], images[1], sizeof images[0]);
  }
  omp_set_num_threads(2);
}

TEST(a_cubic_cell_takes_less_than_250_bytes) {
  static const float coefficients[CUBE_TETRAHEDRA][20];
  cr_scene *scene = make_scene(
      (cr_part){&box.mesh, NULL, {{coefficients, CR_FLOAT32, CUBE_TETRAHEDRA, 20}, CR_BERNSTEIN}});
  assert_int_equal(cr_scene_summarize(scene).drawn_cells, CUBE_TETRAHEDRA);
  assert_in_range(cr_scene_summarize(scene).bytes / CUBE_TETRAHEDRA, 80, 250);
  cr_scene_destroy(scene);
}

static bool refuse(void *context, double fraction) {
  (void)context;
  return fraction < 0;
}

TEST(work_can_be_cancelled) {
  cr_report report = {.progress = refuse};
  cr_scene *scene;
  const cr_part part = {&box.mesh, NULL, box.field};
  assert_int_equal(cr_scene_create(&scene, &part, 1, 1e-3, &report), CR_CANCELLED);
  assert_null(scene);
}

TEST(bad_input_is_refused_by_name) {
  static cube bad;
  cr_scene *scene;
  const cr_part part = {&bad.mesh, NULL, box.field}, image = {NULL, &bad.grid, box.field};
  cube_init(&bad);
  bad.ids[9] = -4;
  assert_refused(cr_scene_create(&scene, &part, 1, 1e-3, &report), CR_BAD_INPUT, "point id -4");
  cube_init(&bad);
  bad.offsets[7] = 1 << 30;
  assert_refused(cr_scene_create(&scene, &part, 1, 1e-3, &report), CR_BAD_INPUT, "offsets");
  bad.offsets[7] = 27;
  assert_refused(cr_scene_create(&scene, &part, 1, 1e-3, &report), CR_BAD_INPUT, "3 points");
  cube_init(&bad);
  bad.points[3][0] = INFINITY;
  assert_refused(cr_scene_create(&scene, &part, 1, 1e-3, &report), CR_BAD_INPUT, "Point 3");
  bad.grid.size[1] = 6;
  assert_refused(cr_scene_create(&scene, &image, 1, 1e-3, &report), CR_BAD_INPUT, "125 tuples");
  bad.grid.steps[1][1] = 0;
  assert_refused(cr_scene_create(&scene, &image, 1, 1e-3, &report), CR_BAD_INPUT, "singular");
  assert_refused(cr_radiograph_check_size((const int[2]){65536, 65536}, 100000, 1, &report),
                 CR_TOO_LARGE, "memory");
}

int main(void) {
  cube_init(&box);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_views_of_a_cube),
      cmocka_unit_test(one_cell_against_the_closed_form),
      cmocka_unit_test(any_number_of_threads_gives_the_same_bits),
      cmocka_unit_test(a_cubic_cell_takes_less_than_250_bytes),
      cmocka_unit_test(work_can_be_cancelled),
      cmocka_unit_test(bad_input_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
