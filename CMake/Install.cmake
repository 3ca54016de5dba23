# What ParaView's own rules leave out: the VTK modules' public side, and the way to the plugin.

set(include_dir ${CMAKE_INSTALL_INCLUDEDIR}/cellray/vtk)
set(vtk_components "")
foreach(module IN ITEMS Filters Rendering)
  # The adapters' own headers have no vtk prefix, and stay private.
  file(GLOB headers CONFIGURE_DEPENDS ${module}/vtkCellRay*.h)
  get_target_property(generated ${module} BINARY_DIR)
  install(FILES ${headers} "${generated}/vtkCellRay${module}Module.h" DESTINATION ${include_dir})
  install(TARGETS ${module} EXPORT CellRayModules
    DESTINATION ${cellray_plugin_dir} INCLUDES DESTINATION ${include_dir})
  target_compile_features(${module} INTERFACE cxx_std_17)
  get_target_property(libraries ${module} LINK_LIBRARIES)
  list(APPEND vtk_components ${libraries})
endforeach()
install(EXPORT CellRayModules NAMESPACE CellRay:: DESTINATION ${cellray_package_dir})

list(FILTER vtk_components INCLUDE REGEX "^VTK::")
list(TRANSFORM vtk_components REPLACE "^VTK::" "")
list(REMOVE_DUPLICATES vtk_components)
configure_file(CMake/CellRayFindVTK.cmake.in CellRayFindVTK.cmake @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/CellRayFindVTK.cmake" DESTINATION ${cellray_package_dir})

install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/cellray RENAME copyright)

# ParaView installs its static wrappers of the modules, although they are already inside the plugin.
install(CODE [[
  foreach(path IN LISTS CMAKE_INSTALL_MANIFEST_FILES)
    if(path MATCHES "/libvtkCellRay[A-Za-z]*CS\\.a$")
      file(REMOVE "$ENV{DESTDIR}${path}")
      list(REMOVE_ITEM CMAKE_INSTALL_MANIFEST_FILES "${path}")
    endif()
  endforeach()]])

configure_file(CMake/LinkIntoParaView.cmake.in LinkIntoParaView.cmake @ONLY)
install(SCRIPT "${PROJECT_BINARY_DIR}/LinkIntoParaView.cmake")
