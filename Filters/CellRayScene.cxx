#include "CellRayScene.h"

#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <deque>
#include <sstream>

namespace cellray
{
namespace
{

using Blocks = std::vector<vtkDataSet*>;

// No two objects share a modification time, so these also tell datasets apart.
std::vector<vtkMTimeType> TimesOf(vtkDataObject* data)
{
  std::vector<vtkMTimeType> times{ data->GetMTime() };
  for (vtkDataSet* block : vtkCompositeDataSet::GetDataSets(data))
  {
    times.push_back(block->GetMTime());
    if (auto* grid = vtkUnstructuredGrid::SafeDownCast(block))
    {
      times.push_back(grid->GetMeshMTime());
    }
  }
  return times;
}

bool IsBookkeeping(const std::string& name)
{
  return name.empty() || name.compare(0, 3, "vtk") == 0 || name == PointKeyName ||
    name == CellKeyName || IsBernsteinName(name);
}

// False where the data has no array to offer.
bool ChooseArray(const Blocks& blocks, FieldChoice& choice)
{
  for (const bool activeOnly : { true, false })
  {
    for (vtkDataSet* block : blocks)
    {
      for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL })
      {
        vtkDataSetAttributes* arrays = block->GetAttributes(association);
        for (int i = 0; i < arrays->GetNumberOfArrays(); ++i)
        {
          vtkDataArray* array = arrays->GetArray(i);
          const std::string name = array && array->GetName() ? array->GetName() : "";
          if (array && (activeOnly ? array == arrays->GetScalars() : !IsBookkeeping(name)))
          {
            choice.Name = name;
            choice.Association = association;
            return true;
          }
        }
      }
    }
  }
  return false;
}

std::string MissingArray(const FieldChoice& choice)
{
  return "There is no numeric point or cell array named '" + choice.Name + "'.";
}

bool CheckContents(const cr_scene_summary& summary, size_t lacking, const Scene::Request& request,
  const std::string& name, Report& report)
{
  std::ostringstream text;
  if (summary.solid_cells == 0 && lacking > 0)
  {
    return report.Fail(MissingArray(request.Attenuation).c_str());
  }
  if (summary.solid_cells == 0 && (summary.flat_cells > 0 || !request.AllowsEmpty))
  {
    text << "The data has no 3D cells (it has " << summary.flat_cells
         << " cells of fewer dimensions). A surface can be filled with Delaunay 3D.";
    return report.Fail(text.str().c_str());
  }
  if (summary.flat_cells > 0 || lacking > 0)
  {
    text << "Skipped " << summary.flat_cells << " cells that are not 3D, and " << lacking
         << " blocks that lack the array '" << name << "'. ";
  }
  if (summary.rough_cells > 0)
  {
    text << summary.rough_cells << " cells could not be brought within the Tolerance. ";
  }
  if (summary.solid_cells > 0 && summary.drawn_cells == 0)
  {
    text << "There is nothing to draw: every 3D cell is hidden, NaN or without volume.";
  }
  if (!text.str().empty())
  {
    report.Warn(text.str().c_str());
  }
  return true;
}

}

bool Scene::IsCurrent(vtkDataObject* data, const Request& request) const
{
  return this->Times == TimesOf(data) && request.Attenuation == this->Requested.Attenuation &&
    request.Emission == this->Requested.Emission && request.Tolerance == this->Requested.Tolerance;
}

const cr_scene* Scene::Update(
  vtkDataObject* data, const Request& request, Report& report, double from, double to)
{
  if (!this->Prepared || !this->IsCurrent(data, request))
  {
    this->Prepared.reset();
    if (!this->Prepare(data, request, report, from, to))
    {
      this->Prepared.reset();
    }
    this->Times = TimesOf(data);
    this->Requested = request;
  }
  return this->Get();
}

bool Scene::Prepare(vtkDataObject* data, Request request, Report& report, double from, double to)
{
  const Blocks blocks = vtkCompositeDataSet::GetDataSets(data);
  const bool hasArray =
    !request.Attenuation.Name.empty() || ChooseArray(blocks, request.Attenuation);
  const bool emits = !request.Emission.Name.empty();
  this->Name = hasArray && request.Attenuation.Name.empty() ? "Scalars" : request.Attenuation.Name;

  std::deque<Dataset> datasets;
  std::vector<cr_part> parts;
  size_t lacking = 0;
  bool foundEmission = false, staleMeans = false;
  for (vtkDataSet* block : blocks)
  {
    if (block->GetNumberOfCells() == 0)
    {
      continue;
    }
    datasets.emplace_back(block);
    Dataset& dataset = datasets.back();
    cr_part part{ dataset.GetMesh(), dataset.GetGrid() };
    if (hasArray && !dataset.FindField(request.Attenuation, part.attenuation))
    {
      ++lacking;
      continue;
    }
    foundEmission |= emits && dataset.FindField(request.Emission, part.emission);
    staleMeans |= dataset.HasStaleMeans();
    parts.push_back(part);
  }
  if (emits && !foundEmission && !parts.empty())
  {
    return report.Fail(MissingArray(request.Emission).c_str());
  }

  cr_scene* scene = nullptr;
  const cr_status status =
    cr_scene_create(&scene, parts.data(), parts.size(), request.Tolerance, report.For(from, to));
  this->Prepared.reset(scene);
  if (status == CR_OK && staleMeans)
  {
    report.Warn("An array no longer holds the means of its '_bernstein' companion, which is what "
                "is drawn. To use changed values, give them a new name.");
  }
  return report.Check(status) &&
    CheckContents(cr_scene_summarize(scene), lacking, request, this->Name, report);
}

}
