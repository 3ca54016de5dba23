#include "CellRayScene.h"

#include "CellRayCylinders.h"

#include <vtkAMRBox.h>
#include <vtkAMRUtilities.h>
#include <vtkBoundingBox.h>
#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkHyperTreeGrid.h>
#include <vtkOverlappingAMR.h>
#include <vtkPointData.h>
#include <vtkUniformGrid.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <sstream>
#include <utility>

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

// Readers of AMR mark the cells that finer levels cover. Data made in a script may not.
vtkSmartPointer<vtkDataObject> BlankRefinedCells(vtkDataObject* data)
{
  auto* levels = vtkOverlappingAMR::SafeDownCast(data);
  if (!levels || levels->GetNumberOfLevels() < 2)
  {
    return data;
  }
  auto copy = vtkSmartPointer<vtkOverlappingAMR>::New();
  copy->CopyStructure(levels);
  for (unsigned int level = 0; level < levels->GetNumberOfLevels(); ++level)
  {
    for (unsigned int i = 0; i < levels->GetNumberOfDataSets(level); ++i)
    {
      vtkUniformGrid* block = levels->GetDataSet(level, i);
      if (!block)
      {
        continue;
      }
      if (block->GetCellGhostArray() ||
        levels->GetAMRBox(level, i).GetNumberOfCells() != block->GetNumberOfCells())
      {
        return data;
      }
      vtkNew<vtkUniformGrid> blockCopy;
      blockCopy->ShallowCopy(block);
      copy->SetDataSet(level, i, blockCopy);
    }
  }
  vtkAMRUtilities::BlankCells(copy);
  return copy;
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
          const bool shapesCells =
            array == arrays->GetRationalWeights() || array == arrays->GetHigherOrderDegrees();
          if (array && !shapesCells &&
            (activeOnly ? array == arrays->GetScalars() : !IsBookkeeping(name)))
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

bool CheckContents(const cr_scene_summary& summary, size_t lacking, size_t dark,
  const Scene::Request& request, const std::string& name, Report& report)
{
  std::ostringstream text;
  if (summary.solid_cells == 0 && lacking > 0)
  {
    return report.Fail(MissingArray(name).c_str());
  }
  if (summary.solid_cells == 0 && (summary.flat_cells > 0 || !request.AllowsEmpty))
  {
    text << "The data has no 3D cells (it has " << summary.flat_cells
         << " cells of fewer dimensions). A surface can be filled with Delaunay 3D."
         << (request.TakesCylinders ? " For lines, use Generalized Cylinders' Sections." : "");
    return report.Fail(text.str().c_str());
  }
  if (summary.flat_cells > 0)
  {
    text << "Skipped " << summary.flat_cells << " cells that are not 3D. ";
  }
  if (lacking > 0)
  {
    text << "Skipped " << lacking << " blocks that lack the array '" << name << "'. ";
  }
  if (dark > 0)
  {
    text << dark << " blocks lack the array '" << request.Emission.Name << "', and only absorb. ";
  }
  if (summary.rough_cells > 0)
  {
    text << summary.rough_cells
         << " cells could not be brought within the Tolerance, or are not closed. ";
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

std::pair<FieldChoice&, FieldChoice&> Scene::Request::Fields()
{
  if (!this->ForLooks)
  {
    return { this->Attenuation, this->Emission };
  }
  if (this->OpacityScalars.Name.empty())
  {
    return { this->Scalars, this->OpacityScalars };
  }
  return { this->OpacityScalars, this->Scalars };
}

bool Scene::IsCurrent(vtkDataObject* data, const Request& request) const
{
  const bool same = !this->Cancelled && this->Times == TimesOf(data) &&
    request.Attenuation == this->Requested.Attenuation &&
    request.Emission == this->Requested.Emission && request.Scalars == this->Requested.Scalars &&
    request.OpacityScalars == this->Requested.OpacityScalars &&
    request.Reconstruction == this->Requested.Reconstruction &&
    request.Tolerance == this->Requested.Tolerance &&
    request.ForLooks == this->Requested.ForLooks &&
    request.Communicator.GetSize() == this->Requested.Communicator.GetSize();
  return request.Communicator.Largest(!same) == 0;
}

std::vector<Box> Scene::Divide(Report& report) const
{
  const Communicator& comm = this->Requested.Communicator;
  std::vector<Box> regions(comm.GetSize());
  const cr_status status = cr_scene_divide(
    this->Prepared.get(), reinterpret_cast<double(*)[6]>(regions.data()), report.Quiet());
  return report.Check(status) ? regions : std::vector<Box>{};
}

bool Scene::Distribute(const std::vector<Box>& regions, const double* matrix, Report& report)
{
  std::vector<double> distribution(matrix, matrix + (matrix && !regions.empty() ? 12 : 0));
  for (const Box& region : regions)
  {
    distribution.insert(distribution.end(), region.begin(), region.end());
  }
  if (std::exchange(this->Distribution, distribution) == distribution)
  {
    return regions.empty() || this->Regional;
  }
  this->Regional.reset();
  this->Shaped.Modified();
  cr_scene* regional = nullptr;
  const bool distributed = regions.empty() ||
    report.Check(cr_scene_distribute(&regional, this->Prepared.get(),
      reinterpret_cast<const double(*)[6]>(regions.data()), matrix, matrix != nullptr,
      report.Quiet()));
  this->Regional.reset(regional);
  return distributed;
}

Scene::Outline Scene::GetOutline() const
{
  Outline outline;
  if (this->Prepared)
  {
    outline.Made = this->Made;
    vtkBoundingBox(cr_scene_summarize(this->Get()).bounds).GetLengths(outline.Lengths);
  }
  return outline;
}

bool Scene::IsLike(const Outline& earlier) const
{
  const Outline outline = this->GetOutline();
  return outline.Made == earlier.Made &&
    std::equal(outline.Lengths, outline.Lengths + 3, earlier.Lengths,
      [](double is, double was) { return std::abs(is - was) < was / 4; });
}

const cr_scene* Scene::Update(
  vtkDataObject* data, const Request& request, Report& report, double from, double to)
{
  if (!this->Prepared || !this->IsCurrent(data, request))
  {
    if (std::exchange(this->Regional, { nullptr, &cr_scene_destroy }))
    {
      this->Shaped.Modified();
    }
    this->Distribution.clear();
    this->Cancelled = false;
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
  const Communicator& comm = request.Communicator;
  if (comm.Largest(!vtkCompositeDataSet::GetDataSets<vtkHyperTreeGrid>(data).empty()) > 0)
  {
    return report.Fail(
      "A hyper tree grid is not read. Apply Hyper Tree Grid To Unstructured Grid.");
  }
  const vtkSmartPointer<vtkDataObject> blanked = BlankRefinedCells(data);
  Blocks blocks = vtkCompositeDataSet::GetDataSets(blanked);
  CylinderBlocks cylinders(blocks, request);
  auto [primary, secondary] = request.Fields();
  const bool hasArray = comm.Largest(!primary.Name.empty() || ChooseArray(blocks, primary)) > 0;
  primary.Name = comm.FirstText(primary.Name);
  this->Choice = primary;
  this->Name = hasArray && primary.Name.empty() ? "Scalars" : primary.Name;

  std::deque<Dataset> sources;
  std::vector<cr_dataset> datasets;
  size_t lacking = 0, dark = 0;
  std::string lacked = this->Name;
  // Beside an opacity array the colours have the second field, also where it has no name.
  const bool wantsSecond = !(request.ForLooks ? request.OpacityScalars : secondary).Name.empty();
  if (wantsSecond && secondary.Name.empty())
  {
    ChooseArray(blocks, secondary);
    secondary.Name = comm.FirstText(secondary.Name);
  }
  bool foundSecond = cylinders.Have(secondary.Name), staleMeans = false;
  for (vtkDataSet* block : blocks)
  {
    if (block->GetNumberOfCells() == 0)
    {
      continue;
    }
    Dataset& source = sources.emplace_back(block, static_cast<bool>(comm));
    cr_dataset dataset{ sizeof dataset, source.GetMesh(), source.GetGrid(),
      request.Reconstruction };
    cr_field& first = !request.ForLooks ? dataset.attenuation
      : wantsSecond                     ? dataset.opacity_scalars
                                        : dataset.scalars;
    cr_field& second = request.ForLooks ? dataset.scalars : dataset.emission;
    if (hasArray && !source.FindField(primary, first))
    {
      ++lacking;
      continue;
    }
    const bool hasSecond = wantsSecond && source.FindField(secondary, second);
    if (request.ForLooks && wantsSecond && !hasSecond)
    {
      lacked = secondary.Name;
      ++lacking;
      continue;
    }
    foundSecond |= hasSecond;
    dark += wantsSecond && !hasSecond;
    // A component that is picked of one array leaves the other as it is, if that has only one.
    if (hasSecond && !request.ForLooks &&
      (first.values.components == 1) != (second.values.components == 1))
    {
      (second.values.components == 1 ? second : first).component = 0;
    }
    staleMeans |= source.HasStaleMeans();
    datasets.push_back(dataset);
  }
  if (wantsSecond && comm.Largest(foundSecond) == 0 && comm.Largest(!datasets.empty()) > 0)
  {
    return report.Fail(MissingArray(secondary.Name).c_str());
  }

  if (!comm.Agree(cylinders.Describe(request, report), report))
  {
    return false;
  }
  const std::vector<cr_cylinders>& sets = cylinders.Get();
  this->CylinderCount = sets.size();
  this->CylindersMayVanish = std::any_of(sets.begin(), sets.end(),
    [](const cr_cylinders& set) {
      return (set.expression && *set.expression) || (set.method == CR_DROPLETS && set.spacing > 0);
    });

  const cr_scene_input input{ sizeof input, datasets.data(), datasets.size(), request.Tolerance,
    request.ForLooks, comm.ForCore(), sets.data(), sets.size() };
  cr_scene* scene = this->Prepared.release();
  unsigned redone = 0;
  const cr_status status = cr_scene_update(&scene, &input, &redone, report.For(from, to));
  this->Prepared.reset(scene);
  this->Cancelled = status == CR_CANCELLED;
  for (const auto& [change, time] : { std::pair{ CR_NEW_GEOMETRY, &this->Shaped },
         { CR_NEW_FIELDS, &this->Made }, { CR_MOVED_POINTS, &this->Moved } })
  {
    if (redone & change)
    {
      time->Modified();
    }
  }
  // Warnings were given when the fields were made.
  if (status == CR_OK && !(redone & CR_NEW_FIELDS) && !staleMeans && lacking == 0)
  {
    return true;
  }
  if (status == CR_OK && comm.Largest(staleMeans) > 0)
  {
    report.Warn("An array no longer holds the means of its '_bernstein' companion, which is what "
                "is drawn. To use changed values, give them a new name.");
  }
  if (!report.Check(status))
  {
    return false;
  }
  lacking = static_cast<size_t>(comm.Sum(static_cast<double>(lacking)));
  dark = static_cast<size_t>(comm.Sum(static_cast<double>(dark)));
  return CheckContents(cr_scene_summarize(scene), lacking, dark, request, lacked, report);
}

}
