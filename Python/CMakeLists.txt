# The package `cellray`: the VTK classes, and the command. The build tree has the installed layout.
find_package(VTK REQUIRED COMPONENTS WrappingPythonCore Python)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(site ${cellray_home}/python)

vtk_module_wrap_python(
  MODULES CellRay::Filters CellRay::Rendering
  PYTHON_PACKAGE cellray
  MODULE_DESTINATION ${site}
  LIBRARY_DESTINATION ${cellray_plugin_dir}
  INSTALL_HEADERS OFF)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" cellray/*.py)
foreach(source IN LISTS sources)
  configure_file(${source} "${PROJECT_BINARY_DIR}/${site}/${source}" @ONLY)
  get_filename_component(folder ${source} DIRECTORY)
  install(FILES "${PROJECT_BINARY_DIR}/${site}/${source}" DESTINATION ${site}/${folder})
endforeach()

configure_file(cellray.in "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/cellray" @ONLY)
install(PROGRAMS "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/cellray" DESTINATION bin)
add_custom_target(cellray_python)
add_dependencies(cellray_python vtkCellRayFiltersPython vtkCellRayRenderingPython)
