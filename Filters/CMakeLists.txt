vtk_module_add_module(CellRay::Filters
  CLASSES vtkCellRayBCCGrid vtkCellRayBCCResample vtkCellRayBezierVolume vtkCellRayFitBernstein
    vtkCellRayAtlasInstance vtkCellRayShapeAtlas vtkCellRayGeneralizedCylinders vtkCellRaySWCReader
  NOWRAP_HEADERS vtkCellRayArraySelection.h
  SOURCES CellRayAtlas.cxx CellRaySubjects.cxx CellRayCylinders.cxx CellRayLines.cxx
    CellRayArrays.cxx CellRayDataset.cxx CellRayScene.cxx CellRayCore.cxx
    CellRayPieces.cxx CellRayCommunicator.cxx)
vtk_module_link(CellRay::Filters PRIVATE CellRay::Core)
vtk_module_include(CellRay::Filters PRIVATE "${PROJECT_SOURCE_DIR}/Core")
vtk_module_compile_options(CellRay::Filters PRIVATE ${cellray_warnings})
