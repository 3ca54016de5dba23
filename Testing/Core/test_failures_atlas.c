// Atlases and registration, when memory runs out or the caller cancels.
#include "injection.h"

#include "cellray/registration.h"

enum { SUBJECTS = 3, CELLS = 12, SIDE = 16 };
static cube cubes[SUBJECTS];
static cr_mesh meshes[SUBJECTS];
static double coefficients[SUBJECTS][CELLS][4], bend[CUBE_POINTS][3];

static cr_status analyse(user *self) {
  cr_field fields[SUBJECTS];
  for (int i = 0; i < SUBJECTS; i++)
    fields[i] = variant == 3 ? cubes[i].field
                             : (cr_field){{coefficients[i], CR_FLOAT64, CELLS, 4}, CR_BERNSTEIN};
  cr_statistics statistics = {sizeof statistics};
  const cr_analysis_options options = {sizeof options, 2, (cr_alignment)(variant % 3)};
  CR_TRY(variant < 3 ? cr_shapes_analyse(meshes, SUBJECTS, &options, &statistics, &self->report)
                     : cr_densities_analyse(meshes, fields, SUBJECTS, &options, &statistics,
                                            &self->report));
  assert_int_equal(statistics.count, 2);
  digest(self, statistics.variances, 2 * sizeof *statistics.variances);
  cr_statistics_release(&statistics);
  return CR_OK;
}

TEST(statistics_of_shapes_and_densities) {
  for (variant = 0; variant < 5; variant++)
    break_in_every_way(analyse);
}

static cr_scene *scene;
static cr_target target;

static cr_status search(user *self) {
  const cr_array mode = {bend, CR_FLOAT64, CUBE_POINTS, 3};
  const cr_registration_options options = {sizeof options,
                                           (cr_metric)variant,
                                           .searched_modes = variant == CR_MUTUAL_INFORMATION,
                                           .overlays = true,
                                           .max_translation = (double[3]){0.3},
                                           .max_rotation = (double[3]){0},
                                           .resolution = SIDE,
                                           .levels = 1,
                                           .max_evaluations = 10};
  cr_atlas *atlas;
  CR_TRY(cr_atlas_create(&atlas, meshes, &mode, 1, &self->report));
  const cr_model model = {sizeof model, scene, atlas, cubes[0].field};
  cr_registration result = {sizeof result};
  const cr_status status =
      cr_registration_run(&model, &target, 1, &options, &result, &self->report);
  cr_atlas_destroy(atlas);
  CR_TRY(status);
  digest(self, result.transform, sizeof result.transform);
  for (int stage = 0; stage < 3; stage++)
    digest(self, result.overlays[stage], 3 * SIDE * SIDE);
  cr_registration_release(&result);
  return CR_OK;
}

TEST(registration) {
  static float pixels[SIDE * SIDE];
  const cr_beam beam = {CR_CONE, {0.27, 0.12, 0.12}, {0.3, 1, 0.2}, {0, 0, 1}, 4,
                        4,       {0.7, 0.7},         {SIDE, SIDE}};
  scene = make_scene((cr_part){meshes, NULL, cubes[0].field});
  take(scene, &beam, (cr_radiograph){.transmission = pixels});
  target = (cr_target){
      sizeof target, {SIDE, SIDE}, {pixels, CR_FLOAT32, COUNT(pixels), 1}, .beam = beam};
  for (variant = 0; variant <= CR_MUTUAL_INFORMATION; variant += 2)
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
