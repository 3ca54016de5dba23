#include "fixtures.h"

#include "Scene/Cylinders/cylinder_set.h"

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
  const cr_sweep sweep = {sizeof sweep, curve, .angle = 20, .section_length = 0.2};
  cr_lines sections;
  assert_ok(cr_sections_cut(&(cr_lines){LINES, offsets, points, radii}, &sweep, contour, &sections,
                            NULL));
  cr_tubes tubes;
  assert_ok(cr_tubes_build(&sections, contour, &tubes, NULL));
  for (size_t i = 0; i < tubes.corner_count; i++)
    assert_true(isfinite(tubes.points[3 * tubes.corners[i]]));
  cr_tubes_release(&tubes);
  return sections;
}

// Returns the sum of the path lengths.
static double take_cylinders(const cr_lines *sections, cr_cylinders cylinders, const cr_beam *beam,
                             float *lengths) {
  cr_scene *scene = NULL;
  cylinders.size = sizeof cylinders;
  cylinders.sections = sections;
  const cr_scene_input input = {sizeof input, .tolerance = 1, .cylinders = &cylinders, 1};
  assert_ok(cr_scene_update(&scene, &input, NULL, NULL));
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
    use_vector_path(trial / 9);
    const cr_contour contour = contours[trial % 3];
    cr_lines sections = cut_random_lines(&seed, (cr_curve)(trial % 2), &contour);
    const cr_beam beam = random_beam(&seed, (cr_projection)(trial / 3 % 3));
    float whole[PIXELS], within[PIXELS], without[PIXELS];
    assert_true(take_cylinders(&sections, (cr_cylinders){.contour = contour, "0|1"}, &beam, whole) >
                1);
    take_cylinders(&sections, (cr_cylinders){.contour = contour, "(0|1) & 2"}, &beam, within);
    take_cylinders(&sections, (cr_cylinders){.contour = contour, "(0|1) - 2"}, &beam, without);
    for (int pixel = 0; pixel < PIXELS; pixel++)
      assert_near(within[pixel] + without[pixel], whole[pixel], 1e-6);
    cr_lines_release(&sections);
  }
}

TEST(droplets_weigh_as_much_as_the_exact_solid_on_any_number_of_threads) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 6; trial++) {
    cr_cylinders cylinders = {
        .contour = contours[trial % 3], trial < 3 ? "" : "0..1 - 2", .spacing = 0.016};
    cr_lines sections = cut_random_lines(&seed, (cr_curve)(trial % 2), &cylinders.contour);
    cr_beam beam = random_beam(&seed, CR_PARALLEL);
    beam.isocenter[0] = beam.isocenter[1] = beam.isocenter[2] = 0.5;
    beam.detector_size[0] = beam.detector_size[1] = 1.6;
    double sums[2];
    for (cylinders.method = CR_EXACT; cylinders.method <= CR_DROPLETS; cylinders.method++) {
      float lengths[2][PIXELS];
      for (int run = 0; run < 2; run++) {
        omp_set_num_threads(1 + 2 * run);
        sums[cylinders.method] = take_cylinders(&sections, cylinders, &beam, lengths[run]);
      }
      assert_memory_equal(lengths[0], lengths[1], sizeof lengths[0]);
    }
    assert_near(sums[CR_DROPLETS] / sums[CR_EXACT], 1, 0.01);
    cr_lines_release(&sections);
  }
}

