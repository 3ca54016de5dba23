file(GLOB helpers CONFIGURE_DEPENDS Support/*.cxx)
vtk_module_add_module(CellRay::Filters
  CLASSES vtkCellRayBCCGrid vtkCellRayBCCResample vtkCellRayBezierVolume vtkCellRayFitBernstein
    vtkCellRayAtlasInstance vtkCellRayShapeAtlas vtkCellRayGeneralizedCylinders vtkCellRaySWCReader
  NOWRAP_HEADERS vtkCellRayArraySelection.h
  SOURCES ${helpers})
vtk_module_link(CellRay::Filters PRIVATE CellRay::Core)
vtk_module_include(CellRay::Filters PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/Support>")
vtk_module_compile_options(CellRay::Filters PRIVATE ${cellray_warnings})
