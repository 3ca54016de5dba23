#include "vtkCellRayBCCGrid.h"

#include "CellRayScene.h"

#include <cellray/bcc_grid.h>

#include <vtkBoundingBox.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <optional>

vtkStandardNewMacro(vtkCellRayBCCGrid);

namespace
{

// Gives each rank a region, and the data round it.
bool Divide(
  cellray::Scene& volume, double edge, cellray::Box& own, int rank, cellray::Report& report)
{
  std::vector<cellray::Box> regions = volume.Divide(report);
  if (regions.empty())
  {
    return false;
  }
  own = regions[rank];
  const double margin = 3 *
    (edge > 0 ? edge
              : vtkBoundingBox(cr_scene_summarize(volume.Get()).bounds).GetDiagonalLength() /
          CR_DEFAULT_CUBES);
  for (cellray::Box& region : regions)
  {
    for (size_t side = 0; side < 6; ++side)
    {
      region[side] += side % 2 ? margin : -margin;
    }
  }
  return volume.Distribute(regions, nullptr, report);
}

}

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
  cellray::RequestImageGhosts(inputs[0]->GetInformationObject(0), 1);
  return 1;
}

int vtkCellRayBCCGrid::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  // Fitting the boundary moves each vertex with regard to its neighbours.
  if (const auto result = !this->FitBoundary
      ? std::nullopt
      : cellray::RunOnRankZero(this, inputs,
          [&](vtkInformationVector** wholes)
          { return this->RequestData(nullptr, wholes, outputs); }))
  {
    return *result;
  }
  cellray::Report report(this);
  const cellray::Communicator comm(inputs[0]->GetInformationObject(0), report);
  cellray::Scene volume;
  cellray::Scene::Request request;
  request.Attenuation = { this->Scalars.Name, this->Scalars.Association };
  request.Communicator = comm;
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  if (!cellray::CheckPieces(inputs[0]->GetInformationObject(0), report) ||
    !volume.Update(input, request, report, 0, 0.1))
  {
    return 0;
  }
  cellray::Box region{ 1, 0 };
  cr_bcc_options options{ this->CellSize, { this->ValueRange[0], this->ValueRange[1] },
    this->FitBoundary, nullptr, comm ? region.data() : nullptr,
    comm ? uint8_t{ vtkDataSetAttributes::DUPLICATECELL } : uint8_t{ 0 } };
  std::optional<cellray::Dataset> image;
  cr_part lattice{};
  if (vtkImageData* only = cellray::OnlyImage(input); only &&
      image.emplace(only).FindField(volume.GetChoice(), lattice.attenuation) &&
      lattice.attenuation.centres.data)
  {
    lattice.grid = image->GetGrid();
    options.lattice = &lattice;
  }
  if (comm && comm.Largest(options.lattice != nullptr) == 0 &&
    !Divide(volume, this->CellSize, region, comm.GetRank(), report))
  {
    return 0;
  }

  cr_cells cells{};
  const std::unique_ptr<cr_cells, void (*)(cr_cells*)> releaser(&cells, &cr_cells_release);
  const bool idle = comm && !options.lattice && region[0] > region[1];
  if (!comm.Agree(
        idle || report.Check(cr_bcc_grid_build(volume.Get(), &options, &cells, report.For(0.1, 1))),
        report))
  {
    return 0;
  }
  if (comm.Sum(static_cast<double>(cells.cell_count)) == 0)
  {
    return report.Fail("No cell touches ValueRange.");
  }
  auto* output = vtkUnstructuredGrid::GetData(outputs);
  if (cells.cell_count)
  {
    cellray::AdoptCells(cells, VTK_TETRA, volume.GetName(), output);
  }
  if (volume.GetName().empty())
  {
    output->GetPointData()->Initialize();
  }
  return 1;
}
