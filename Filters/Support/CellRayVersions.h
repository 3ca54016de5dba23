// The calls that differ between the VTKs of ParaView 5.11, 5.13 and 6.
#ifndef CellRayVersions_h
#define CellRayVersions_h

#include <vtkCellArray.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkVersionMacros.h>

#define CELLRAY_SINCE_5_13 (VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 3, 20240617))
#define CELLRAY_SINCE_6_1 (VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 6, 0))

namespace cellray
{

inline bool HasFaces(vtkUnstructuredGrid* grid, vtkIdType cell)
{
#if CELLRAY_SINCE_5_13
  vtkCellArray* lists = grid->GetPolyhedronFaceLocations();
  return lists && cell < lists->GetNumberOfCells() && lists->GetCellSize(cell) > 0;
#else
  return grid->GetFaces(cell) != nullptr;
#endif
}

inline vtkSmartPointer<vtkUnsignedCharArray> CellTypesOf(vtkUnstructuredGrid* grid)
{
#if CELLRAY_SINCE_6_1
  // The array may be an implicit one, which has no bytes to lend.
  vtkDataArray* types = grid->GetCellTypes();
  vtkSmartPointer<vtkUnsignedCharArray> bytes = vtkUnsignedCharArray::SafeDownCast(types);
  if (types && !bytes)
  {
    bytes = vtkSmartPointer<vtkUnsignedCharArray>::New();
    bytes->DeepCopy(types);
  }
  return bytes;
#else
  return grid->GetCellTypesArray();
#endif
}

}

#endif
