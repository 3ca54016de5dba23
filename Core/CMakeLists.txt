# The C core. It builds, tests and installs alone: cmake -S Core -B build/core
cmake_minimum_required(VERSION 3.18)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(CellRayCore VERSION 0.1.0 LANGUAGES C)
  include(../CMake/Options.cmake)
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
find_path(LAPACKE_INCLUDE_DIR lapacke.h REQUIRED)
find_library(NLOPT_LIBRARY nlopt REQUIRED)
find_path(NLOPT_INCLUDE_DIR nlopt.h REQUIRED)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.c)
# These are compiled once for each vector width.
file(GLOB kernel_sources CONFIGURE_DEPENDS
  RayCast/kernels.c RayCast/segments.c RayCast/Geometry/*.c RayCast/Optics/*.c)
list(REMOVE_ITEM core_sources ${kernel_sources})

set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_flags -mavx2 -mfma)
  set(avx512_flags -mavx512f -mavx512dq -mavx512vl -mfma)
  set(core_definitions CR_HAS_X86_KERNELS)
endif()

if(BUILD_TESTING)
  include(../Testing/VectorPaths.cmake)
endif()

function(cellray_configure_core target)
  set_target_properties(${target} PROPERTIES
    C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target}
    PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
    PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}" "${LAPACKE_INCLUDE_DIR}" "${NLOPT_INCLUDE_DIR}")
  target_compile_definitions(${target} PRIVATE _DEFAULT_SOURCE ${core_definitions})
  target_compile_options(${target} PRIVATE
    ${cellray_warnings} -fno-math-errno -fno-semantic-interposition ${ARGN})
  target_link_libraries(${target} PRIVATE OpenMP::OpenMP_C)
endfunction()

# Further arguments are flags, for the copy that the sanitizers watch.
function(cellray_add_core target)
  add_library(${target} STATIC ${core_sources})
  cellray_configure_core(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE "${LAPACKE_LIBRARY}" "${NLOPT_LIBRARY}" m)
  foreach(set IN LISTS instruction_sets)
    add_library(${target}_${set} OBJECT ${kernel_sources})
    cellray_configure_core(${target}_${set} ${${set}_flags} -ffp-contract=fast ${ARGN})
    target_compile_definitions(${target}_${set} PRIVATE CR_TARGET=${set})
    if(CELLRAY_UNITY_BUILD AND avx2_flags)
      target_precompile_headers(${target}_${set} PRIVATE <immintrin.h>)
    endif()
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_${set}>)
  endforeach()
endfunction()

cellray_add_core(cellray_core)
add_library(CellRay::Core ALIAS cellray_core)

if(BUILD_TESTING)
  if(CELLRAY_SANITIZED_TESTS)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    cellray_add_core(cellray_core_sanitized ${sanitizers} -O1 -g1)
    target_link_options(cellray_core_sanitized INTERFACE ${sanitizers})
  endif()
  add_subdirectory(../Testing/Core Testing)
endif()

set_target_properties(cellray_core PROPERTIES EXPORT_NAME Core)
install(TARGETS cellray_core EXPORT CellRayCore INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/cellray DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT CellRayCore NAMESPACE CellRay:: DESTINATION ${cellray_package_dir})
include(CMakePackageConfigHelpers)
write_basic_package_version_file(CellRayConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ../CMake/CellRayConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/CellRayConfigVersion.cmake
  DESTINATION ${cellray_package_dir})
