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
    : cr_statistics{ sizeof(cr_statistics) }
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
  const cellray::FieldChoice choice =
    this->Density.Name.empty() || this->Density.Name == "Automatic"
    ? subjects.ChooseDensity()
    : cellray::FieldChoice{ this->Density.Name, this->Density.Association };
  std::vector<const char*> names;
  for (const std::string& name : subjects.GetNames())
  {
    names.push_back(name.c_str());
  }
  cr_analysis_options options{ sizeof options, static_cast<size_t>(this->NumberOfModes),
    static_cast<cr_alignment>(this->Alignment), names.data() };
  cellray::Density density;
  std::vector<cr_field> fields;
  const std::vector<cr_mesh>& meshes = subjects.GetMeshes();
  Statistics shapes, densities;
  if (!subjects.Lend(report) ||
    !report.Check(cr_shapes_analyse(meshes.data(), meshes.size(), &options, &shapes,
      report.For(0, choice.Name.empty() ? 1 : 0.2))) ||
    !subjects.FindDensity(choice, density, fields, report))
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
    options.max_modes = this->NumberOfDensityModes;
    if (!report.Check(cr_densities_analyse(mean.GetMesh(), fields.data(), fields.size(), &options,
          &densities, report.For(0.2, 1))) ||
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
