cmake_minimum_required(VERSION 3.18)
project(Cube LANGUAGES CXX)

# This finds the VTK that CellRay was built against, so it comes first.
find_package(CellRay REQUIRED)
find_package(VTK REQUIRED COMPONENTS RenderingOpenGL2)
add_executable(cube Cube.cxx)
target_link_libraries(cube PRIVATE CellRay::Rendering VTK::RenderingOpenGL2)
vtk_module_autoinit(TARGETS cube MODULES VTK::RenderingOpenGL2)
