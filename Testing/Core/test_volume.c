// Every look, on every vector path, against closed forms for a linear field.
#include "fixtures.h"

#include "cellray/volume.h"

static cube box;

// The field runs from 1 to 7.
static void ramp(void *context, double value, double *opacity) {
  (void)context;
  *opacity = isnan(value) ? 0 : cr_clamp((value - 1) / 6, 0, 1);
}

static void white(void *context, double value, double *colour) {
  (void)context;
  (void)value;
  colour[0] = colour[1] = colour[2] = 1;
}

static const double nodes[2] = {1, 7}, isovalues[3] = {5.3, 2.1, 3.7};
static const cr_map colours = {nodes, 2, white}, opacities = {nodes, 2, ramp};

// Negative where the ray all but touches an isovalue.
static double expected_opacity(const cr_look_options *look, const cr_beam *beam, int pixel) {
  double ends[2][3];
  const double length = cross_unit_cube(beam, pixel, ends);
  const double low = fmin(cube_field(ends[0]), cube_field(ends[1])),
               high = fmax(cube_field(ends[0]), cube_field(ends[1]));
  if (look->mode == CR_COMPOSITE)
    return -expm1(-length / 0.1 * ((low + high) / 2 - 1) / 6);
  if (look->mode == CR_MAXIMUM)
    return length > 0 ? (high - 1) / 6 : 0;
  double transmission = 1;
  for (size_t i = 0; i < COUNT(isovalues); i++) {
    if (fmin(fabs(low - isovalues[i]), fabs(high - isovalues[i])) < 1e-3)
      return -1;
    transmission *= low < isovalues[i] && isovalues[i] < high ? 1 - look->surface_opacity : 1;
  }
  return 1 - transmission;
}

static void assert_looks_right(const cr_scene *scene, const cr_look_options *options,
                               cr_shading shading, const cr_beam *beam) {
  uint8_t rgba[PIXELS][4];
  float depths[PIXELS];
  cr_view view;
  assert_ok(cr_view_from_beam(&view, beam, NULL));
  cr_look *look;
  assert_ok(cr_look_create(&look, scene, options, NULL));
  assert_ok(cr_look_set_lighting(look, &(cr_lighting){sizeof(cr_lighting), shading, 1}, NULL));
  assert_ok(cr_volume_paint(scene, &view, look, &(cr_picture){sizeof(cr_picture), rgba[0], depths},
                            NULL));
  cr_look_destroy(look);
  for (int pixel = 0; pixel < PIXELS; pixel++) {
    const double expected = 255 * expected_opacity(options, beam, pixel);
    for (int k = 0; k < 4 && expected >= 0; k++)
      assert_near(rgba[pixel][k], expected, 1.5);
  }
}

TEST(random_views_in_every_mode) {
  const cr_part parts[2] = {{&box.mesh, NULL, box.field}, {NULL, &box.grid, box.field}};
  uint64_t seed = 1;
  for (size_t p = 0; p < COUNT(parts); p++) {
    cr_scene *scene = NULL;
    const cr_dataset dataset = {sizeof dataset, parts[p].mesh, parts[p].grid, .scalars = box.field};
    const cr_scene_input input = {sizeof input, &dataset, 1, CR_DEFAULT_TOLERANCE, true};
    assert_ok(cr_scene_update(&scene, &input, NULL, NULL));
    for (int trial = 0; trial < 54; trial++) {
      use_vector_path(trial % 3);
      const cr_look_options look = {
          sizeof look,      (cr_mode)(trial / 3 % 3), colours, opacities, 0.1, isovalues,
          COUNT(isovalues), trial % 2 ? 1 : 0.4};
      const cr_beam beam = random_beam(&seed, trial < 27 ? CR_CONE : CR_PARALLEL);
      assert_looks_right(scene, &look, (cr_shading)(trial / 9 % 3), &beam);
    }
    cr_scene_destroy(scene);
  }
}

int main(void) {
  cube_init(&box);
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_views_in_every_mode)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
