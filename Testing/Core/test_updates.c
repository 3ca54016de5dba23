// Geometry, fields and looks are prepared apart, and the fields by a map that has a transpose.
#include "parts.h"

#include "Scene/Cells/cell_group.h"
#include "Scene/prepared.h"

static unsigned update(cr_scene **scene, cr_part part, bool for_looks) {
  const cr_dataset dataset = {sizeof dataset,   part.mesh,     part.grid,       part.reconstruction,
                              part.attenuation, part.emission, part.attenuation};
  const cr_scene_input input = {sizeof input, &dataset, 1, 0.02, for_looks};
  unsigned redone;
  cr_report report = {0};
  if (cr_scene_update(scene, &input, &redone, &report) != CR_OK)
    fail_msg("%s", report.message);
  return redone;
}

// It must be as a scene that had never held anything else.
static void assert_fresh(const cr_scene *scene, cr_part part) {
  static float images[2][PIXELS * USE_BANDS];
  uint64_t seed = 3;
  const cr_beam beam = random_beam(&seed, CR_PARALLEL);
  cr_scene *fresh = NULL;
  update(&fresh, part, false);
  memset(images, 0, sizeof images);
  take(scene, &beam, (cr_radiograph){images[0]});
  take(fresh, &beam, (cr_radiograph){images[1]});
  double total = 0;
  for (size_t i = 0; i < COUNT(images[0]); i++) {
    assert_near(images[0][i], images[1][i], 2e-6 * (1 + fabsf(images[1][i])));
    total += fabsf(images[1][i]);
  }
  assert_true(total > 0 || !cr_scene_summarize(fresh).drawn_cells);
  assert_int_equal(cr_scene_summarize(scene).drawn_cells, cr_scene_summarize(fresh).drawn_cells);
  assert_memory_equal(scene->summary.bounds, fresh->summary.bounds, sizeof fresh->summary.bounds);
  cr_scene_destroy(fresh);
}

TEST(other_values_in_the_same_array_keep_the_geometry) {
  static double values[CUBE_POINTS * USE_BANDS];
  uint64_t seed = 1;
  for (int p = 0; p < PART_COUNT; p++) {
    cr_part part = parts[p];
    cr_scene *scene = NULL;
    assert_int_equal(update(&scene, part, false), CR_NEW_GEOMETRY | CR_NEW_FIELDS);
    part.attenuation.values.data = values;
    for (int step = 0; step < 4; step++) {
      for (size_t i = 0; i < COUNT(values); i++)
        values[i] = step == 1 && i < 3 ? NAN : pow(100, step) * random_number(&seed);
      part.emission = step == 2 ? (cr_field){0} : parts[p].emission;
      assert_int_equal(update(&scene, part, false), CR_NEW_FIELDS);
      assert_fresh(scene, part);
    }
    cr_scene_destroy(scene);
  }
}

TEST(another_mode_or_location_keeps_the_geometry) {
  for (int p = 0; p < PART_COUNT; p++) {
    cr_part part = parts[p];
    part.attenuation.component = 0;
    part.emission = (cr_field){0};
    cr_scene *scene = NULL;
    update(&scene, part, true);
    assert_int_equal(update(&scene, part, false), CR_NEW_FIELDS);
    assert_fresh(scene, part);
    assert_int_equal(update(&scene, part, true), CR_NEW_FIELDS);
    if (part.mesh) {
      part.attenuation =
          (cr_field){{box.values, CR_FLOAT64, part.mesh->cell_count, 1}, CR_AT_CELLS};
      assert_int_equal(update(&scene, part, false), CR_NEW_FIELDS);
      assert_fresh(scene, part);
    }
    cr_scene_destroy(scene);
  }
}

