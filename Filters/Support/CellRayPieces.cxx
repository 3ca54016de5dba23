#include "CellRayPieces.h"

#include <vtkAppendDataSets.h>
#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStructuredData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace cellray
{
namespace
{

using Pieces = std::vector<vtkSmartPointer<vtkDataObject>>;

void Paste(vtkImageData* piece, vtkImageData* whole, int association)
{
  int from[6], to[6];
  piece->GetExtent(from);
  whole->GetExtent(to);
  if (association == vtkDataObject::CELL)
  {
    vtkStructuredData::GetCellExtentFromPointExtent(piece->GetExtent(), from);
    vtkStructuredData::GetCellExtentFromPointExtent(whole->GetExtent(), to);
  }
  vtkDataSetAttributes *source = piece->GetAttributes(association),
                       *target = whole->GetAttributes(association);
  vtkUnsignedCharArray* ghosts = source->GetGhostArray();
  if (target->GetNumberOfArrays() == 0)
  {
    target->CopyAllocate(source, whole->GetNumberOfElements(association));
    target->SetNumberOfTuples(whole->GetNumberOfElements(association));
  }
  vtkIdType id = 0;
  for (int z = from[4]; z <= from[5]; ++z)
  {
    for (int y = from[2]; y <= from[3]; ++y)
    {
      for (int at[3] = { from[0], y, z }; at[0] <= from[1]; ++at[0], ++id)
      {
        // A duplicate point and a duplicate cell have the same flag.
        if (!ghosts || !(ghosts->GetValue(id) & vtkDataSetAttributes::DUPLICATECELL))
        {
          target->CopyData(source, id, vtkStructuredData::ComputePointIdForExtent(to, at));
        }
      }
    }
  }
}

vtkSmartPointer<vtkDataObject> JoinImages(const Pieces& pieces)
{
  auto whole = vtkSmartPointer<vtkImageData>::New();
  whole->CopyStructure(vtkImageData::SafeDownCast(pieces[0]));
  int extent[6];
  whole->GetExtent(extent);
  for (vtkDataObject* piece : pieces)
  {
    const int* own = static_cast<vtkImageData*>(piece)->GetExtent();
    for (int side = 0; side < 6; ++side)
    {
      extent[side] =
        side % 2 ? std::max(extent[side], own[side]) : std::min(extent[side], own[side]);
    }
  }
  whole->SetExtent(extent);
  for (vtkDataObject* piece : pieces)
  {
    Paste(static_cast<vtkImageData*>(piece), whole, vtkDataObject::POINT);
    Paste(static_cast<vtkImageData*>(piece), whole, vtkDataObject::CELL);
  }
  return whole;
}

vtkSmartPointer<vtkDataObject> JoinMeshes(const Pieces& pieces)
{
  vtkNew<vtkAppendDataSets> appender;
  appender->MergePointsOn();
  appender->SetOutputDataSetType(
    pieces[0]->IsA("vtkPolyData") ? VTK_POLY_DATA : VTK_UNSTRUCTURED_GRID);
  for (vtkDataObject* piece : pieces)
  {
    appender->AddInputDataObject(piece);
  }
  appender->Update();
  vtkDataObject* whole = appender->GetOutputDataObject(0);
  if (auto* grid = vtkUnstructuredGrid::SafeDownCast(whole))
  {
    grid->RemoveGhostCells();
  }
  else if (auto* lines = vtkPolyData::SafeDownCast(whole))
  {
    lines->RemoveGhostCells();
  }
  return whole;
}

// Every rank has the same tree of blocks.
vtkSmartPointer<vtkDataObject> JoinComposites(const Pieces& pieces)
{
  auto* first = vtkCompositeDataSet::SafeDownCast(pieces[0]);
  auto whole = vtk::TakeSmartPointer(first->NewInstance());
  whole->CopyStructure(first);
  auto place = vtk::TakeSmartPointer(first->NewIterator());
  place->SkipEmptyNodesOff();
  for (place->InitTraversal(); !place->IsDoneWithTraversal(); place->GoToNextItem())
  {
    Pieces blocks;
    for (vtkDataObject* piece : pieces)
    {
      blocks.emplace_back(static_cast<vtkCompositeDataSet*>(piece)->GetDataSet(place));
    }
    whole->SetDataSet(place, JoinPieces(blocks));
  }
  return whole;
}

}

vtkSmartPointer<vtkDataObject> JoinPieces(const Pieces& pieces)
{
  Pieces filled;
  std::copy_if(pieces.begin(), pieces.end(), std::back_inserter(filled),
    [](vtkDataObject* piece)
    { return piece && piece->GetNumberOfElements(vtkDataObject::POINT) > 0; });
  if (filled.size() < 2)
  {
    return filled.empty() ? pieces[0] : filled[0];
  }
  vtkSmartPointer<vtkDataObject> whole = filled[0]->IsA("vtkCompositeDataSet")
    ? JoinComposites(filled)
    : filled[0]->IsA("vtkImageData") ? JoinImages(filled)
                                     : JoinMeshes(filled);
  whole->GetFieldData()->ShallowCopy(filled[0]->GetFieldData());
  return whole;
}

}
