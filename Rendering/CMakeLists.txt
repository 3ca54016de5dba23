file(GLOB shaders CONFIGURE_DEPENDS ../Shaders/*.glsl)
foreach(shader IN LISTS shaders)
  vtk_encode_string(INPUT "${shader}" HEADER_OUTPUT header SOURCE_OUTPUT source)
  list(APPEND shader_files "${header}" "${source}")
endforeach()

vtk_module_add_module(CellRay::Rendering
  CLASSES vtkCellRayMapper vtkCellRayRadiograph
  SOURCES CellRayPicture.cxx ${shader_files})
vtk_module_link(CellRay::Rendering PRIVATE CellRay::Core)
vtk_module_compile_options(CellRay::Rendering PRIVATE ${cellray_warnings})
