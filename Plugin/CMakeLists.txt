file(GLOB proxies CONFIGURE_DEPENDS Proxies/*.xml)
foreach(kind IN ITEMS AMR Geometry StructuredGrid UniformGrid UnstructuredGrid)
  set(representation ${kind}Representation)
  # Exact Volume shares what the stock Volume offers, and brings the rest itself.
  set(volume VolumeRepresentation)
  set(own "")
  if(NOT kind MATCHES "^Un")
    set(own UseSeparateOpacityArray OpacityArrayName OpacityComponent)
  endif()
  if(kind STREQUAL "Geometry")
    set(volume SurfaceRepresentation)
    list(PREPEND own ScalarOpacityFunction ScalarOpacityUnitDistance)
  endif()
  list(TRANSFORM own REPLACE ".+" "<Property name=\"\\0\" panel_visibility=\"advanced\" />")
  list(JOIN own "" own_properties)
  configure_file(ExactVolumeExtension.xml.in ${kind}Extension.xml @ONLY)
  list(APPEND proxies "${CMAKE_CURRENT_BINARY_DIR}/${kind}Extension.xml")
endforeach()

paraview_add_plugin(CellRay
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_CLIENT REQUIRED_ON_SERVER
  MODULES CellRay::Filters CellRay::Rendering CellRay::Views
  MODULE_FILES
    "${PROJECT_SOURCE_DIR}/Filters/vtk.module"
    "${PROJECT_SOURCE_DIR}/Rendering/vtk.module"
    "${CMAKE_CURRENT_SOURCE_DIR}/Views/vtk.module"
  SERVER_MANAGER_XML ${proxies}
  XML_DOCUMENTATION OFF)

# In the build tree too, the modules lie beside the plugin.
set_target_properties(Filters Rendering Views PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/plugins/CellRay")