TEST(an_swc_file_becomes_a_radiograph) {
  static const char text[] =
      "1 1 0.2 0.5 0.5 0.1 -1\n2 1 0.5 0.5 0.5 0.1 1\n3 1 0.8 0.5 0.5 0.1 2\n";
  cr_swc swc;
  cr_lines sections;
  assert_ok(cr_swc_parse(text, strlen(text), &swc, NULL));
  assert_ok(cr_sections_cut(&swc.lines, &(cr_sweep){sizeof(cr_sweep)}, contours, &sections, NULL));
  cr_swc_release(&swc);
  uint64_t seed = 3;
  cr_beam beam = random_beam(&seed, CR_PARALLEL);
  memcpy(beam.direction, (double[3]){1, 0, 0}, sizeof beam.direction);
  memcpy(beam.up, (double[3]){0, 0, 1}, sizeof beam.up);
  beam.isocenter[0] = beam.isocenter[1] = beam.isocenter[2] = 0.5;
  beam.detector_size[0] = beam.detector_size[1] = 0.1;
  float lengths[PIXELS];
  take_cylinders(&sections, (cr_cylinders){0}, &beam, lengths);
  for (int pixel = 0; pixel < PIXELS; pixel++)
    assert_near(lengths[pixel], 0.6, 1e-6);
  cr_lines_release(&sections);
}

static int64_t rod_offsets[] = {0, 2};
static double rod_points[] = {0, 0, 0, 0, 0, 1}, rod_radii[] = {1, 1};
static const cr_lines rod = {1, rod_offsets, rod_points, rod_radii};
static const cr_sweep plain = {sizeof plain};

// Each triangle must look away from the rod and lie in the polygon, and together they must fill it.
static void check_caps(const double *corners, size_t count) {
  const cr_contour contour = {CR_POLYGON, {0}, {corners, corners}, count};
  cr_lines sections;
  cr_tubes tubes;
  assert_ok(cr_sections_cut(&rod, &plain, &contour, &sections, NULL));
  assert_ok(cr_tubes_build(&sections, &contour, &tubes, NULL));
  assert_int_equal(tubes.face_count, count + 2 * (count - 2));
  double total = 0;
  for (size_t face = count; face < tubes.face_count; face++) {
    double p[3][3], normal[3];
    for (int i = 0; i < 9; i++)
      p[i / 3][i % 3] = tubes.points[3 * tubes.corners[tubes.offsets[face] + i / 3] + i % 3];
    cr_triangle_normal(p[0], p[1], p[2], normal);
    const double area = normal[2] * (p[0][2] - 0.5);
    assert_true(area > -1e-6);
    assert_true(area < 1e-4 || cr_contour_contains(&contour, 0, (p[0][0] + p[1][0] + p[2][0]) / 3,
                                                   (p[0][1] + p[1][1] + p[2][1]) / 3));
    total += area;
  }
  assert_near(total, 2 * fabs(cr_contour_area(&contour, 0)), 1e-5);
  cr_tubes_release(&tubes);
  cr_lines_release(&sections);
}

TEST(caps_fill_concave_polygons_of_either_winding) {
  static const double comb[] = {0, 0, 1, 0, 2, 0, 5, 0, 5, 2, 4, 2, 4, 1, 3, 1,
                                3, 2, 2, 2, 2, 1, 2, 1, 1, 1, 1, 2, 0, 2, 0, 0};
  static const double frame[] = {0, 0, 3, 0, 3, 3, 0, 3, 0, 0, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1};
  check_caps(hook, COUNT(hook) / 2);
  check_caps(comb, COUNT(comb) / 2);   // with repeated corners, and some in a row
  check_caps(frame, COUNT(frame) / 2); // with a slit to its hole
  uint64_t seed = 4;
  for (size_t trial = 0; trial < 200; trial++) {
    double star[2 * CR_MAX_CONTOUR_CORNERS];
    const size_t count = trial ? 3 + trial % 40 : CR_MAX_CONTOUR_CORNERS;
    for (size_t i = 0; i < count; i++) {
      const double radius = 0.1 + random_number(&seed);
      const double angle = (trial % 3 ? 2 : -2) * M_PI * (double)i / (double)count;
      star[2 * i] = radius * cos(angle);
      star[2 * i + 1] = radius * sin(angle);
    }
    check_caps(star, count);
  }
}

