# What a user gets outside the build tree. These run in plain Python, with no plugin path set.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(environment PYTHONDONTWRITEBYTECODE=1 OMP_WAIT_POLICY=passive
  "PYTHONPATH=${paraview_prefix}/${PARAVIEW_PYTHONPATH}:${helpers}"
  "CELLRAY_BUILD=${PROJECT_BINARY_DIR}" "CELLRAY_CMAKE=${CMAKE_COMMAND}"
  "CELLRAY_PVPYTHON=${PVPYTHON}")

file(GLOB scripts CONFIGURE_DEPENDS test_*.py ../Python/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "install.\\1" name "${script}")
  add_test(NAME ${name} COMMAND Python3::Interpreter "${script}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600
    SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()
# Both write the build's manifest.
set_tests_properties(install.prefix install.deb PROPERTIES RESOURCE_LOCK manifest)

# Only so that the linter knows their flags. The tests build them against an installation.
add_library(installed_examples OBJECT EXCLUDE_FROM_ALL
  ../../docs/examples/installed/c/tetrahedron.c ../../docs/examples/installed/c/sphere.c
  ../../docs/examples/installed/vtk/Cube.cxx)
set_target_properties(installed_examples PROPERTIES UNITY_BUILD OFF)
target_link_libraries(installed_examples PRIVATE CellRay::Core CellRay::Rendering)
