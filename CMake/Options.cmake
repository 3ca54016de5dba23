# Shared by the plugin's build and by the core's own.
include(GNUInstallDirs)
set(cellray_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/CellRay)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

option(BUILD_TESTING "Build the tests, which need cmocka" OFF)
option(CELLRAY_SANITIZED_TESTS "Also run the core's tests under ASan and UBSan" ON)
option(CELLRAY_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)
option(CELLRAY_UNITY_BUILD "Read large headers once, which makes a first build quicker" OFF)
if(BUILD_TESTING)
  enable_testing()
endif()

# Structs are initialised in part on purpose: the rest is zero.
set(cellray_warnings -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(CELLRAY_WARNINGS_AS_ERRORS)
  list(APPEND cellray_warnings -Werror)
endif()