// By every function that takes them, which must leave its result empty.
static void refuse_shape(const cr_lines *lines, const cr_contour *contour, cr_status status,
                         const char *words) {
  cr_lines sections = rod;
  cr_tubes tubes = {1};
  assert_refused(cr_sections_cut(lines, &plain, contour, &sections, &report), status, words);
  assert_refused(cr_tubes_build(lines, contour, &tubes, &report), status, words);
  assert_true(!sections.offsets && !tubes.tube_count);
  if (contour)
    assert_refused(
        cr_cylinders_check(&(cr_cylinders){sizeof(cr_cylinders), lines, *contour}, &report), status,
        words);
}

TEST(bad_lines_are_refused) {
  const struct {
    cr_lines lines;
    cr_status status;
    const char *words;
  } cases[] = {{{1, NULL, rod_points}, CR_BAD_INPUT, "offsets"},
               {{1, (int64_t[]){1, 2}, rod_points}, CR_BAD_INPUT, "start at 0"},
               {{1, (int64_t[]){0, -2}, rod_points}, CR_BAD_INPUT, "descend"},
               {{2, (int64_t[]){0, 1000, 2}, rod_points}, CR_BAD_INPUT, "Line 1"},
               {{1, rod_offsets}, CR_BAD_INPUT, "lacks its points"},
               {{1, (int64_t[]){0, INT64_MAX}, rod_points}, CR_TOO_LARGE, "limit"},
               {{SIZE_MAX, rod_offsets, rod_points}, CR_TOO_LARGE, "limit"},
               {{1, rod_offsets, (double[6]){[4] = NAN}}, CR_BAD_INPUT, "Point 1 of line 0"},
               {{1, rod_offsets, rod_points, (double[]){1, -1}}, CR_BAD_INPUT, "radius -1"},
               {{1, rod_offsets, rod_points, .blends = (double[]){0, 2}}, CR_BAD_INPUT, "blend 2"}};
  for (size_t i = 0; i < COUNT(cases); i++)
    refuse_shape(&cases[i].lines, contours, cases[i].status, cases[i].words);
  refuse_shape(NULL, contours, CR_BAD_INPUT, "Give lines");
  cr_tubes tubes;
  assert_refused(cr_tubes_build(&rod, &contours[1], &tubes, &report), CR_BAD_INPUT, "ContourAxis");
  assert_refused(cr_tubes_build(&(cr_lines){1, rod_offsets, rod_points}, contours, &tubes, &report),
                 CR_BAD_INPUT, "Radius");
  assert_refused(cr_tubes_build(&rod, contours, NULL, &report), CR_BAD_INPUT, "cr_tubes");
  cr_tubes_release(NULL);
  cr_lines_release(NULL);
}

