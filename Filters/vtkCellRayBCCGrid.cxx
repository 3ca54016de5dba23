#include "vtkCellRayBCCGrid.h"

#include "CellRayScene.h"

#include <cellray/bcc_grid.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <optional>

vtkStandardNewMacro(vtkCellRayBCCGrid);

void vtkCellRayBCCGrid::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Scalars: " << this->Scalars.Name << "\n";
  os << indent << "CellSize: " << this->CellSize << "\n";
  os << indent << "ValueRange: " << this->ValueRange[0] << " " << this->ValueRange[1] << "\n";
  os << indent << "FitBoundary: " << this->FitBoundary << "\n";
}

int vtkCellRayBCCGrid::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

int vtkCellRayBCCGrid::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  cellray::RequestWholeExtent(inputs[0]->GetInformationObject(0));
  return 1;
}

int vtkCellRayBCCGrid::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  cellray::Report report(this);
  cellray::Scene volume;
  cellray::Scene::Request request;
  request.Attenuation = { this->Scalars.Name, this->Scalars.Association };
  cr_bcc_options options{ this->CellSize, { this->ValueRange[0], this->ValueRange[1] },
    this->FitBoundary };
  cr_cells cells{};
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  if (!report.CheckUndivided(outputs->GetInformationObject(0)) ||
    !volume.Update(input, request, report, 0, 0.1))
  {
    return 0;
  }
  std::optional<cellray::Dataset> image;
  cr_part lattice{};
  if (vtkImageData* only = cellray::OnlyImage(input); only &&
      image.emplace(only).FindField(volume.GetChoice(), lattice.attenuation) &&
      lattice.attenuation.centres.data)
  {
    lattice.grid = image->GetGrid();
    options.lattice = &lattice;
  }
  if (!report.Check(cr_bcc_grid_build(volume.Get(), &options, &cells, report.For(0.1, 1))))
  {
    return 0;
  }
  auto* output = vtkUnstructuredGrid::GetData(outputs);
  cellray::AdoptCells(cells, VTK_TETRA, volume.GetName(), output);
  if (volume.GetName().empty())
  {
    output->GetPointData()->Initialize();
  }
  return 1;
}