TEST(changed_points_and_cells_are_noticed) {
  static cube own;
  uint8_t hidden[CUBE_TETRAHEDRA] = {0};
  cube_init(&own);
  const cr_part part = {&own.mesh, NULL, own.field};
  cr_scene *scene = NULL;
  update(&scene, part, false);
  assert_int_equal(update(&scene, part, false), 0);
  own.points[124][0] += 0.1;
  assert_int_equal(update(&scene, part, false), CR_MOVED_POINTS);
  assert_fresh(scene, part);
  own.points[0][1] -= 0.1;
  own.values[7] = 20;
  assert_int_equal(update(&scene, part, false), CR_MOVED_POINTS | CR_NEW_FIELDS);
  assert_fresh(scene, part);
  own.ids[3] = 62;
  assert_int_equal(update(&scene, part, false), CR_NEW_GEOMETRY | CR_NEW_FIELDS);
  own.mesh.hidden_cells = (cr_hidden){hidden, 1};
  update(&scene, part, false);
  hidden[200] = 1;
  assert_int_equal(update(&scene, part, false), CR_NEW_GEOMETRY | CR_NEW_FIELDS);
  assert_fresh(scene, part);
  cr_scene_destroy(scene);
}

// <A x, y> = <x, A' y>, where the scene holds A x.
static void assert_transposes(const cr_mesh *mesh, cr_location location, int components) {
  static double x[CUBE_TETRAHEDRA * 10], transposed[COUNT(x)];
  uint64_t seed = 5;
  for (size_t i = 0; i < COUNT(x); i++) {
    x[i] = 50 * random_number(&seed) - 20;
    transposed[i] = 0;
  }
  const size_t tuples = location == CR_AT_POINTS ? mesh->points.tuples : mesh->cell_count;
  const cr_field field = {{x, CR_FLOAT64, tuples, components}, location};
  cr_scene *scene = make_scene((cr_part){mesh, NULL, field});
  const cr_source source = {mesh, .fields = {field}, .channels = {1},
                            .units = {scene->units[0], 1}};
  static cr_basis bases[CR_MAX_DEGREE + 1];
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++)
    cr_basis_init(&bases[degree], degree);
  cr_cell *cell = NULL;
  assert_ok(cr_cell_create(&cell, &source, bases, true, NULL));
  double forward = 0, backward = 0, size = 0;
  for (size_t number = 0; number < scene->leaves.count; number++) {
    const cr_leaf *leaf = &scene->leaves.at[number];
    float y[CR_GROUP_CELLS * 10];
    for (int t = 0; t < leaf->count * leaf->term_counts[CR_PRIMARY]; t++) {
      y[t] = (float)random_number(&seed) - 0.3F;
      forward += (double)y[t] * leaf->terms[CR_PRIMARY][t];
      size += fabsf(y[t] * leaf->terms[CR_PRIMARY][t]);
    }
    assert_ok(cr_group_transpose(leaf, cell, y, transposed));
  }
  for (size_t i = 0; i < COUNT(x); i++)
    backward += x[i] * transposed[i];
  assert_true(size > 0);
  assert_near(backward, forward, 1e-6 * size);
  cr_cell_destroy(cell);
  cr_scene_destroy(scene);
}

TEST(the_map_from_values_to_terms_has_its_transpose) {
  assert_transposes(&box.mesh, CR_BERNSTEIN, 10);
  // Its nodes are points of the cube, so its edges are straight.
  static const int32_t quadratic[] = {0, 4, 20, 100, 2, 12, 10, 50, 52, 60}, offsets[] = {0, 10};
  const uint8_t type = CR_QUADRATIC_TETRA;
  cr_mesh straight = one_cell(&type, offsets, quadratic);
  straight.points = box.mesh.points;
  const cr_mesh whole = {box.mesh.points, .cell_count = CUBE_VOXELS, .lattice = {5, 5, 5}};
  // Whole and split hexahedra, a polyhedron, and a prism that is not convex.
  const cr_mesh *meshes[] = {&box.mesh,     &straight,     &whole, parts[3].mesh,
                             parts[5].mesh, parts[6].mesh, NULL};
  for (size_t i = 0; meshes[i]; i++) {
    assert_transposes(meshes[i], CR_AT_POINTS, 1);
    assert_transposes(meshes[i], CR_AT_CELLS, 1);
  }
}

