vtk_module_add_module(CellRay::Views
  CLASSES vtkCellRayRepresentation vtkSMCellRayArrayListDomain vtkSMCellRayBoundsDomain
    vtkSMCellRayRepresentationProxy vtkSMCellRayAtlasInstanceProxy
  SOURCES CellRayRegions.cxx CellRayVolume.cxx)
vtk_module_link(CellRay::Views PRIVATE CellRay::Core)
vtk_module_include(CellRay::Views PRIVATE "${PROJECT_SOURCE_DIR}/Core")
vtk_module_compile_options(CellRay::Views PRIVATE ${cellray_warnings})
