#include "vtkCellRayShapeAtlas.h"

#include "CellRayCommunicator.h"
#include "CellRaySubjects.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkCellRayShapeAtlas);

namespace
{

struct Statistics : cr_statistics
{
  Statistics()
    : cr_statistics{}
  {
  }
  Statistics(const Statistics&) = delete;
  void operator=(const Statistics&) = delete;
  ~Statistics() { cr_statistics_release(this); }
};

}

void vtkCellRayShapeAtlas::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Alignment: " << this->Alignment << "\n";
  os << indent << "NumberOfModes: " << this->NumberOfModes << "\n";
  os << indent << "NumberOfDensityModes: " << this->NumberOfDensityModes << "\n";
  os << indent << "Density: " << this->Density.Name << "\n";
}

int vtkCellRayShapeAtlas::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  info->Set(vtkAlgorithm::INPUT_IS_REPEATABLE(), 1);
  return 1;
}

int vtkCellRayShapeAtlas::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  if (const auto result = cellray::RunOnRankZero(this, inputs,
        [&](vtkInformationVector** wholes) { return this->RequestData(nullptr, wholes, outputs); }))
  {
    return *result;
  }
  cellray::Report report(this);
  if (this->NumberOfModes < 0 || this->NumberOfDensityModes < 0)
  {
    return report.Fail("NumberOfModes and NumberOfDensityModes cannot be negative.");
  }
  cellray::Subjects subjects;
  for (int i = 0; i < inputs[0]->GetNumberOfInformationObjects(); ++i)
  {
    subjects.Add(vtkDataObject::GetData(inputs[0], i));
  }
  const std::string name = this->Density.Name == "Automatic" ? "" : this->Density.Name;
  cellray::Density density;
  std::vector<cr_field> fields;
  const std::vector<cr_mesh>& meshes = subjects.GetMeshes();
  Statistics shapes, densities;
  if (!subjects.Check(report) ||
    !subjects.FindDensity({ name, this->Density.Association }, density, fields, report) ||
    !report.Check(
      cr_shapes_analyse(meshes.data(), meshes.size(), static_cast<cr_alignment>(this->Alignment),
        this->NumberOfModes, &shapes, report.For(0, fields.empty() ? 1 : 0.2))))
  {
    return 0;
  }
  if (shapes.count == 0 && this->NumberOfModes > 0)
  {
    report.Warn("The meshes all have one shape, so the atlas has no modes of shape.");
  }
  const auto atlas = subjects.MakeCommonMesh(density);
  cellray::StoreShapes(shapes, subjects.GetNames(), atlas);
  if (!fields.empty())
  {
    const cellray::Dataset mean(atlas);
    if (!report.Check(cr_densities_analyse(mean.GetMesh(), fields.data(), fields.size(),
          this->NumberOfDensityModes, &densities, report.For(0.2, 1))) ||
      (density.Location == CR_BERNSTEIN &&
        !report.Check(cellray::AddKeys(*mean.GetMesh(), atlas, report.Quiet()))))
    {
      return 0;
    }
    cellray::StoreDensities(densities, density, fields.size(), atlas);
  }
  vtkUnstructuredGrid::GetData(outputs)->ShallowCopy(atlas);
  return 1;
}
