// Atlases and registration, when memory runs out or the caller cancels.
#include "injection.h"

#include "Inverse/Registration/registration.h"

enum { SUBJECTS = 3, CELLS = 12, SIDE = 16 };
static cube cubes[SUBJECTS];
static cr_mesh meshes[SUBJECTS];
static double coefficients[SUBJECTS][CELLS][4], bend[CUBE_POINTS][3];

static cr_status analyse(user *self) {
  cr_field fields[SUBJECTS];
  for (int i = 0; i < SUBJECTS; i++)
    fields[i] = variant == 3 ? cubes[i].field
                             : (cr_field){{coefficients[i], CR_FLOAT64, CELLS, 4}, CR_BERNSTEIN};
  cr_statistics statistics;
  CR_TRY(variant < 3
             ? cr_shapes_analyse(meshes, SUBJECTS, (cr_alignment)variant, 2, &statistics,
                                 &self->report)
             : cr_densities_analyse(meshes, fields, SUBJECTS, 2, &statistics, &self->report));
  assert_int_equal(statistics.count, 2);
  digest(self, statistics.variances, 2 * sizeof *statistics.variances);
  cr_statistics_release(&statistics);
  return CR_OK;
}

TEST(statistics_of_shapes_and_densities) {
  for (variant = 0; variant < 5; variant++)
    break_in_every_way(analyse);
}

static cr_model model;
static cr_target target;

static cr_status search(user *self) {
  static uint8_t colours[3][3 * SIDE * SIDE];
  const cr_registration_options options = {(cr_metric)variant,
                                           .transform = {[0] = 1, [5] = 1, [10] = 1, [15] = 1},
                                           .searched_modes = variant == 0,
                                           .reach = {0.3},
                                           .most_weight = 4,
                                           .resolution = SIDE,
                                           .levels = 1,
                                           .most_evaluations = 10};
  const cr_overlays overlays = {colours[0], colours[1], colours[2], {SIDE, SIDE}};
  cr_registration result;
  CR_TRY(cr_register(&model, &target, 1, &options, &overlays, &result, &self->report));
  digest(self, result.transform, sizeof result.transform);
  digest(self, colours, sizeof colours);
  cr_registration_release(&result);
  return CR_OK;
}

TEST(registration) {
  static float pixels[SIDE * SIDE];
  const cr_part part = {meshes, NULL, cubes[0].field};
  const cr_array mode = {bend, CR_FLOAT64, CUBE_POINTS, 3};
  const cr_beam beam = {CR_CONE, {0.27, 0.12, 0.12}, {0.3, 1, 0.2}, {0, 0, 1}, 4,
                        4,       {0.7, 0.7},         {SIDE, SIDE}};
  cr_scene *scene = make_scene(part);
  take(scene, &beam, (cr_radiograph){.transmission = pixels});
  assert_ok(cr_view_from_beam(&target.view, &beam, NULL));
  target.pixels = pixels;
  model = (cr_model){scene, &part, {meshes[0].points, &mode, 1}};
  for (variant = 0; variant <= CR_GRADIENT_CORRELATION; variant += 2)
    break_in_every_way(search);
  cr_scene_destroy(scene);
}

int main(void) {
  uint64_t seed = 1;
  for (int i = 0; i < SUBJECTS; i++) {
    cube_init(&cubes[i]);
    meshes[i] = cubes[i].mesh;
    meshes[i].cell_count = CELLS;
    for (int id = 0; id < CUBE_POINTS; id++) {
      cubes[i].points[id][id % 3] += bend[id][id % 3] = 0.03 * random_number(&seed);
      cubes[i].values[id] += random_number(&seed);
      coefficients[i][id % CELLS][id / CELLS % 4] = random_number(&seed);
    }
  }
  const struct CMUnitTest tests[] = {cmocka_unit_test(statistics_of_shapes_and_densities),
                                     cmocka_unit_test(registration)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
