cmake_minimum_required(VERSION 3.18)
project(Tetrahedron LANGUAGES C)

find_package(CellRay REQUIRED)
add_executable(tetrahedron tetrahedron.c)
target_link_libraries(tetrahedron PRIVATE CellRay::Core)
add_executable(sphere sphere.c)
target_link_libraries(sphere PRIVATE CellRay::Core m)
