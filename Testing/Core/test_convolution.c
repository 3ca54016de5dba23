#include "fixtures.h"

#include "Fitting/BezierVolume/convolution.h"

#include <omp.h>

static cube box;

// The Gaussian is the narrowest kernel, and the sinc the widest.
static cr_bezier_options options_for(cr_profile_shape shape, double low, double high) {
  return (cr_bezier_options){{shape, 0.2, 0.4, 0.6, shape == CR_GAUSSIAN ? 1 : 3}, {low, high}};
}

TEST(every_kernel_keeps_a_linear_field_on_every_vector_path) {
  for (int shape = CR_B_SPLINE; shape <= CR_WINDOWED_SINC; shape++) {
    use_vector_path(shape % COUNT(vector_paths));
    cr_bezier_options options = options_for(shape, -INFINITY, INFINITY);
    options.bezier_cells = true;
    cr_bezier_volume volume;
    assert_ok(
        cr_bezier_volume_build(&box.grid, &box.field, (cr_hidden){0}, &options, &volume, NULL));
    assert_int_equal(volume.cell_count, CUBE_TETRAHEDRA);
    assert_int_equal(volume.point_count, 13 * 13 * 13);
    for (size_t id = 0; id < volume.point_count; id++)
      assert_near(volume.coefficients[id], cube_field(volume.points + 3 * id), 2e-6);
    cr_bezier_volume_release(&volume);
  }
  unsetenv("CELLRAY_SIMD");
}

enum { NX = 47, NY = 17, NZ = 2, SAMPLES = NX * NY * NZ };
static float ramp[SAMPLES];
static const cr_grid ramp_grid = {{NX, NY, NZ}, {0}, {{1}, {0, 1}, {0, 0, -1}}};
static const cr_field ramp_field = {{ramp, CR_FLOAT32, SAMPLES, 1}};

// The ramp is x, so the range is met by the voxels from 10 to 30.
TEST(a_range_keeps_a_slab_of_a_ramp) {
  const cr_bezier_options options = options_for(CR_WINDOWED_SINC, 10.5, 30.5);
  cr_bezier_volume volume;
  assert_ok(
      cr_bezier_volume_build(&ramp_grid, &ramp_field, (cr_hidden){0}, &options, &volume, NULL));
  assert_int_equal(volume.cell_count, 6 * 21 * (NY - 1) * (NZ - 1));
  assert_int_equal(volume.point_count, 22 * NY * NZ);
  for (size_t cell = 0; cell < volume.cell_count; cell++) {
    const double *c[4];
    for (size_t v = 0; v < 4; v++)
      c[v] = volume.points + 3 * volume.connectivity[4 * cell + v];
    assert_near(cr_tetrahedron_volume(c[0], c[1], c[2], c[3]), 1.0 / 6, 1e-12);
    assert_near(volume.means[cell], (c[0][0] + c[1][0] + c[2][0] + c[3][0]) / 4, 1e-5);
  }
  cr_bezier_volume_release(&volume);
}

TEST(a_poll_estimates_the_size_of_that_slab) {
  const cr_bezier_options options = options_for(CR_GAUSSIAN, 10.5, 30.5);
  cr_convolution convolution;
  assert_ok(
      cr_convolution_init(&convolution, &ramp_grid, &ramp_field, (cr_hidden){0}, &options, NULL));
  double likely, at_least;
  assert_ok(cr_convolution_estimate(&convolution, &likely, &at_least, (cr_loop){0}));
  const double cells = 6 * 21 * (NY - 1) * (NZ - 1);
  assert_near(likely / cells, 1, 0.05);
  assert_near(at_least / cells, 0.9, 0.08);
}

// The context is the progress past which the call is cancelled.
static bool stop_after(void *context, double fraction) {
  return fraction <= *(double *)context;
}

TEST(every_stage_can_be_cancelled) {
  const cr_bezier_options options = options_for(CR_GAUSSIAN, 0, NX);
  const int threads = omp_get_max_threads();
  omp_set_num_threads(1); // only the first thread reports, and it must see every stage
  for (size_t stage = 0; stage < 4; stage++) {
    cr_report report = {stop_after, (double[]){0.01, 0.2, 0.51, 0.7} + stage};
    cr_bezier_volume volume;
    assert_int_equal(
        cr_bezier_volume_build(&ramp_grid, &ramp_field, (cr_hidden){0}, &options, &volume, &report),
        CR_CANCELLED);
    assert_null(volume.points);
  }
  omp_set_num_threads(threads);
}

// The call would be cancelled if it went on to read the whole image.
TEST(too_many_cells_are_refused_before_the_image_is_read) {
  enum { SIDE = 501, VALUES = SIDE * SIDE * SIDE };
  uint8_t *zeros = calloc(VALUES, 1);
  const cr_grid grid = {{SIDE, SIDE, SIDE}, {0}, {{1}, {0, 1}, {0, 0, 1}}};
  const cr_field field = {{zeros, CR_UINT8, VALUES, 1}};
  const cr_bezier_options options = options_for(CR_GAUSSIAN, 0, 0);
  cr_report report = {stop_after, &(double){0.03}};
  cr_bezier_volume volume;
  assert_int_equal(
      cr_bezier_volume_build(&grid, &field, (cr_hidden){0}, &options, &volume, &report),
      CR_TOO_LARGE);
  free(zeros);
  assert_non_null(strstr(report.message, "750.0 million"));
  assert_non_null(strstr(report.message, "85.2 GB"));
  assert_non_null(strstr(report.message, "Narrow ValueRange"));
}

TEST(bad_arguments_are_refused) {
  cr_bezier_options options = options_for(CR_B_SPLINE, 0, 9);
  cr_bezier_volume volume;
  const struct {
    cr_field field;
    const char *words;
  } fields[] = {
      {{{0}}, "no values"},
      {ramp_field, "tuples"},
      {{box.field.values, CR_BERNSTEIN}, "tetrahedra"},
      {{{ramp, CR_FLOAT32, CUBE_POINTS, 2}, CR_AT_POINTS, CR_ALL_COMPONENTS}, "One band"}};
  for (size_t i = 0; i < COUNT(fields); i++)
    assert_refused(cr_bezier_volume_build(&box.grid, &fields[i].field, (cr_hidden){0}, &options,
                                          &volume, &report),
                   CR_BAD_INPUT, fields[i].words);
  options.profile.shape = CR_WINDOWED_SINC + 1;
  assert_refused(
      cr_bezier_volume_build(&box.grid, &box.field, (cr_hidden){0}, &options, &volume, &report),
      CR_BAD_INPUT, "Kernel");
}

int main(void) {
  cube_init(&box);
  for (int id = 0; id < SAMPLES; id++)
    ramp[id] = (float)(id % NX);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_kernel_keeps_a_linear_field_on_every_vector_path),
      cmocka_unit_test(a_range_keeps_a_slab_of_a_ramp),
      cmocka_unit_test(a_poll_estimates_the_size_of_that_slab),
      cmocka_unit_test(every_stage_can_be_cancelled),
      cmocka_unit_test(too_many_cells_are_refused_before_the_image_is_read),
      cmocka_unit_test(bad_arguments_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
