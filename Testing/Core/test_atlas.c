#include "fixtures.h"

#include "Inverse/Registration/similarity.h"
#include "cellray/registration.h"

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
  cr_statistics shapes = {sizeof shapes};
  cr_analysis_options options = {sizeof options, .max_modes = 5};
  assert_ok(cr_shapes_analyse(subjects, 3, &options, &shapes, NULL));
  assert_int_equal(shapes.count, 1);
  for (int i = 0; i < 3 * CUBE_POINTS; i++)
    assert_near(shapes.modes[0][i], sqrt(3) * bend[i / 3][i % 3], 1e-12);
  const double unaligned = shapes.total_variance;
  cr_statistics_release(&shapes);
  options.alignment = CR_ALIGN_SIMILARITY;
  assert_ok(cr_shapes_analyse(subjects, 3, &options, &shapes, NULL));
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
  const cr_features fixed = cr_features_of(a, SAMPLES), moving = cr_features_of(b, SAMPLES);
  assert_near(cr_metrics[CR_CROSS_CORRELATION].similarity(&fixed, &moving), -rho, 0.01);
  assert_near(cr_metrics[CR_MUTUAL_INFORMATION].similarity(&fixed, &moving),
              -log(1 - rho * rho) / 2, 0.02);
}

TEST(an_instance_counts_its_folds) {
  static double flatten[CUBE_POINTS][3];
  for (int id = 0; id < CUBE_POINTS; id++)
    flatten[id][2] = -box.points[id][2];
  const cr_array mode = {flatten, CR_FLOAT64, CUBE_POINTS, 3};
  cr_atlas *atlas;
  assert_refused(cr_atlas_create(&atlas, &box.mesh, &box.field.values, 1, &report), CR_BAD_INPUT,
                 "Mode 1 has 125 tuples of 1");
  assert_refused(cr_atlas_create(&atlas, NULL, &mode, 1, &report), CR_BAD_INPUT, "no cells");
  assert_ok(cr_atlas_create(&atlas, &box.mesh, &mode, 1, NULL));
  cr_instance_summary summary = {0};
  assert_refused(cr_atlas_deform(atlas, NULL, 0, bent[0], NULL, &summary, &report), CR_BAD_INPUT,
                 "sizeof(cr_instance_summary)");
  summary.size = sizeof summary;
  assert_refused(cr_atlas_deform(atlas, NULL, 1, bent[0], NULL, &summary, &report), CR_BAD_INPUT,
                 "missing");
  assert_ok(cr_atlas_deform(atlas, &(double){0.75}, 1, bent[0], NULL, &summary, NULL));
  assert_int_equal(summary.folded_cells, 0);
  assert_near(summary.bounds[5], 0.25, 0);
  assert_ok(cr_atlas_deform(atlas, &(double){1.5}, 1, bent[0], NULL, &summary, NULL));
  assert_int_equal(summary.folded_cells, CUBE_TETRAHEDRA);
  cr_atlas_destroy(atlas);
}

// The message must keep its end, however many meshes are at fault and however long their names are.
TEST(meshes_that_do_not_correspond_are_named) {
  enum { SUBJECTS = 15 };
  char name[300] = "";
  const char *names[SUBJECTS];
  cr_mesh subjects[SUBJECTS];
  for (size_t s = 0; s < SUBJECTS; s++) {
    names[s] = name;
    subjects[s] = box.mesh;
    subjects[s].cell_count -= s != 1 && s != 2;
  }
  cr_statistics shapes = {sizeof shapes};
  const cr_analysis_options options = {sizeof options, .names = names};
  assert_refused(cr_shapes_analyse(subjects, 3, &options, &shapes, &report), CR_BAD_INPUT,
                 "correspond. Mesh 0 has 383 cells, not 384. Each needs");
  assert_refused(
      cr_shapes_analyse(subjects, SUBJECTS, &options, &shapes, &report), CR_BAD_INPUT,
      "Mesh 11 has 383 cells, not 384. And 3 more. Each needs the points and cells of mesh 1,");
  memset(name, 'x', sizeof name - 1);
  assert_refused(cr_shapes_analyse(subjects, SUBJECTS, &options, &shapes, &report), CR_BAD_INPUT,
                 "x'), in the same order.");
}

static bool stop_at(void *context, double fraction) {
  return fraction < *(const double *)context;
}

// From here on, registration goes through the public headers alone.
static float pixels[2][PIXELS];
static cr_target targets[2];

static void take_targets(const cr_mesh *subject) {
  cr_scene *truth = make_scene((cr_part){subject, NULL, box.field});
  for (int view = 0; view < 2; view++) {
    const cr_beam beam = {CR_CONE, {0.5, 0.5, 0.5}, {0.3, 1, 0.2},   {0, 0, 1},  4,
                          6,       {3, 3},          {WIDTH, HEIGHT}, 90.0 * view};
    take(truth, &beam, (cr_radiograph){.transmission = pixels[view]});
    pixels[view][PIXELS / 2] = NAN;
    targets[view] = (cr_target){
        sizeof *targets, {WIDTH, HEIGHT}, {pixels[view], CR_FLOAT32, PIXELS, 1}, .beam = beam};
  }
  cr_scene_destroy(truth);
}

