#include "CellRayLines.h"

#include <vtkCellArray.h>
#include <vtkIdList.h>
#include <vtkPolyData.h>

#include <algorithm>

namespace cellray
{

void Lines::AddLine(vtkIdType cell, vtkIdType size, const vtkIdType* ids)
{
  this->CellIds.push_back(cell);
  this->PointIds.insert(this->PointIds.end(), ids, ids + size);
  this->Offsets.push_back(this->Offsets.back() + size);
}

bool Lines::Add(vtkDataSet* data)
{
  this->PointIds.clear();
  this->CellIds.clear();
  auto* poly = vtkPolyData::SafeDownCast(data);
  vtkNew<vtkIdList> ids;
  for (vtkIdType line = 0; poly && line < poly->GetNumberOfLines(); ++line)
  {
    poly->GetLines()->GetCellAtId(line, ids);
    this->AddLine(poly->GetNumberOfVerts() + line, ids->GetNumberOfIds(), ids->begin());
  }
  for (vtkIdType cell = 0; !poly && cell < data->GetNumberOfCells(); ++cell)
  {
    if (const int type = data->GetCellType(cell); type == VTK_LINE || type == VTK_POLY_LINE)
    {
      data->GetCellPoints(cell, ids);
      this->AddLine(cell, ids->GetNumberOfIds(), ids->begin());
    }
  }
  this->OtherCells += data->GetNumberOfCells() - static_cast<vtkIdType>(this->CellIds.size());

  const vtkIdType count = data->GetNumberOfPoints();
  size_t next = this->Points.size();
  this->Points.resize(next + 3 * this->PointIds.size());
  for (const vtkIdType id : this->PointIds)
  {
    if (id < 0 || id >= count)
    {
      return false;
    }
    data->GetPoint(id, &this->Points[next]);
    next += 3;
  }
  return true;
}

bool Lines::Gather(
  vtkDataArray* array, bool atCells, int components, std::vector<double>& values) const
{
  const std::vector<vtkIdType>& ids = atCells ? this->CellIds : this->PointIds;
  if (ids.empty())
  {
    return true;
  }
  if (!array || array->GetNumberOfComponents() != components ||
    *std::max_element(ids.begin(), ids.end()) >= array->GetNumberOfTuples())
  {
    return false;
  }
  size_t next = values.size();
  values.resize(next + components * this->PointIds.size());
  const int64_t* offsets = &this->Offsets.back() - this->CellIds.size();
  for (size_t i = 0; i < ids.size(); ++i)
  {
    for (int64_t times = atCells ? offsets[i + 1] - offsets[i] : 1; times > 0; --times)
    {
      array->GetTuple(ids[i], &values[next]);
      next += components;
    }
  }
  return true;
}

cr_lines Lines::ForCore()
{
  const auto lend = [](std::vector<double>& values)
  { return values.empty() ? nullptr : values.data(); };
  return { this->Offsets.size() - 1, this->Offsets.data(), lend(this->Points), lend(this->Radii),
    lend(this->Tangents), lend(this->Axes), lend(this->Twists), lend(this->Blends) };
}

}
