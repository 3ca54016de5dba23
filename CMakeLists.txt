cmake_minimum_required(VERSION 3.18)
project(CellRay VERSION 0.1.0 LANGUAGES C CXX)

include(CMake/Options.cmake)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

# Naming the components keeps Qt out of the build. ParaView 6 looks for protobuf only if named.
find_package(ParaView REQUIRED
  COMPONENTS RemotingViews RemotingServerManager protobuf)
get_target_property(paraview_program ParaView::ProcessXML LOCATION)
get_filename_component(paraview_prefix "${paraview_program}/../.." ABSOLUTE)
get_filename_component(paraview_prefix "${paraview_prefix}" REALPATH)

add_subdirectory(Core)

# After the core, whose files reuse the names of static functions.
set(CMAKE_UNITY_BUILD ${CELLRAY_UNITY_BUILD})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(BUILD_SHARED_LIBS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib")

# Below the prefix. Every installed path is relative to it, so the tree can be moved.
set(cellray_home lib/cellray)
set(cellray_plugin_dir ${cellray_home}/plugins/CellRay)
# For a ParaView outside the system's folders.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# ParaView adds the folder that the descriptor lies in, so it is given the link in Plugin/.
paraview_plugin_scan(
  PLUGIN_FILES "${CMAKE_CURRENT_SOURCE_DIR}/Plugin/paraview.plugin"
  PROVIDES_PLUGINS plugins
  ENABLE_BY_DEFAULT ON
  HIDE_PLUGINS_FROM_CACHE ON)
paraview_plugin_build(
  RUNTIME_DESTINATION bin
  LIBRARY_DESTINATION "${cellray_home}"
  LIBRARY_SUBDIRECTORY plugins
  PLUGINS_COMPONENT runtime
  INSTALL_HEADERS OFF
  PLUGINS ${plugins})

if(PARAVIEW_USE_PYTHON)
  add_subdirectory(Python)
endif()
include(CMake/Install.cmake)
include(CMake/Debian.cmake)

if(BUILD_TESTING)
  add_subdirectory(Testing)
endif()
