vtk_module_add_module(CellRay::Views
  CLASSES vtkCellRayRepresentation vtkSMCellRayBoundsDomain)
vtk_module_link(CellRay::Views PRIVATE CellRay::Core)
vtk_module_compile_options(CellRay::Views PRIVATE ${cellray_warnings})