TEST(bad_contours_are_refused) {
  static const double flat[] = {0, 0, 1, 1, 2, 2}, endless[] = {0, 0, 1, 0, 0, INFINITY};
  const struct {
    cr_contour contour;
    const char *words;
  } cases[] = {{{(cr_contour_kind)3}, "unknown"},
               {{CR_ELLIPSE, {0.5, 0}}, "EndEllipseRatio"},
               {{CR_POLYGON, {0}, {hook, hook}, 2}, "from 3"},
               {{CR_POLYGON, {0}, {hook, NULL}, 3}, "both ends"},
               {{CR_POLYGON, {0}, {flat, flat}, 3}, "no area"},
               {{CR_POLYGON, {0}, {hook, endless}, 3}, "EndContourPoints"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    refuse_shape(&rod, &cases[i].contour, CR_BAD_INPUT, cases[i].words);
    assert_near(cr_contour_find_radius(&cases[i].contour), 0, 0);
  }
  refuse_shape(&rod, &(cr_contour){CR_POLYGON, {0}, {hook, hook}, 1025}, CR_TOO_LARGE, "1024");
  refuse_shape(&rod, NULL, CR_BAD_INPUT, "Give a contour");
  assert_near(cr_contour_find_radius(NULL), 0, 0);
  assert_near(cr_contour_find_radius(&contours[2]), sqrt(2), 1e-15);
}

TEST(bad_sweeps_are_refused) {
  const size_t size = sizeof(cr_sweep);
  const struct {
    cr_sweep sweep;
    const char *words;
  } cases[] = {{{0}, "sizeof(cr_sweep)"},
               {{size, (cr_curve)3}, "Curve 3"},
               {{size, .end_tangents[1][2] = NAN}, "EndTangent"},
               {{size, .radius_range = {1, -1}}, "RadiusRange"},
               {{size, .radius_scale = -1}, "RadiusScale"},
               {{size, .twist = INFINITY}, "Twist"},
               {{size, .section_length = NAN}, "SectionLength"}};
  cr_lines sections = rod;
  assert_refused(cr_sections_cut(&sections, &plain, contours, &sections, &report), CR_BAD_INPUT,
                 "of its own");
  assert_refused(cr_sections_cut(&rod, &plain, contours, NULL, &report), CR_BAD_INPUT,
                 "of its own");
  assert_refused(cr_sections_cut(&rod, NULL, contours, &sections, &report), CR_BAD_INPUT,
                 "cr_sweep");
  assert_refused(cr_sections_cut(&(cr_lines){0, rod_offsets}, &plain, contours, &sections, &report),
                 CR_BAD_INPUT, "no lines with a length");
  for (size_t i = 0; i < COUNT(cases); i++)
    assert_refused(cr_sections_cut(&rod, &cases[i].sweep, contours, &sections, &report),
                   CR_BAD_INPUT, cases[i].words);
}

TEST(bad_sets_are_refused) {
  const size_t size = sizeof(cr_cylinders);
  const double values[] = {1, 2};
  cr_lines twisted;
  assert_ok(cr_sections_cut(&rod, &(cr_sweep){sizeof(cr_sweep), .twist = 5}, &contours[1], &twisted,
                            NULL));
  const struct {
    cr_cylinders cylinders;
    const char *words;
  } cases[] = {
      {{0, &rod}, "sizeof(cr_cylinders)"},
      {{size, &rod, .expression = "0 | 1"}, "there is no line 1"},
      {{size, &rod, .ids = (double[]){-1}}, "LineId -1"},
      {{size, &rod, .method = (cr_cylinder_method)2}, "Method 2"},
      {{size, &rod, .spacing = NAN}, "DropletSpacing"},
      {{size, &twisted, contours[1]}, "twists"},
      {{size, &rod, .attenuation = {{values, CR_FLOAT64, 2, 1}}}, "the same all over"},
      {{size, &rod, .emission = {{values, CR_FLOAT64, 2, 1}}}, "the same all over"},
      {{size, &rod, .emission = {{values, CR_FLOAT64, 0, 1}}}, "plain values"},
      {{size, &rod, .emission = {{values, (cr_type)99, 1, 1}}}, "plain values"},
      {{size, &rod, .emission = {{values, CR_FLOAT64, 1, 1}, CR_BERNSTEIN}}, "plain values"},
      {{size, &rod, .emission = {{values, CR_FLOAT64, 1, 2}, .component = 2}}, "Component 2"},
      {{size, &rod, .emission = {{(double[]){NAN}, CR_FLOAT64, 1, 1}}}, "emission must be finite"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    cr_cylinder_set set;
    assert_refused(cr_cylinders_check(&cases[i].cylinders, &report), CR_BAD_INPUT, cases[i].words);
    assert_refused(cr_cylinder_set_build(&set, &cases[i].cylinders, &report), CR_BAD_INPUT,
                   cases[i].words);
    cr_cylinder_set_release(&set);
  }
  assert_refused(cr_cylinders_check(NULL, &report), CR_BAD_INPUT, "cr_cylinders");
  cr_lines_release(&twisted);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_set_is_its_parts_within_and_without_another),
      cmocka_unit_test(droplets_weigh_as_much_as_the_exact_solid_on_any_number_of_threads),
      cmocka_unit_test(an_swc_file_becomes_a_radiograph),
      cmocka_unit_test(caps_fill_concave_polygons_of_either_winding),
      cmocka_unit_test(bad_lines_are_refused),
      cmocka_unit_test(bad_contours_are_refused),
      cmocka_unit_test(bad_sweeps_are_refused),
      cmocka_unit_test(bad_sets_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
