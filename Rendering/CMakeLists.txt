file(GLOB shaders CONFIGURE_DEPENDS ../Shaders/*.glsl)
# What the shaders share with the core.
foreach(pair IN ITEMS "Constants;Common/constants.h" "Formulas;RayCast/Optics/formulas.h")
  list(POP_FRONT pair name)
  configure_file("../Core/${pair}" "CellRay${name}.glsl" COPYONLY)
  list(APPEND shaders "${CMAKE_CURRENT_BINARY_DIR}/CellRay${name}.glsl")
endforeach()
foreach(shader IN LISTS shaders)
  vtk_encode_string(INPUT "${shader}" HEADER_OUTPUT header SOURCE_OUTPUT source)
  list(APPEND shader_files "${header}" "${source}")
endforeach()

file(GLOB helpers CONFIGURE_DEPENDS CellRay*.cxx OpenGL/*.cxx)
vtk_module_add_module(CellRay::Rendering
  CLASSES vtkCellRayMapper vtkCellRayRadiograph vtkCellRayRegisterToRadiographs
  SOURCES ${helpers} ${shader_files})
vtk_module_link(CellRay::Rendering PRIVATE CellRay::Core)
vtk_module_include(CellRay::Rendering PRIVATE "${PROJECT_SOURCE_DIR}/Core"
  "${CMAKE_CURRENT_SOURCE_DIR}/OpenGL")
vtk_module_compile_options(CellRay::Rendering PRIVATE ${cellray_warnings})

# The headers of X11 and GLX clash with VTK's.
set_source_files_properties(OpenGL/CellRayDisplay.cxx PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
find_package(X11)
find_package(OpenGL OPTIONAL_COMPONENTS GLX)
if(TARGET X11::X11 AND TARGET OpenGL::GLX)
  vtk_module_link(CellRay::Rendering PRIVATE X11::X11 OpenGL::GLX)
  vtk_module_definitions(CellRay::Rendering PRIVATE CELLRAY_USES_GLX)
endif()
