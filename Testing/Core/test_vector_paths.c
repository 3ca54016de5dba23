#include "fixtures.h"

#include "RayCast/tiles.h"

TEST(each_width_runs) {
  for (size_t i = 0; i < COUNT(vector_paths); i++) {
    const cr_kernels *kernels;
    use_vector_path(i);
    assert_ok(cr_kernels_choose(&kernels, NULL));
    print_message("%d lanes run as %s\n", kernels->lanes, cr_vector_path());
    assert_int_equal(kernels->lanes, 4 << i);
  }
}

TEST(portable_code_is_never_the_default) {
  unsetenv("CELLRAY_SIMD");
  assert_null(strstr(cr_vector_path(), "portable"));
  setenv("CELLRAY_SIMD", "neon", 1);
  assert_string_equal(cr_vector_path(), "");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_width_runs),
                                     cmocka_unit_test(portable_code_is_never_the_default)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
