#include "vtkCellRayBezierVolume.h"

#include "CellRayCommunicator.h"
#include "CellRayDataset.h"

#include <cellray/bezier_volume.h>

#include <vtkCellArray.h>
#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <cmath>
#include <sstream>

vtkStandardNewMacro(vtkCellRayBezierVolume);

namespace
{

constexpr int Degree = 3, CoefficientCount = 20, WidestRadius = 3;
constexpr double PoorFit = 0.1;

// Blocks that were convolved apart would not join.
vtkImageData* RequireImage(vtkDataObject* data, cellray::Report& report)
{
  const auto blocks = vtkCompositeDataSet::GetDataSets(data);
  auto* image = cellray::OnlyImage(data);
  if (!image)
  {
    std::ostringstream text;
    text << "The Input must be one image, but it is ";
    if (blocks.size() == 1)
    {
      text << "a " << blocks[0]->GetClassName();
    }
    else
    {
      text << blocks.size() << " datasets";
    }
    text << ". Apply Resample To Image first, or use BCC Grid and Fit Bernstein.";
    report.Fail(text.str().c_str());
  }
  return image;
}

cr_hidden BlankedSamples(vtkImageData* image, const cr_field& field)
{
  const bool atPoints = field.location == CR_AT_POINTS;
  vtkUnsignedCharArray* flags = atPoints ? image->GetPointGhostArray() : image->GetCellGhostArray();
  if (!flags || static_cast<size_t>(flags->GetNumberOfValues()) != field.values.tuples)
  {
    return {};
  }
  return { flags->GetPointer(0),
    atPoints ? uint8_t{ vtkDataSetAttributes::HIDDENPOINT }
             : uint8_t{ vtkDataSetAttributes::HIDDENCELL } };
}

std::string ActiveName(vtkImageData* image, const cr_field& field)
{
  const int association =
    field.location == CR_AT_POINTS ? vtkDataObject::POINT : vtkDataObject::CELL;
  const char* name = image->GetAttributes(association)->GetScalars()->GetName();
  return name && *name ? name : "Scalars";
}

void AdoptGeometry(cr_bezier_volume& volume, int cellType, vtkUnstructuredGrid* grid)
{
  vtkNew<vtkPoints> points;
  points->SetData(cellray::AdoptArray(volume.points, volume.point_count, 3, "Points"));
  grid->SetPoints(points);
  vtkNew<vtkTypeInt32Array> ids;
  ids->SetArray(volume.connectivity, static_cast<vtkIdType>(volume.cell_count) * volume.cell_size,
    0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
  volume.connectivity = nullptr;
  vtkNew<vtkCellArray> cells;
  cells->SetData(volume.cell_size, ids);
  grid->SetCells(cellType, cells);
}

// Takes over every array of `volume`.
cr_status Adopt(
  cr_bezier_volume& volume, const std::string& name, vtkUnstructuredGrid* grid, cr_report* report)
{
  vtkNew<vtkDoubleArray> error;
  error->SetName("KernelFitError");
  error->InsertNextValue(volume.kernel_error);
  grid->GetFieldData()->AddArray(error);
  if (volume.cell_size == CoefficientCount)
  {
    AdoptGeometry(volume, VTK_BEZIER_TETRAHEDRON, grid);
    grid->GetPointData()->SetScalars(
      cellray::AdoptArray(volume.coefficients, volume.point_count, 1, name));
    return CR_OK;
  }
  AdoptGeometry(volume, VTK_TETRA, grid);
  cellray::AddBernsteinField(cellray::AdoptArray(volume.means, volume.cell_count, 1, name),
    cellray::AdoptArray(volume.coefficients, volume.cell_count, CoefficientCount, name), Degree,
    grid);
  return cellray::AddKeys(*cellray::Dataset(grid).GetMesh(), grid, report);
}

}

void vtkCellRayBezierVolume::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Scalars: " << this->Scalars.Name << "\n";
  os << indent << "Kernel: " << this->Kernel << "\n";
  os << indent << "MitchellB: " << this->MitchellB << "\n";
  os << indent << "MitchellC: " << this->MitchellC << "\n";
  os << indent << "StandardDeviation: " << this->StandardDeviation << "\n";
  os << indent << "KernelRadius: " << this->KernelRadius << "\n";
  os << indent << "ValueRange: " << this->ValueRange[0] << " " << this->ValueRange[1] << "\n";
  os << indent << "OutputCells: " << this->OutputCells << "\n";
}

int vtkCellRayBezierVolume::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

int vtkCellRayBezierVolume::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  cellray::RequestWholeExtent(inputs[0]->GetInformationObject(0));
  cellray::RequestImageGhosts(inputs[0]->GetInformationObject(0), WidestRadius);
  return 1;
}

int vtkCellRayBezierVolume::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  cellray::Report report(this);
  const cellray::Communicator comm(outputs->GetInformationObject(0), report);
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  vtkNew<vtkUnstructuredGrid> result;
  const bool idle = comm && input->GetNumberOfElements(vtkDataObject::CELL) == 0;
  if (!cellray::CheckPieces(outputs->GetInformationObject(0), report) ||
    !comm.Agree(idle || this->Convolve(input, static_cast<bool>(comm), result, report), report))
  {
    return 0;
  }
  if (comm.Sum(static_cast<double>(result->GetNumberOfCells())) == 0)
  {
    return report.Fail("No cell touches ValueRange.");
  }
  vtkUnstructuredGrid::GetData(outputs)->ShallowCopy(result);
  return 1;
}

bool vtkCellRayBezierVolume::Convolve(
  vtkDataObject* input, bool isPiece, vtkUnstructuredGrid* result, cellray::Report& report)
{
  vtkImageData* image = RequireImage(input, report);
  if (!image)
  {
    return false;
  }
  cellray::Dataset dataset(image);
  const std::string& chosen = this->Scalars.Name;
  cr_field field{};
  if (!dataset.FindField({ chosen, this->Scalars.Association }, field))
  {
    report.Fail(chosen.empty()
        ? "The image has no active scalars. Choose an array as Scalars."
        : ("The image has no numeric point or cell array named '" + chosen + "'.").c_str());
    return false;
  }

  const cr_profile profile{ static_cast<cr_profile_shape>(this->Kernel), this->MitchellB,
    this->MitchellC, this->StandardDeviation, this->KernelRadius };
  const cr_bezier_options options{ profile, { this->ValueRange[0], this->ValueRange[1] },
    this->OutputCells == BEZIER, isPiece };
  cr_bezier_volume volume{};
  if (!report.Check(cr_bezier_volume_build(dataset.GetGrid(), &field, BlankedSamples(image, field),
        &options, &volume, report.For(0, 0.9))) ||
    (volume.cell_count &&
      !report.Check(
        Adopt(volume, chosen.empty() ? ActiveName(image, field) : chosen, result, report.Quiet()))))
  {
    return false;
  }
  if (volume.kernel_error > PoorFit)
  {
    report.Warn(("With these parameters, the nearest kernel that keeps linear data differs from "
                 "the one chosen by " +
      std::to_string(std::lround(100 * volume.kernel_error)) +
      "%. Try a KernelRadius of 3, and a StandardDeviation from 0.5 to 1.")
                  .c_str());
  }
  return true;
}
