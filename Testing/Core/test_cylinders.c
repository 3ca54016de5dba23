#include "fixtures.h"

#include "Scene/scene_cylinders.h"

#include <omp.h>

enum { LINES = 3, LINE_POINTS = 4, POINTS = LINES * LINE_POINTS };

static const double hook[] = {-1, -1, 1, -1, 1, 0, 0, 0, 0, 1, -1, 1};
static const cr_contour contours[] = {
    {CR_CIRCLE}, {CR_ELLIPSE, {0.6, 0.6}}, {CR_POLYGON, {0}, {hook, hook}, COUNT(hook) / 2}};

// Points on a coarse lattice make lines that meet, repeat points, and run back over themselves.
static cr_lines cut_random_lines(uint64_t *seed, cr_curve curve, const cr_contour *contour) {
  int64_t offsets[LINES + 1];
  double points[3 * POINTS], radii[POINTS];
  for (int line = 0; line <= LINES; line++)
    offsets[line] = line * LINE_POINTS;
  for (int i = 0; i < 3 * POINTS; i++)
    points[i] = 0.2 + 0.3 * floor(3 * random_number(seed));
  for (int i = 0; i < POINTS; i++)
    radii[i] = cr_max(0.25 * random_number(seed) - 0.02, 0);
  const cr_sweep sweep = {curve, .radius_scale = 1, .angle = 20, .section_length = 0.2};
  cr_lines sections;
  assert_ok(cr_sections_cut(&(cr_lines){LINES, offsets, points, radii}, &sweep, contour, &sections,
                            NULL));
  cr_tubes tubes;
  assert_ok(cr_tubes_build(&sections, contour, (cr_cap[2]){0}, &tubes, NULL));
  for (size_t i = 0; i < tubes.corner_count; i++)
    assert_true(isfinite(tubes.points[3 * tubes.corners[i]]));
  free(tubes.points);
  free(tubes.offsets);
  free(tubes.corners);
  free(tubes.lines);
  return sections;
}

// Returns the sum of the path lengths.
static double take_cylinders(const cr_lines *sections, cr_style style, const cr_beam *beam,
                             float *lengths) {
  cr_scene *scene = NULL;
  style.exclusion = true;
  assert_ok(cr_scene_create(&scene, NULL, 0, CR_DEFAULT_TOLERANCE, NULL));
  assert_ok(cr_scene_add_cylinders(scene, &(cr_cylinders){sections, .style = style}, NULL));
  take(scene, beam, (cr_radiograph){.path_length = lengths});
  cr_scene_destroy(scene);
  double sum = 0;
  for (int pixel = 0; pixel < PIXELS; pixel++)
    sum += lengths[pixel];
  return sum;
}

TEST(a_set_is_its_parts_within_and_without_another) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 27; trial++) {
    setenv("CELLRAY_SIMD", vector_paths[trial / 9], 1);
    const cr_contour contour = contours[trial % 3];
    cr_lines sections = cut_random_lines(&seed, (cr_curve)(trial % 2), &contour);
    const cr_beam beam = random_beam(&seed, (cr_projection)(trial / 3 % 3));
    float whole[PIXELS], within[PIXELS], without[PIXELS];
    assert_true(take_cylinders(&sections, (cr_style){contour, "0|1"}, &beam, whole) > 1);
    take_cylinders(&sections, (cr_style){contour, "(0|1) & 2"}, &beam, within);
    take_cylinders(&sections, (cr_style){contour, "(0|1) - 2"}, &beam, without);
    for (int pixel = 0; pixel < PIXELS; pixel++)
      assert_near(within[pixel] + without[pixel], whole[pixel], 1e-6);
    cr_lines_release(&sections);
  }
}

TEST(droplets_weigh_as_much_as_the_exact_solid_on_any_number_of_threads) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 6; trial++) {
    cr_style style = {contours[trial % 3], trial < 3 ? "" : "0..1 - 2", .spacing = 0.016};
    cr_lines sections = cut_random_lines(&seed, (cr_curve)(trial % 2), &style.contour);
    cr_beam beam = random_beam(&seed, CR_PARALLEL);
    beam.isocenter[0] = beam.isocenter[1] = beam.isocenter[2] = 0.5;
    beam.detector_size[0] = beam.detector_size[1] = 1.6;
    double sums[2];
    for (style.method = CR_EXACT; style.method <= CR_DROPLETS; style.method++) {
      float lengths[2][PIXELS];
      for (int run = 0; run < 2; run++) {
        omp_set_num_threads(1 + 2 * run);
        sums[style.method] = take_cylinders(&sections, style, &beam, lengths[run]);
      }
      assert_memory_equal(lengths[0], lengths[1], sizeof lengths[0]);
    }
    assert_near(sums[CR_DROPLETS] / sums[CR_EXACT], 1, 0.01);
    cr_lines_release(&sections);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_set_is_its_parts_within_and_without_another),
      cmocka_unit_test(droplets_weigh_as_much_as_the_exact_solid_on_any_number_of_threads)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
