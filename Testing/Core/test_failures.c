// Scenes, pictures, filters and parsers, when memory runs out or the caller cancels.
#include "injection.h"
#include "parts.h"

#include "Scene/Cylinders/expression.h"

// What a job works on.
static cr_part subject;
static cr_scene *scene;

static void break_on_every_part(job *work, bool for_looks, int variants) {
  for (int p = 0; p < PART_COUNT; p++) {
    user self = new_user();
    subject = parts[p];
    use_vector_path(p % 3);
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
  if (variant == 1 && !cr_projector_find_obstacle(scene))
    return use_projector(self, scene, NULL);
  return variant == 2 ? use_ranks(self, subject, 2) : use_radiographs(self, scene);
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
