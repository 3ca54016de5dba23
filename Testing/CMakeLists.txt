# Every test needs a display; ./run test starts one.
find_program(PVPYTHON pvpython REQUIRED)
find_program(PYTHON python3 REQUIRED)
find_program(PARAVIEW_GUI paraview)
set(helpers "${CMAKE_CURRENT_SOURCE_DIR}/Helpers")
set(environment "PV_PLUGIN_PATH=${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/plugins" PYTHONDONTWRITEBYTECODE=1
  OMP_WAIT_POLICY=passive "PYTHONPATH=${helpers}" "CELLRAY_TEST_PATHS=${CELLRAY_TEST_PATHS}")

file(GLOB scripts CONFIGURE_DEPENDS
  Filters/test_*.py Rendering/test_*.py Plugin/test_*.py Docs/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "python.\\1" name "${script}")
  set(isolation "")
  if(name MATCHES "server|mpi")
    set(isolation "${PYTHON}" "${helpers}/isolate.py")
  endif()
  add_test(NAME ${name}
    COMMAND ${isolation} "${PVPYTHON}" "${PROJECT_SOURCE_DIR}/Scripts/run_script.py" "${script}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600
    SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()

# The longest start first, or the run would end on one core.
set_tests_properties(python.mpi python.isosurface python.lattice PROPERTIES COST 100)
# Only the caller's thread reports, and on a busy machine another might do all of a small job.
set_property(TEST python.progress APPEND PROPERTY ENVIRONMENT OMP_NUM_THREADS=1)
# Tiny frames are quicker without threads.
set_property(TEST python.endurance APPEND PROPERTY ENVIRONMENT OMP_NUM_THREADS=1 LP_NUM_THREADS=0)

# Both back ends exist to give one picture. The tests of transfer functions try both themselves.
foreach(name IN ITEMS cell_types containers emission hexahedra images polyhedra radiograph
    representation tetrahedra)
  file(GLOB script */test_${name}.py)
  add_test(NAME opengl.${name} COMMAND "${PVPYTHON}" "${PROJECT_SOURCE_DIR}/Scripts/run_script.py"
    "${script}")
  set_tests_properties(opengl.${name} PROPERTIES
    ENVIRONMENT "${environment};CELLRAY_TEST_BACKEND=OpenGL" TIMEOUT 600
    SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()

file(GLOB recordings CONFIGURE_DEPENDS Plugin/GUI/*.xml)
foreach(recording IN LISTS recordings)
  get_filename_component(name "${recording}" NAME_WE)
  add_test(NAME gui.${name} COMMAND "${PVPYTHON}" "${PROJECT_SOURCE_DIR}/Scripts/run_script.py"
    "${CMAKE_CURRENT_SOURCE_DIR}/Plugin/GUI/play.py" "${PARAVIEW_GUI}" "${recording}")
  set_tests_properties(gui.${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 120
    RUN_SERIAL ON)
  if(NOT PARAVIEW_GUI)
    set_tests_properties(gui.${name} PROPERTIES DISABLED ON)
  endif()
endforeach()

add_test(NAME scripts.fit_constants COMMAND "${PVPYTHON}"
  "${PROJECT_SOURCE_DIR}/Scripts/run_script.py" "${PROJECT_SOURCE_DIR}/Scripts/fit_constants.py")

add_executable(test_plain_mapper Rendering/TestPlainMapper.cxx)
target_compile_options(test_plain_mapper PRIVATE ${cellray_warnings})
set(modules CellRay::Rendering VTK::RenderingOpenGL2)
target_link_libraries(test_plain_mapper PRIVATE ${modules})
vtk_module_autoinit(TARGETS test_plain_mapper MODULES VTK::RenderingOpenGL2)
add_test(NAME vtk.plain_mapper COMMAND test_plain_mapper)
set_tests_properties(vtk.plain_mapper PROPERTIES FAIL_REGULAR_EXPRESSION "ERR\\|;WARN\\|")

if(PARAVIEW_USE_PYTHON)
  add_subdirectory(Install)
endif()
