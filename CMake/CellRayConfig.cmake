# The components are Core, the C library, and Filters and Rendering, the VTK modules. Each is the
# target CellRay::NAME. With none named, a C++ project gets all that is installed, and a C project
# the core.
include(CMakeFindDependencyMacro)

get_property(_cellray_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(NOT "C" IN_LIST _cellray_languages)
  enable_language(C)
endif()
find_dependency(OpenMP COMPONENTS C)
include("${CMAKE_CURRENT_LIST_DIR}/CellRayCore.cmake")

if("Filters" IN_LIST CellRay_FIND_COMPONENTS OR "Rendering" IN_LIST CellRay_FIND_COMPONENTS OR
    (NOT CellRay_FIND_COMPONENTS AND "CXX" IN_LIST _cellray_languages))
  include("${CMAKE_CURRENT_LIST_DIR}/CellRayFindVTK.cmake" OPTIONAL)
endif()
unset(_cellray_languages)

foreach(_cellray_component IN LISTS CellRay_FIND_COMPONENTS)
  if(TARGET CellRay::${_cellray_component})
    set(CellRay_${_cellray_component}_FOUND TRUE)
  elseif(CellRay_FIND_REQUIRED_${_cellray_component})
    set(CellRay_FOUND FALSE)
    string(APPEND CellRay_NOT_FOUND_MESSAGE " The component ${_cellray_component} is not available.")
  endif()
endforeach()
