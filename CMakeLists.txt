cmake_minimum_required(VERSION 3.18)
project(CellRay VERSION 0.1.0 LANGUAGES C CXX)

include(CMake/Options.cmake)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

# Naming the components keeps Qt out of the build.
find_package(ParaView REQUIRED
  COMPONENTS RemotingViews RemotingServerManager)

add_subdirectory(Core)

set(BUILD_SHARED_LIBS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib")

# ParaView adds the folder that the descriptor lies in, so it is given the link in Plugin/.
paraview_plugin_scan(
  PLUGIN_FILES "${CMAKE_CURRENT_SOURCE_DIR}/Plugin/paraview.plugin"
  PROVIDES_PLUGINS plugins
  ENABLE_BY_DEFAULT ON
  HIDE_PLUGINS_FROM_CACHE ON)
paraview_plugin_build(
  RUNTIME_DESTINATION bin
  LIBRARY_DESTINATION lib
  LIBRARY_SUBDIRECTORY plugins
  PLUGINS ${plugins})

if(BUILD_TESTING)
  add_subdirectory(Testing)
endif()
