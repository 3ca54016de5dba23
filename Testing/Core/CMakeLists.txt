find_library(CMOCKA_LIBRARY cmocka REQUIRED)

string(REGEX REPLACE "([a-z0-9]+)" "\"\\1\"" paths "${CELLRAY_TEST_PATHS}")
add_compile_definitions("VECTOR_PATHS=${paths}")

file(GLOB programs CONFIGURE_DEPENDS test_*.c)
foreach(suffix IN ITEMS "" _sanitized)
  if(NOT TARGET cellray_core${suffix})
    continue()
  endif()
  foreach(program IN LISTS programs)
    string(REGEX REPLACE ".*/test_(.*)\\.c" "\\1${suffix}" name "${program}")
    add_executable(test_${name} "${program}")
    set_target_properties(test_${name} PROPERTIES C_STANDARD 11)
    target_compile_options(test_${name} PRIVATE ${cellray_warnings})
    target_include_directories(test_${name} PRIVATE ../../Core)
    target_link_libraries(test_${name} PRIVATE
      cellray_core${suffix} OpenMP::OpenMP_C "${CMOCKA_LIBRARY}" m)
    add_test(NAME core.${name} COMMAND test_${name})
    set_tests_properties(core.${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 300)
    if(name MATCHES "^failures")
      target_link_options(test_${name} PRIVATE
        LINKER:--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc,--wrap=realloc,--wrap=free)
      # Or the compiler would take the wrappers' counts for untouched by a call of free().
      target_compile_options(test_${name} PRIVATE -fno-builtin)
    endif()
  endforeach()
endforeach()

add_subdirectory(../Fuzz Fuzz)
