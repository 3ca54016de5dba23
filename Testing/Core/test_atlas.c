#include "fixtures.h"

#include "Inverse/Registration/registration.h"
#include "Inverse/Registration/similarity.h"

static cube box;
static double bend[CUBE_POINTS][3], bent[CUBE_POINTS][3];

static cr_mesh bend_cube(double weight, double shift, double (*points)[3]) {
  for (int id = 0; id < CUBE_POINTS; id++) {
    cr_add_scaled(box.points[id], weight, bend[id], points[id]);
    points[id][0] += shift;
  }
  cr_mesh mesh = box.mesh;
  mesh.points.data = points;
  return mesh;
}

TEST(three_bends_have_one_mode) {
  static double points[3][CUBE_POINTS][3];
  const cr_mesh subjects[3] = {bend_cube(2, 0, points[0]), bend_cube(-1, 0, points[1]),
                               bend_cube(-1, 0, points[2])};
  cr_statistics shapes;
  assert_ok(cr_shapes_analyse(subjects, 3, CR_ALIGN_NONE, 5, &shapes, NULL));
  assert_int_equal(shapes.count, 1);
  for (int i = 0; i < 3 * CUBE_POINTS; i++)
    assert_near(shapes.modes[0][i], sqrt(3) * bend[i / 3][i % 3], 1e-12);
  const double unaligned = shapes.total_variance;
  cr_statistics_release(&shapes);
  assert_ok(cr_shapes_analyse(subjects, 3, CR_ALIGN_SIMILARITY, 5, &shapes, NULL));
  assert_true(shapes.total_variance > 0 && shapes.total_variance < unaligned);
  cr_statistics_release(&shapes);
}

TEST(the_metrics_have_their_closed_forms) {
  enum { SAMPLES = 40000 };
  static float a[SAMPLES], b[SAMPLES];
  uint64_t seed = 1;
  const double rho = 0.8;
  for (int i = 0; i < SAMPLES; i++) {
    const double radius = sqrt(-2 * log(1 - random_number(&seed)));
    const double angle = 2 * acos(-1) * random_number(&seed);
    a[i] = (float)(100 + radius * cos(angle));
    b[i] = (float)(-3 * radius * cos(angle - acos(rho)));
  }
  assert_near(cr_correlation(a, b, SAMPLES), -rho, 0.01);
  assert_near(cr_mutual_information(a, cr_image_statistics_of(a, SAMPLES), b,
                                    cr_image_statistics_of(b, SAMPLES), SAMPLES),
              -log(1 - rho * rho) / 2, 0.02);
}

static bool stop_at(void *context, double fraction) {
  return fraction < *(const double *)context;
}

// The cube was bent by 1.5 deviations and shifted by 0.06 along x.
static cr_status search(cr_registration_options options, double stop, cr_registration *result) {
  static float pixels[2][PIXELS];
  static uint8_t colours[3][2 * 3 * PIXELS];
  const cr_mesh subject = bend_cube(1.5, 0.06, bent);
  cr_scene *truth = make_scene((cr_part){&subject, NULL, box.field});
  cr_target targets[2];
  for (int view = 0; view < 2; view++) {
    const cr_beam beam = {CR_CONE, {0.5, 0.5, 0.5}, {0.3, 1, 0.2},   {0, 0, 1},  4,
                          6,       {3, 3},          {WIDTH, HEIGHT}, 90.0 * view};
    take(truth, &beam, (cr_radiograph){.transmission = pixels[view]});
    assert_ok(cr_view_from_beam(&targets[view].view, &beam, NULL));
    targets[view].pixels = pixels[view];
    pixels[view][PIXELS / 2] = NAN;
  }
  cr_scene_destroy(truth);
  const cr_part part = {&box.mesh, NULL, box.field};
  const cr_array mode = {bend, CR_FLOAT64, CUBE_POINTS, 3};
  cr_scene *mean = make_scene(part);
  const cr_status status =
      cr_register(&(cr_model){mean, &part, {box.mesh.points, &mode, 1}}, targets, 2, &options,
                  &(cr_overlays){colours[0], colours[1], colours[2], {WIDTH, HEIGHT}}, result,
                  &(cr_report){stop_at, &stop});
  cr_scene_destroy(mean);
  return status;
}

static const cr_registration_options along_x = {.transform = {[0] = 1, [5] = 1, [10] = 1, [15] = 1},
                                                .searched_modes = 1,
                                                .reach = {0.3},
                                                .most_weight = 4,
                                                .resolution = 64,
                                                .levels = 2,
                                                .most_evaluations = 200,
                                                .least_correlation = 0.9};

TEST(a_shift_and_a_bend_are_found) {
  cr_registration_options options = along_x;
  for (options.metric = 0; options.metric <= CR_GRADIENT_CORRELATION; options.metric++) {
    cr_registration result;
    assert_ok(search(options, 2, &result));
    assert_string_equal(result.warning, "");
    assert_near(result.transform[3], 0.06, 0.003);
    assert_near(result.weights[0], 1.5, 0.05);
    cr_registration_release(&result);
  }
}

TEST(a_cancelled_search_leaves_nothing) {
  const double stops[] = {0, 0.2, 0.6, 0.96};
  for (size_t i = 0; i < COUNT(stops); i++) {
    cr_registration result;
    assert_int_equal(search(along_x, stops[i], &result), CR_CANCELLED);
    assert_null(result.history);
  }
}

TEST(a_scene_refuses_points_that_it_cannot_follow) {
  cr_scene *scene = make_scene((cr_part){&box.mesh, NULL, box.field});
  const cr_mesh mesh = bend_cube(0, 2, bent);
  const cr_part part = {&mesh, NULL, box.field};
  const double spoilers[] = {NAN, 1e31, bent[1][0]};
  for (size_t i = 0; i < COUNT(spoilers); i++) {
    bent[0][0] = spoilers[i];
    assert_false(cr_scene_move(scene, &part, 1));
    assert_near(cr_scene_summarize(scene).bounds[1], 1, 0);
  }
  bent[0][0] = 1.5;
  assert_true(cr_scene_move(scene, &part, 1));
  assert_near(cr_scene_summarize(scene).bounds[0], 1.5, 0);
  assert_near(cr_scene_summarize(scene).bounds[1], 3, 0);
  cr_scene_destroy(scene);
}

int main(void) {
  cube_init(&box);
  for (int id = 0; id < CUBE_POINTS; id++)
    bend[id][1] = 0.3 * pow(box.points[id][2] - 0.5, 2);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(three_bends_have_one_mode),
      cmocka_unit_test(the_metrics_have_their_closed_forms),
      cmocka_unit_test(a_shift_and_a_bend_are_found),
      cmocka_unit_test(a_cancelled_search_leaves_nothing),
      cmocka_unit_test(a_scene_refuses_points_that_it_cannot_follow),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
