#include "CellRayDataset.h"

#include "CellRayVersions.h"

#include <cellray/mesh.h>

#include <vtkCell.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace cellray
{
namespace
{

// A cell is blanked by its own flag, or by that of any of its points.
vtkSmartPointer<vtkUnsignedCharArray> GhostsOf(vtkDataSet* data)
{
  vtkUnsignedCharArray* cells = data->GetCellGhostArray();
  vtkUnsignedCharArray* points = data->GetPointGhostArray();
  cells = cells && cells->GetNumberOfValues() == data->GetNumberOfCells() ? cells : nullptr;
  const auto isHidden = [](unsigned char flags)
  { return (flags & vtkDataSetAttributes::HIDDENPOINT) != 0; };
  if (!points || std::none_of(points->Begin(), points->End(), isHidden))
  {
    return cells;
  }
  auto merged = vtkSmartPointer<vtkUnsignedCharArray>::New();
  merged->SetNumberOfValues(data->GetNumberOfCells());
  vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell)
  {
    data->GetCellPoints(cell, ids);
    const bool hidden = std::any_of(ids->begin(), ids->end(),
      [&](vtkIdType id)
      { return id >= 0 && id < points->GetNumberOfValues() && isHidden(points->GetValue(id)); });
    merged->SetValue(cell,
      hidden    ? vtkDataSetAttributes::HIDDENCELL
        : cells ? cells->GetValue(cell)
                : 0);
  }
  return merged;
}

// Null for data that lists its cells.
const int* LatticeOf(vtkDataSet* data)
{
  if (auto* curvilinear = vtkStructuredGrid::SafeDownCast(data))
  {
    return curvilinear->GetExtent();
  }
  auto* rectilinear = vtkRectilinearGrid::SafeDownCast(data);
  return rectilinear ? rectilinear->GetExtent() : nullptr;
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

void ListFaces(vtkCell* cell, vtkIdList* stream)
{
  const int count = cell->GetNumberOfFaces();
  stream->InsertNextId(count);
  for (int face = 0; face < count; ++face)
  {
    vtkIdList* ids = cell->GetFace(face)->GetPointIds();
    stream->InsertNextId(ids->GetNumberOfIds());
    for (const vtkIdType id : *ids)
    {
      stream->InsertNextId(id);
    }
  }
}

}

Dataset::Dataset(vtkDataSet* data, bool isPiece)
  : Data(data)
  , IsGrid(data->IsA("vtkImageData"))
{
  if (this->IsGrid)
  {
    this->ReadGrid();
  }
  else if (data->GetNumberOfCells() > 0)
  {
    this->ReadMesh();
    this->Mesh.global_ids =
      this->Lender.Lend(isPiece ? data->GetPointData()->GetGlobalIds() : nullptr);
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
  this->Grid.hidden_cells = this->LendHiddenCells();
}

cr_hidden Dataset::LendHiddenCells()
{
  return { static_cast<const uint8_t*>(this->Lender.Lend(GhostsOf(this->Data)).data),
    vtkDataSetAttributes::DUPLICATECELL | vtkDataSetAttributes::HIDDENCELL |
      vtkDataSetAttributes::REFINEDCELL };
}

void Dataset::ReadMesh()
{
  const auto points = PointsOf(this->Data);
  vtkPointData* pointData = this->Data->GetPointData();
  vtkCellData* cellData = this->Data->GetCellData();
  this->Mesh.points = this->Lender.Lend(points ? points->GetData() : nullptr);
  this->Mesh.cell_count = static_cast<size_t>(this->Data->GetNumberOfCells());
  this->Mesh.hidden_cells = this->LendHiddenCells();
  if (const int* extent = LatticeOf(this->Data))
  {
    vtkStructuredData::GetDimensionsFromExtent(extent, this->Mesh.lattice);
    return;
  }
  const auto cells = CellsOf(this->Data);
  this->Mesh.offsets = this->Lender.Lend(cells->GetCells()->GetOffsetsArray());
  this->Mesh.connectivity = this->Lender.Lend(cells->GetCells()->GetConnectivityArray());
  const cr_array types = this->Lender.Lend(CellTypesOf(cells));
  this->Mesh.degrees = this->Lender.Lend(cellData->GetHigherOrderDegrees());
  this->Mesh.weights = this->Lender.Lend(pointData->GetRationalWeights());
  this->Mesh.point_keys = this->Lender.Lend(pointData->GetArray(PointKeyName));
  this->Mesh.cell_keys = this->Lender.Lend(cellData->GetArray(CellKeyName));
  if (types.tuples >= this->Mesh.cell_count)
  {
    this->Mesh.types = static_cast<const uint8_t*>(types.data);
    this->ReadFaces(cells);
  }
}

void Dataset::ReadFaces(vtkUnstructuredGrid* cells)
{
  const uint8_t* types = this->Mesh.types;
  const auto hasFaces = [](uint8_t type)
  { return type == VTK_POLYHEDRON || type == VTK_CONVEX_POINT_SET; };
  // VTK must not be asked for cells that the core is going to refuse.
  if (std::none_of(types, types + this->Mesh.cell_count, hasFaces) ||
    cr_mesh_check(&this->Mesh, nullptr) != CR_OK)
  {
    return;
  }
  vtkNew<vtkIdTypeArray> offsets, faces;
  vtkNew<vtkIdList> stream;
  for (vtkIdType cell = 0; cell < cells->GetNumberOfCells(); ++cell)
  {
    const bool hidden = this->Mesh.hidden_cells.flags &&
      (this->Mesh.hidden_cells.flags[cell] & this->Mesh.hidden_cells.mask);
    stream->Reset();
    if (types[cell] == VTK_POLYHEDRON && HasFaces(cells, cell))
    {
      cells->GetFaceStream(cell, stream);
    }
    else if (types[cell] == VTK_CONVEX_POINT_SET && !hidden)
    {
      ListFaces(cells->GetCell(cell), stream);
    }
    offsets->InsertNextValue(stream->GetNumberOfIds() ? faces->GetNumberOfValues() : -1);
    for (const vtkIdType id : *stream)
    {
      faces->InsertNextValue(id);
    }
  }
  this->Mesh.face_offsets = this->Lender.Lend(offsets);
  this->Mesh.faces = this->Lender.Lend(faces);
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
  if (usePoints && this->IsGrid && array->GetName())
  {
    field.centres = this->Lender.Lend(
      cellData->GetArray((array->GetName() + std::string(LatticeSuffix)).c_str()));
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
