# With CELLRAY_FUZZ these are libFuzzer's programs. Otherwise they replay what it has found.
option(CELLRAY_FUZZ "Link the fuzzers with libFuzzer, which needs Clang" OFF)
set(core cellray_core)
if(TARGET cellray_core_sanitized)
  set(core cellray_core_sanitized)
endif()

# The fuzzers take the baseline kernels. Clang would need many minutes to instrument the others.
foreach(set IN ITEMS avx2 avx512 portable8 portable16)
  if(CELLRAY_FUZZ AND TARGET ${core}_${set})
    target_compile_options(${core}_${set} PRIVATE -O0 -fno-sanitize=all)
  endif()
endforeach()

if(CELLRAY_FUZZ)
  set_source_files_properties(../../Core/RayCast/Geometry/polynomials.c TARGET_DIRECTORY ${core}
    PROPERTIES COMPILE_OPTIONS -O0) # for the same reason
endif()

foreach(name IN ITEMS mesh image swc expression)
  add_executable(fuzz_${name} ${name}.c)
  set_target_properties(fuzz_${name} PROPERTIES C_STANDARD 11)
  target_compile_options(fuzz_${name} PRIVATE ${cellray_warnings})
  target_include_directories(fuzz_${name} PRIVATE ../../Core ../Core)
  target_link_libraries(fuzz_${name} PRIVATE ${core} OpenMP::OpenMP_C m)
  if(CELLRAY_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE replay.c)
  endif()
  file(GLOB inputs CONFIGURE_DEPENDS inputs/${name}/*)
  add_test(NAME fuzz.${name} COMMAND fuzz_${name} ${inputs})
  set_tests_properties(fuzz.${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 60)
endforeach()
