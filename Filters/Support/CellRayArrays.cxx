#include "CellRayArrays.h"

#include <cellray/mesh.h>

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkTypeInt64Array.h>
#include <vtkUnstructuredGrid.h>

#include <cstring>

namespace cellray
{
namespace
{

cr_type TypeOf(vtkDataArray* array)
{
  const int type = array->GetDataType();
  if (type == VTK_FLOAT || type == VTK_DOUBLE)
  {
    return type == VTK_FLOAT ? CR_FLOAT32 : CR_FLOAT64;
  }
  const bool isSigned = array->GetDataTypeMin() < 0;
  switch (array->GetDataTypeSize())
  {
    case 1:
      return isSigned ? CR_INT8 : CR_UINT8;
    case 2:
      return isSigned ? CR_INT16 : CR_UINT16;
    case 4:
      return isSigned ? CR_INT32 : CR_UINT32;
    default:
      return isSigned ? CR_INT64 : CR_UINT64;
  }
}

template <typename Array>
vtkSmartPointer<vtkDataArray> Adopt(
  typename Array::ValueType*& values, size_t tuples, int components, const std::string& name)
{
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name.c_str());
  array->SetNumberOfComponents(components);
  array->SetArray(
    values, static_cast<vtkIdType>(tuples) * components, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
  values = nullptr;
  return array;
}

void NameComponents(vtkDataArray* coefficients, int degree)
{
  int component = 0;
  for (int k0 = degree; k0 >= 0; --k0)
  {
    for (int k1 = degree - k0; k1 >= 0; --k1)
    {
      for (int k2 = degree - k0 - k1; k2 >= 0; --k2)
      {
        std::string name = "b";
        for (const int exponent : { k0, k1, k2, degree - k0 - k1 - k2 })
        {
          name += std::to_string(exponent);
        }
        coefficients->SetComponentName(component++, name.c_str());
      }
    }
  }
}

}

bool IsBernsteinName(const std::string& name)
{
  const size_t length = std::strlen(BernsteinSuffix);
  return name.size() > length && name.compare(name.size() - length, length, BernsteinSuffix) == 0;
}

bool IsBookkeeping(const std::string& name)
{
  return name.empty() || name.compare(0, 3, "vtk") == 0 || name == PointKeyName ||
    name == CellKeyName || name == "RationalWeights" || name == "HigherOrderDegrees" ||
    name == "ConnectivityFlags" || IsBernsteinName(name) || name == FoldedName ||
    name.rfind(ShapeModePrefix, 0) == 0;
}

cr_array ArrayLender::Lend(vtkDataArray* array)
{
  if (!array)
  {
    return {};
  }
  vtkSmartPointer<vtkDataArray> lent = array;
  if (!array->HasStandardMemoryLayout() || array->GetDataType() == VTK_BIT)
  {
    lent = vtkSmartPointer<vtkDoubleArray>::New();
    lent->DeepCopy(array);
  }
  this->Arrays.push_back(lent);
  return { lent->GetVoidPointer(0), TypeOf(lent), static_cast<size_t>(lent->GetNumberOfTuples()),
    lent->GetNumberOfComponents() };
}

vtkSmartPointer<vtkDataArray> AdoptArray(
  double*& values, size_t tuples, int components, const std::string& name)
{
  return Adopt<vtkDoubleArray>(values, tuples, components, name);
}

vtkSmartPointer<vtkDataArray> AdoptArray(
  float*& values, size_t tuples, int components, const std::string& name)
{
  return Adopt<vtkFloatArray>(values, tuples, components, name);
}

void AdoptCells(cr_cells& cells, int cellType, const std::string& name, vtkUnstructuredGrid* grid)
{
  vtkNew<vtkPoints> points;
  points->SetData(AdoptArray(cells.points, cells.point_count, 3, "Points"));
  grid->SetPoints(points);
  grid->GetPointData()->SetScalars(AdoptArray(cells.values, cells.point_count, 1, name));

  vtkNew<vtkTypeInt64Array> ids;
  ids->SetVoidArray(cells.connectivity, static_cast<vtkIdType>(cells.cell_count) * cells.cell_size,
    0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
  vtkNew<vtkCellArray> cellArray;
  cellArray->SetData(cells.cell_size, ids);
  grid->SetCells(cellType, cellArray);
  cells = {};
}

void AddBernsteinField(
  vtkDataArray* means, vtkDataArray* coefficients, int degree, vtkUnstructuredGrid* grid)
{
  const std::string name = means->GetName();
  coefficients->SetName((name + BernsteinSuffix).c_str());
  NameComponents(coefficients, degree);
  grid->GetCellData()->AddArray(means);
  grid->GetCellData()->AddArray(coefficients);
  grid->GetCellData()->SetActiveScalars(name.c_str());
}

cr_status AddKeys(const cr_mesh& mesh, vtkUnstructuredGrid* grid, cr_report* report)
{
  vtkNew<vtkIntArray> pointKeys, cellKeys;
  pointKeys->SetName(PointKeyName);
  pointKeys->SetNumberOfValues(grid->GetNumberOfPoints());
  cellKeys->SetName(CellKeyName);
  cellKeys->SetNumberOfValues(grid->GetNumberOfCells());
  grid->GetPointData()->AddArray(pointKeys);
  grid->GetCellData()->AddArray(cellKeys);
  return cr_mesh_stamp(&mesh, pointKeys->GetPointer(0), cellKeys->GetPointer(0), report);
}

}
