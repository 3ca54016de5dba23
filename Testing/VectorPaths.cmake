# Chooses kernels of 4, 8 and 16 lanes that this processor can run, as CELLRAY_TEST_PATHS. A width
# that it lacks is built from portable code, which only CELLRAY_SIMD can select.
include(CheckCSourceRuns)
option(CELLRAY_PORTABLE_TESTS "Test 16 lanes in portable code, even beside AVX-512" OFF)

set(paths baseline)
foreach(entry IN ITEMS "avx2;8;avx2" "avx512;16;avx512vl")
  list(POP_FRONT entry path lanes feature)
  check_c_source_runs("int main(void) { return !__builtin_cpu_supports(\"${feature}\"); }"
    CELLRAY_RUNS_${path})
  if(NOT CELLRAY_RUNS_${path} OR (CELLRAY_PORTABLE_TESTS AND lanes EQUAL 16))
    set(path portable${lanes})
    set(${path}_flags -DCR_PORTABLE_LANES=${lanes} -O1 -Wno-psabi)
    list(APPEND instruction_sets ${path})
    list(APPEND core_definitions CR_HAS_PORTABLE${lanes})
  endif()
  string(APPEND paths ",${path}")
endforeach()
set(CELLRAY_TEST_PATHS "${paths}" CACHE INTERNAL "")
message(STATUS "The tests run these vector paths: ${paths}")
