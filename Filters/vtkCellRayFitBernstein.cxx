#include "vtkCellRayFitBernstein.h"

#include "CellRayScene.h"

#include <cellray/fit.h>
#include <cellray/mesh.h>

#include <vtkBoundingBox.h>
#include <vtkCellData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

vtkStandardNewMacro(vtkCellRayFitBernstein);

namespace
{

// With room for finding the nearest value to a cell just outside the volume.
cellray::Box Surround(vtkDataSet* piece)
{
  vtkBoundingBox box;
  cellray::AddBounds(piece, box);
  if (box.IsValid())
  {
    box.Inflate(box.GetDiagonalLength() / 20);
  }
  cellray::Box bounds;
  box.GetBounds(bounds.data());
  return bounds;
}

void RemoveCoefficients(vtkCellData* cellData)
{
  for (int i = cellData->GetNumberOfArrays() - 1; i >= 0; --i)
  {
    const char* name = cellData->GetArrayName(i);
    if (name && cellray::IsBernsteinName(name))
    {
      cellData->RemoveArray(i);
    }
  }
  cellData->RemoveArray(cellray::CellKeyName);
}

bool Stamp(const cr_mesh& mesh, vtkUnstructuredGrid* output, cellray::Report& report)
{
  // New keys would vouch for coefficients that a cut has already spoiled.
  if (cr_mesh_check_uncut(&mesh, nullptr) != CR_OK)
  {
    RemoveCoefficients(output->GetCellData());
  }
  return report.Check(cellray::AddKeys(mesh, output, report.Quiet()));
}

void AddCoefficients(cr_fit& fit, int degree, const std::string& name, vtkUnstructuredGrid* output)
{
  const auto cells = static_cast<size_t>(output->GetNumberOfCells());
  // The name must mean the fit, and the fit must be what ParaView offers first.
  output->GetPointData()->RemoveArray(name.c_str());
  output->GetPointData()->SetActiveAttribute(-1, vtkDataSetAttributes::SCALARS);
  cellray::AddBernsteinField(cellray::AdoptArray(fit.means, cells, 1, name),
    cellray::AdoptArray(fit.coefficients, cells, fit.count, name), degree, output);
}

bool MakeBezierCells(const cr_mesh& mesh, const cr_fit& fit, bool shared, const std::string& name,
  vtkUnstructuredGrid* output, cellray::Report& report)
{
  const cr_array coefficients{ fit.coefficients, CR_FLOAT64, mesh.cell_count, fit.count };
  cr_cells cells{};
  if (!report.Check(cr_bezier_cells_build(&mesh, &coefficients, shared, &cells, report.Quiet())))
  {
    return false;
  }
  output->GetPointData()->Initialize();
  cellray::AdoptCells(cells, VTK_BEZIER_TETRAHEDRON, name, output);
  RemoveCoefficients(output->GetCellData());
  output->GetCellData()->RemoveArray(name.c_str());
  return true;
}

}

vtkCellRayFitBernstein::vtkCellRayFitBernstein()
{
  this->SetNumberOfInputPorts(2);
}

void vtkCellRayFitBernstein::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Scalars: " << this->Scalars.Name << "\n";
  os << indent << "Degree: " << this->Degree << "\n";
  os << indent << "Continuous: " << this->Continuous << "\n";
  os << indent << "Bounded: " << this->Bounded << "\n";
  os << indent << "OutputCells: " << this->OutputCells << "\n";
}

int vtkCellRayFitBernstein::FillInputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
  if (port == 1)
  {
    cellray::AcceptAnyData(info);
    info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  }
  return 1;
}

int vtkCellRayFitBernstein::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  cellray::RequestWholeExtent(inputs[1]->GetInformationObject(0));
  cellray::RequestImageGhosts(inputs[1]->GetInformationObject(0), 1);
  return 1;
}

int vtkCellRayFitBernstein::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  // A continuous fit is one system of equations.
  if (const auto result = !this->Continuous
      ? std::nullopt
      : cellray::RunOnRankZero(this, inputs,
          [&](vtkInformationVector** wholes)
          { return this->RequestData(nullptr, wholes, outputs); }))
  {
    return *result;
  }
  cellray::Report report(this);
  const cellray::Communicator comm(inputs[0]->GetInformationObject(0), report);
  if (!cellray::CheckPieces(inputs[0]->GetInformationObject(0), report))
  {
    return 0;
  }
  vtkDataSet* piece = vtkDataSet::GetData(inputs[0]);
  auto* input = vtkUnstructuredGrid::SafeDownCast(piece);
  const bool idle = comm && piece->GetNumberOfCells() == 0;
  if (comm.Largest(!input && !idle) > 0)
  {
    report.Fail("The Input must be an unstructured grid of tetrahedra, such as BCC Grid or "
                "Tetrahedralize makes. The data to fit goes into Volume.");
    return 0;
  }
  vtkDataObject* volumeData = vtkDataObject::GetData(inputs[1]);
  cellray::Scene volume;
  cellray::Scene::Request request;
  request.Attenuation = { this->Scalars.Name, this->Scalars.Association };
  request.Communicator = comm;
  if (!volume.Update(volumeData ? volumeData : piece, request, report, 0, 0.05) ||
    (comm && !volume.Distribute(comm.Collect(Surround(piece)), nullptr, report)))
  {
    return 0;
  }
  if (volume.GetName().empty())
  {
    report.Fail("The Volume has no point or cell array to fit.");
    return 0;
  }

  vtkNew<vtkUnstructuredGrid> result;
  size_t outside = 0;
  if (!comm.Agree(idle || this->Fit(input, volume, result, outside, report), report))
  {
    return 0;
  }
  // A few cells at the rim of a grid may miss the volume that it was made for.
  const double missed = comm.Sum(static_cast<double>(outside)),
               all = comm.Sum(static_cast<double>(piece->GetNumberOfCells()));
  if (missed == all)
  {
    return report.Fail("The mesh lies wholly outside the Volume.");
  }
  if (missed > std::floor(all / 10))
  {
    report.Warn((std::to_string(static_cast<size_t>(missed)) +
      " cells lie wholly outside the Volume, and take its nearest value.")
                  .c_str());
  }
  vtkUnstructuredGrid::GetData(outputs)->ShallowCopy(result);
  return 1;
}

bool vtkCellRayFitBernstein::Fit(vtkUnstructuredGrid* input, const cellray::Scene& volume,
  vtkUnstructuredGrid* result, size_t& outside, cellray::Report& report)
{
  const cellray::Dataset dataset(input);
  const cr_mesh& mesh = *dataset.GetMesh();
  const cr_fit_options options{ this->Degree, this->Continuous, this->Bounded };
  cr_fit fit{};
  const std::unique_ptr<cr_fit, void (*)(cr_fit*)> releaser(&fit, &cr_fit_release);
  if (!report.Check(cr_fit_compute(&mesh, volume.Get(), &options, &fit, report.For(0.05, 1))))
  {
    return false;
  }
  outside = fit.outside_cells;
  result->ShallowCopy(input);
  if (this->OutputCells == BEZIER
      ? !MakeBezierCells(mesh, fit, this->Continuous, volume.GetName(), result, report)
      : !Stamp(mesh, result, report))
  {
    return false;
  }
  if (this->OutputCells == COEFFICIENTS)
  {
    AddCoefficients(fit, this->Degree, volume.GetName(), result);
  }
  result->GetCellData()->AddArray(cellray::AdoptArray(fit.errors, mesh.cell_count, 1, "FitError"));
  return true;
}
