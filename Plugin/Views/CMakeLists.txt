vtk_module_add_module(CellRay::Views
  CLASSES vtkCellRayRepresentation vtkSMCellRayArrayListDomain vtkSMCellRayBoundsDomain
    vtkSMCellRayRepresentationProxy)
vtk_module_link(CellRay::Views PRIVATE CellRay::Core)
vtk_module_compile_options(CellRay::Views PRIVATE ${cellray_warnings})