// The cube was bent by 1.5 deviations and shifted by 0.06 along x.
static cr_status search(cr_metric metric, double stop, cr_registration *result) {
  const cr_mesh subject = bend_cube(1.5, 0.06, bent);
  take_targets(&subject);
  const cr_array mode = {bend, CR_FLOAT64, CUBE_POINTS, 3};
  cr_atlas *atlas;
  assert_ok(cr_atlas_create(&atlas, &box.mesh, &mode, 1, NULL));
  cr_scene *mean = make_scene((cr_part){&box.mesh, NULL, box.field});
  const cr_registration_options options = {sizeof options,
                                           metric,
                                           .searched_modes = 1,
                                           .overlays = true,
                                           .max_translation = (double[3]){0.3},
                                           .max_rotation = (double[3]){0},
                                           .shape_penalty = &(double){0},
                                           .resolution = 64,
                                           .levels = 2,
                                           .max_evaluations = 200};
  const cr_status status =
      cr_registration_run(&(cr_model){sizeof(cr_model), mean, atlas, box.field}, targets, 2,
                          &options, result, &(cr_report){stop_at, &stop});
  cr_scene_destroy(mean);
  cr_atlas_destroy(atlas);
  return status;
}

TEST(a_shift_and_a_bend_are_found) {
  for (cr_metric metric = 0; metric <= CR_MUTUAL_INFORMATION; metric++) {
    cr_registration result = {sizeof result};
    assert_ok(search(metric, 2, &result));
    assert_string_equal(result.warning, "");
    assert_near(result.transform[3], 0.06, 0.003);
    assert_near(result.weights[0], 1.5, 0.05);
    const double *last = result.history + (result.history_rows - 1) * result.history_columns;
    assert_near(last[CR_HISTORY_WEIGHTS], result.weights[0], 0);
    // Red and cyan come together.
    double differences[3] = {0};
    for (int i = 0; i < 3 * 2 * PIXELS; i++)
      differences[i % 3] +=
          abs(result.overlays[i % 3][i - i % 3] - result.overlays[i % 3][i - i % 3 + 1]);
    assert_true(differences[0] > differences[1] && differences[1] > differences[2]);
    cr_registration_release(&result);
  }
}

TEST(the_defaults_find_the_pose_of_an_image) {
  const double angle = 5 * acos(-1) / 180, c = cos(angle), s = sin(angle);
  const double pose[3][4] = {{c, -s, 0, 0.07}, {s, c, 0, -0.02}, {0, 0, 1, 0.03}};
  for (int i = 0; i < 3 * CUBE_POINTS; i++)
    bent[i / 3][i % 3] = cr_plane_value(pose[i % 3], box.points[i / 3]);
  cr_mesh subject = box.mesh;
  subject.points.data = bent;
  take_targets(&subject);
  cr_scene *image = make_scene((cr_part){NULL, &box.grid, box.field});
  cr_registration result = {sizeof result};
  assert_ok(cr_registration_run(&(cr_model){sizeof(cr_model), image}, targets, 2,
                                &(cr_registration_options){sizeof(cr_registration_options)},
                                &result, NULL));
  assert_true(result.converged);
  for (int k = 0; k < 12; k++)
    assert_near(result.transform[k], pose[k / 4][k % 4], 0.003);
  assert_null(result.overlays[2]);
  cr_registration_release(&result);
  cr_scene_destroy(image);
}

TEST(bad_structs_are_refused) {
  take_targets(&box.mesh);
  cr_scene *scene = make_scene((cr_part){&box.mesh, NULL, box.field});
  cr_model model = {sizeof model, scene};
  cr_registration result = {sizeof result};
  struct {
    cr_registration_options known;
    size_t added;
  } newer = {{sizeof newer}, 1};
  const size_t size = sizeof newer.known;
  const struct {
    const cr_registration_options *options;
    const char *words;
  } cases[] = {{NULL, "sizeof(cr_registration_options)"},
               {&(cr_registration_options){0}, "sizeof(cr_registration_options)"},
               {&newer.known, "newer CellRay"},
               {&(cr_registration_options){size, CR_MUTUAL_INFORMATION + 1}, "Metric"},
               {&(cr_registration_options){size, .weight_count = 1}, "InitialWeights"},
               {&(cr_registration_options){size, .levels = -1}, "NumberOfLevels"},
               {&(cr_registration_options){size, .max_weight = &(double){NAN}}, "MaximumWeight"}};
  for (size_t i = 0; i < COUNT(cases); i++)
    assert_refused(cr_registration_run(&model, targets, 2, cases[i].options, &result, &report),
                   CR_BAD_INPUT, cases[i].words);
  newer.added = 0;
#define assert_run_refused(words)                                                                  \
  assert_refused(cr_registration_run(&model, targets, 2, &newer.known, &result, &report),          \
                 CR_BAD_INPUT, words)
  targets[1].slice = SIZE_MAX;
  assert_run_refused("fewer values");
  targets[1].size -= sizeof(double);
  assert_run_refused("same size");
  model.scene = NULL;
  assert_run_refused("no shadow");
  model.size = 0;
  assert_run_refused("sizeof(cr_model)");
  result.size = 0;
  assert_run_refused("sizeof(cr_registration)");
  cr_scene_destroy(scene);
}

TEST(a_cancelled_search_leaves_nothing) {
  const double stops[] = {0, 0.2, 0.6, 0.96};
  for (size_t i = 0; i < COUNT(stops); i++) {
    cr_registration result = {sizeof result};
    assert_int_equal(search(CR_MUTUAL_INFORMATION, stops[i], &result), CR_CANCELLED);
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
      cmocka_unit_test(an_instance_counts_its_folds),
      cmocka_unit_test(meshes_that_do_not_correspond_are_named),
      cmocka_unit_test(a_shift_and_a_bend_are_found),
      cmocka_unit_test(the_defaults_find_the_pose_of_an_image),
      cmocka_unit_test(bad_structs_are_refused),
      cmocka_unit_test(a_cancelled_search_leaves_nothing),
      cmocka_unit_test(a_scene_refuses_points_that_it_cannot_follow),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
