#include "vtkCellRayAtlasInstance.h"

#include "CellRayAtlas.h"
#include "CellRayCommunicator.h"

#include <vtkCompositeDataSet.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkCellRayAtlasInstance);

struct vtkCellRayAtlasInstance::vtkInternals
{
  // Opens the atlas only when it has changed.
  bool Open(vtkDataObject* input, cellray::Report& report)
  {
    const auto blocks = vtkCompositeDataSet::GetDataSets(input);
    if (blocks.size() != 1)
    {
      return report.Fail("The Input must be one atlas, such as Shape Atlas makes of a group.");
    }
    auto* grid = vtkUnstructuredGrid::SafeDownCast(blocks[0]);
    const std::pair times{ blocks[0]->GetMTime(), grid ? grid->GetMeshMTime() : 0 };
    if (times != this->Times)
    {
      this->Times = this->Atlas.Open(blocks[0], report) ? times : decltype(times){};
    }
    return times == this->Times;
  }

  cellray::Atlas Atlas;
  std::pair<vtkMTimeType, vtkMTimeType> Times;
};

vtkCellRayAtlasInstance::vtkCellRayAtlasInstance()
  : Internals(new vtkInternals)
{
}

vtkCellRayAtlasInstance::~vtkCellRayAtlasInstance() = default;

void vtkCellRayAtlasInstance::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Weights:";
  for (const double weight : this->Weights)
  {
    os << " " << weight;
  }
  os << "\n" << indent << "NumberOfFoldedCells: " << this->NumberOfFoldedCells << "\n";
}

void vtkCellRayAtlasInstance::RemoveAllWeights()
{
  this->Weights.clear();
  this->Modified();
}

void vtkCellRayAtlasInstance::AddWeight(double weight)
{
  this->Weights.push_back(weight);
  this->Modified();
}

void vtkCellRayAtlasInstance::RemoveAllDensityWeights()
{
  this->DensityWeights.clear();
  this->Modified();
}

void vtkCellRayAtlasInstance::AddDensityWeight(double weight)
{
  this->DensityWeights.push_back(weight);
  this->Modified();
}

int vtkCellRayAtlasInstance::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

int vtkCellRayAtlasInstance::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  if (const auto result = cellray::RunOnRankZero(this, inputs,
        [&](vtkInformationVector** wholes) { return this->RequestData(nullptr, wholes, outputs); }))
  {
    return *result;
  }
  cellray::Report report(this);
  this->NumberOfModes = -1;
  this->NumberOfFoldedCells = 0;
  if (!this->Internals->Open(vtkDataObject::GetData(inputs[0]), report))
  {
    return 0;
  }
  cellray::Atlas& atlas = this->Internals->Atlas;
  const auto instance = atlas.MakeInstance(this->Weights, this->DensityWeights, report);
  if (!instance)
  {
    return 0;
  }
  this->NumberOfModes = static_cast<int>(atlas.GetModeCount());
  this->NumberOfFoldedCells = static_cast<int>(atlas.GetFoldedCount());
  vtkUnstructuredGrid::GetData(outputs)->ShallowCopy(instance);
  return 1;
}
