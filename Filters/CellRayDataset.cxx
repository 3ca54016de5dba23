#include "CellRayDataset.h"

#include <cellray/stamp.h>

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

namespace cellray
{
namespace
{

cr_hidden HiddenCells(vtkDataSet* data)
{
  vtkUnsignedCharArray* ghosts = data->GetCellGhostArray();
  if (!ghosts || ghosts->GetNumberOfValues() != data->GetNumberOfCells())
  {
    return {};
  }
  return { ghosts->GetPointer(0),
    vtkDataSetAttributes::DUPLICATECELL | vtkDataSetAttributes::HIDDENCELL |
      vtkDataSetAttributes::REFINEDCELL };
}

vtkSmartPointer<vtkPoints> PointsOf(vtkDataSet* data)
{
  if (auto* pointSet = vtkPointSet::SafeDownCast(data))
  {
    return pointSet->GetPoints();
  }
  auto points = vtkSmartPointer<vtkPoints>::New();
  points->SetDataTypeToDouble();
  points->SetNumberOfPoints(data->GetNumberOfPoints());
  for (vtkIdType id = 0; id < data->GetNumberOfPoints(); ++id)
  {
    points->SetPoint(id, data->GetPoint(id));
  }
  return points;
}

vtkSmartPointer<vtkUnstructuredGrid> CellsOf(vtkDataSet* data)
{
  if (auto* grid = vtkUnstructuredGrid::SafeDownCast(data))
  {
    return grid;
  }
  auto grid = vtkSmartPointer<vtkUnstructuredGrid>::New();
  grid->Allocate(data->GetNumberOfCells());
  vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell)
  {
    data->GetCellPoints(cell, ids);
    grid->InsertNextCell(data->GetCellType(cell), ids);
  }
  return grid;
}

}

Dataset::Dataset(vtkDataSet* data, bool asMesh)
  : Data(data)
  , IsGrid(!asMesh && data->IsA("vtkImageData"))
{
  if (this->IsGrid)
  {
    this->ReadGrid();
  }
  else if (data->GetNumberOfCells() > 0)
  {
    this->ReadMesh();
  }
}

void Dataset::ReadGrid()
{
  auto* image = vtkImageData::SafeDownCast(this->Data);
  const int* extent = image->GetExtent();
  image->GetDimensions(this->Grid.size);
  image->TransformIndexToPhysicalPoint(extent[0], extent[2], extent[4], this->Grid.origin);
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int k = 0; k < 3; ++k)
    {
      this->Grid.steps[axis][k] =
        image->GetDirectionMatrix()->GetElement(k, axis) * image->GetSpacing()[axis];
    }
  }
  this->Grid.hidden_cells = HiddenCells(image);
}

void Dataset::ReadMesh()
{
  const auto points = PointsOf(this->Data);
  const auto cells = CellsOf(this->Data);
  this->Mesh.points = this->Lender.Lend(points ? points->GetData() : nullptr);
  this->Mesh.offsets = this->Lender.Lend(cells->GetCells()->GetOffsetsArray());
  this->Mesh.connectivity = this->Lender.Lend(cells->GetCells()->GetConnectivityArray());
  const cr_array types = this->Lender.Lend(cells->GetCellTypesArray());
  this->Mesh.cell_count = static_cast<size_t>(cells->GetNumberOfCells());
  this->Mesh.types =
    types.tuples >= this->Mesh.cell_count ? static_cast<const uint8_t*>(types.data) : nullptr;
  this->Mesh.hidden_cells = HiddenCells(this->Data);
  this->Mesh.point_keys = this->Lender.Lend(this->Data->GetPointData()->GetArray(PointKeyName));
  this->Mesh.cell_keys = this->Lender.Lend(this->Data->GetCellData()->GetArray(CellKeyName));
}

bool Dataset::FindField(const FieldChoice& choice, cr_field& field)
{
  vtkCellData* cellData = this->Data->GetCellData();
  vtkDataArray* atPoints = this->Data->GetPointData()->GetArray(choice.Name.c_str());
  vtkDataArray* atCells = cellData->GetArray(choice.Name.c_str());
  // Scalars need no name in VTK.
  if (choice.Name.empty())
  {
    atPoints = this->Data->GetPointData()->GetScalars();
    atCells = cellData->GetScalars();
  }
  const bool usePoints =
    atPoints && (!atCells || choice.Association != vtkDataObject::FIELD_ASSOCIATION_CELLS);
  vtkDataArray* array = usePoints ? atPoints : atCells;
  if (!array)
  {
    return false;
  }
  field = { this->Lender.Lend(array), usePoints ? CR_AT_POINTS : CR_AT_CELLS, choice.Component,
    choice.Hounsfield };
  if (array->GetNumberOfComponents() == 1 && choice.Component == CR_MAGNITUDE)
  {
    field.component = 0;
  }
  vtkDataArray* companion = cellData->GetArray((choice.Name + BernsteinSuffix).c_str());
  if (!usePoints && (companion || IsBernsteinName(choice.Name)))
  {
    field.location = CR_BERNSTEIN;
  }
  if (!usePoints && companion)
  {
    const cr_array means = field.values;
    field.values = this->Lender.Lend(companion);
    this->StaleMeans |= !cr_means_match(&means, &field.values);
  }
  return true;
}

}
