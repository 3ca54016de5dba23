#include "vtkCellRayBCCResample.h"

#include "CellRayScene.h"

#include <cellray/bcc_resample.h>

#include <vtkBoundingBox.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMath.h>
#include <vtkMatrix3x3.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnsignedCharArray.h>

#include <optional>

vtkStandardNewMacro(vtkCellRayBCCResample);

namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;

cr_grid FindBox(vtkDataObject* data)
{
  if (vtkImageData* image = cellray::OnlyImage(data))
  {
    cr_grid box = *cellray::Dataset(image).GetGrid();
    box.hidden_cells = {};
    return box;
  }
  vtkBoundingBox box;
  double bounds[6];
  cellray::AddBounds(data, box);
  box.GetBounds(bounds);
  return cr_bcc_box_round(bounds, data->GetNumberOfElements(vtkDataObject::POINT));
}

void Place(const cr_grid& grid, vtkImageData* image)
{
  double spacing[3], directions[9];
  for (int axis = 0; axis < 3; ++axis)
  {
    spacing[axis] = vtkMath::Norm(grid.steps[axis]);
    for (int k = 0; k < 3; ++k)
    {
      directions[3 * k + axis] = grid.steps[axis][k] / spacing[axis];
    }
  }
  image->SetDimensions(grid.size);
  image->SetOrigin(grid.origin);
  image->SetSpacing(spacing);
  image->SetDirectionMatrix(directions);
}

void Announce(vtkImageData* image, vtkInformation* info)
{
  info->Set(Pipeline::WHOLE_EXTENT(), image->GetExtent(), 6);
  info->Set(vtkDataObject::ORIGIN(), image->GetOrigin(), 3);
  info->Set(vtkDataObject::SPACING(), image->GetSpacing(), 3);
  info->Set(vtkDataObject::DIRECTION(), image->GetDirectionMatrix()->GetData(), 9);
}

// Takes over the arrays.
void Adopt(cr_bcc_lattice& lattice, const std::string& name, bool wide, vtkImageData* image)
{
  const auto adopt = [&](double*& values, vtkIdType count, const std::string& arrayName)
  {
    vtkSmartPointer<vtkDataArray> array = cellray::AdoptArray(values, count, 1, arrayName);
    if (!wide)
    {
      vtkNew<vtkFloatArray> narrow;
      narrow->DeepCopy(array);
      narrow->SetName(array->GetName());
      array = narrow;
    }
    return array;
  };
  Place(lattice.grid, image);
  const vtkIdType cubes = image->GetNumberOfCells();
  image->GetPointData()->SetScalars(adopt(lattice.corners, image->GetNumberOfPoints(), name));
  image->GetCellData()->AddArray(adopt(lattice.centres, cubes, name + cellray::LatticeSuffix));
  if (lattice.outside)
  {
    vtkUnsignedCharArray* ghosts = image->AllocateCellGhostArray();
    for (vtkIdType cube = 0; cube < cubes; ++cube)
    {
      ghosts->SetValue(cube, lattice.outside[cube] * vtkDataSetAttributes::HIDDENCELL);
    }
  }
  cr_bcc_lattice_release(&lattice);
}

}

void vtkCellRayBCCResample::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Scalars: " << this->Scalars.Name << "\n";
  os << indent << "CellSize: " << this->CellSize << "\n";
}

int vtkCellRayBCCResample::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

// An image's extent must be known beforehand, and it follows from the input's bounds. RequestData
// says what is wrong where there is none.
int vtkCellRayBCCResample::RequestInformation(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkInformation* info = inputs[0]->GetInformationObject(0);
  vtkNew<vtkImageData> described;
  const bool isDescribed = vtkImageData::GetData(info) && info->Has(vtkDataObject::SPACING()) &&
    info->Has(Pipeline::WHOLE_EXTENT());
  if (isDescribed)
  {
    described->CopyInformationFromPipeline(info);
    described->SetExtent(info->Get(Pipeline::WHOLE_EXTENT()));
  }
  else
  {
    cellray::RequestWholeExtent(info);
    info->Set(Pipeline::UPDATE_PIECE_NUMBER(), 0);
    info->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), 1);
    int port = 0;
    vtkAlgorithm* source = this->GetInputAlgorithm(0, 0, port);
    source->Update(port);
  }
  vtkDataObject* input = isDescribed ? described : vtkDataObject::GetData(info);
  const cr_grid box = input ? FindBox(input) : cr_grid{};
  vtkNew<vtkImageData> plan;
  if (cr_grid grid; cr_bcc_lattice_plan(&box, this->CellSize, &grid, nullptr) == CR_OK)
  {
    Place(grid, plan);
  }
  Announce(plan, outputs->GetInformationObject(0));
  return 1;
}

int vtkCellRayBCCResample::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  cellray::RequestWholeExtent(inputs[0]->GetInformationObject(0));
  return 1;
}

int vtkCellRayBCCResample::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkImageData* output = vtkImageData::GetData(outputs);
  output->Initialize();
  if (const auto result = cellray::RunOnRankZero(this, inputs,
        [&](vtkInformationVector** wholes) { return this->RequestData(nullptr, wholes, outputs); }))
  {
    return *result;
  }
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  cellray::Report report(this);
  cellray::Scene volume;
  cellray::Scene::Request request;
  request.Attenuation = { this->Scalars.Name, this->Scalars.Association };
  if (!volume.Update(input, request, report, 0, 0.2))
  {
    return 0;
  }
  if (volume.GetName().empty())
  {
    return report.Fail("The data has no point or cell array to sample.");
  }

  std::optional<cellray::Dataset> image;
  cr_field field{};
  vtkImageData* only = cellray::OnlyImage(input);
  const bool filters = only && image.emplace(only).FindField(volume.GetChoice(), field) &&
    !field.centres.data &&
    cr_scene_summarize(volume.Get()).drawn_cells == static_cast<size_t>(only->GetNumberOfCells());
  const cr_grid box = FindBox(input);
  cr_bcc_lattice lattice{};
  if (!report.Check(filters
          ? cr_bcc_resample_image(&box, &field, this->CellSize, &lattice, report.For(0.2, 1))
          : cr_bcc_resample_scene(
              volume.Get(), &box, this->CellSize, &lattice, report.For(0.2, 1))))
  {
    return 0;
  }
  Adopt(lattice, volume.GetName(), filters && field.values.type == CR_FLOAT64, output);
  Announce(output, outputs->GetInformationObject(0));
  return 1;
}