TEST(a_struct_may_be_older_or_newer) {
  const cr_dataset dataset = {offsetof(cr_dataset, emission), &box.mesh, .attenuation = box.field,
                              .emission = box.field};
  struct {
    cr_scene_input known;
    size_t later;
  } input = {{sizeof input, &dataset, 1, CR_DEFAULT_TOLERANCE}};
  cr_scene *scene = NULL;
  assert_ok(cr_scene_update(&scene, &input.known, NULL, NULL));
  assert_false(cr_scene_summarize(scene).emits);
  input.later = 1;
  assert_refused(cr_scene_update(&scene, &input.known, NULL, &report), CR_BAD_INPUT, "newer");
  assert_null(scene);
  input.known.size = 0;
  assert_refused(cr_scene_update(&scene, &input.known, NULL, &report), CR_BAD_INPUT, "sizeof");
}

static void count_calls(void *context, void *values, size_t count, cr_type type,
                        cr_combination how) {
  (void)values, (void)count, (void)type, (void)how;
  ++*(int *)context;
}

// Or the other ranks would wait for ever.
TEST(a_rank_with_bad_input_still_meets_the_others) {
  int calls[2] = {0};
  cr_communicator comm = comm_of(2);
  comm.combine = count_calls;
  for (int bad = 0; bad < 2; bad++) {
    const cr_scene_input input = {sizeof input, NULL, (size_t)bad, bad ? 0.1 : -1,
                                  .communicator = &comm};
    cr_scene *scene = NULL;
    comm.context = &calls[bad];
    assert_refused(cr_scene_update(&scene, &input, NULL, &report), CR_BAD_INPUT,
                   bad ? "datasets" : "Tolerance");
    assert_int_equal(calls[bad], 2); // on having a scene, and on the checks
  }
}

static void grey(void *context, double value, double *colour) {
  (void)context;
  (void)value;
  colour[0] = colour[1] = colour[2] = 0.5;
}

TEST(a_scene_and_a_look_must_suit_the_picture) {
  cr_part part = {&box.mesh, NULL, box.field};
  const cr_look_options options = {
      sizeof options, CR_ISOSURFACE, {box.values, 1, grey}, .surface_opacity = 1};
  uint64_t seed = 1;
  const cr_beam beam = random_beam(&seed, CR_CONE);
  uint8_t rgba[4 * PIXELS];
  float integrals[PIXELS];
  const cr_picture picture = {sizeof picture, rgba};
  cr_view view;
  cr_scene *scene = NULL;
  cr_look *look = NULL;
  assert_ok(cr_view_from_beam(&view, &beam, NULL));
  update(&scene, part, false);
  assert_refused(cr_look_create(&look, scene, &options, &report), CR_BAD_INPUT, "for_looks");
  update(&scene, part, true);
  assert_refused(
      cr_radiograph_take(scene, &view, (cr_exposure){1}, &(cr_radiograph){integrals}, &report),
      CR_BAD_INPUT, "for_looks");
  assert_ok(cr_look_create(&look, scene, &options, NULL));
  assert_ok(cr_volume_paint(scene, &view, look, &picture, NULL));
  part.attenuation = (cr_field){shaken.mesh.points};
  update(&scene, part, true);
  assert_refused(cr_volume_paint(scene, &view, look, &picture, &report), CR_BAD_INPUT, "look");
  cr_look_destroy(look);
  cr_scene_destroy(scene);
}

int main(void) {
  make_parts();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(other_values_in_the_same_array_keep_the_geometry),
      cmocka_unit_test(another_mode_or_location_keeps_the_geometry),
      cmocka_unit_test(changed_points_and_cells_are_noticed),
      cmocka_unit_test(the_map_from_values_to_terms_has_its_transpose),
      cmocka_unit_test(a_struct_may_be_older_or_newer),
      cmocka_unit_test(a_rank_with_bad_input_still_meets_the_others),
      cmocka_unit_test(a_scene_and_a_look_must_suit_the_picture),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
