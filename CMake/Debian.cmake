# `cpack` makes a .deb, if ParaView came from one.
find_program(DPKG_QUERY dpkg-query)
if(NOT DPKG_QUERY OR NOT paraview_prefix STREQUAL "/usr")
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME cellray)
set(CPACK_PACKAGE_CONTACT "The CellRay authors" CACHE STRING "The .deb's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "exact volume rendering and X-ray simulation for ParaView")
set(CPACK_PACKAGE_DESCRIPTION "A ParaView plugin that volume-renders and X-rays meshes and images,
with a command for batch use, a C library, and VTK classes for C++ and Python.")
set(CPACK_STRIP_FILES ON)
# So that the installation sees its real prefix.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# This also ties the package to the release of ParaView that it was built for.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3-paraview, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview-dev, liblapacke-dev, libnlopt-dev")
include(CPack)
