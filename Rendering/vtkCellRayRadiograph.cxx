#include "vtkCellRayRadiograph.h"

#include "CellRayOffscreen.h"
#include "CellRayScene.h"

#include <cellray/radiograph.h>

#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cstdlib>

vtkStandardNewMacro(vtkCellRayRadiograph);

namespace
{

constexpr int MatrixSize = 12;

void Resize(vtkObject* owner, std::vector<double>& values, int count)
{
  if (count >= 0 && static_cast<size_t>(count) != values.size())
  {
    values.resize(count);
    owner->Modified();
  }
}

void Assign(vtkObject* owner, std::vector<double>& values, int index, double value)
{
  if (index >= 0)
  {
    Resize(owner, values, std::max(index + 1, static_cast<int>(values.size())));
    if (values[index] != value)
    {
      values[index] = value;
      owner->Modified();
    }
  }
}

// Null if there is no memory for it. VTK's own allocation would end the application.
float* AddImage(vtkImageData* output, const char* name, int components)
{
  const vtkIdType count = output->GetNumberOfPoints() * components;
  auto* values = static_cast<float*>(std::malloc(count * sizeof(float)));
  if (!values)
  {
    return nullptr;
  }
  vtkNew<vtkFloatArray> array;
  array->SetName(name);
  array->SetNumberOfComponents(components);
  array->SetArray(values, count, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
  output->GetPointData()->AddArray(array);
  return values;
}

}

class vtkCellRayRadiograph::vtkInternals
{
public:
  explicit vtkInternals(vtkCellRayRadiograph& filter)
    : Filter(filter)
  {
  }

  int CountViews() const
  {
    const std::vector<double>& matrices = this->Filter.ProjectionMatrices;
    return matrices.empty() ? std::max(this->Filter.NumberOfViews, 0)
                            : static_cast<int>(matrices.size() / MatrixSize);
  }

  cr_beam MakeBeam(const double bounds[6]) const
  {
    const vtkCellRayRadiograph& f = this->Filter;
    cr_beam beam{ static_cast<cr_projection>(f.Projection) };
    std::copy_n(f.Isocenter, 3, beam.isocenter);
    std::copy_n(f.Direction, 3, beam.direction);
    std::copy_n(f.ViewUp, 3, beam.up);
    std::copy_n(f.DetectorSize, 2, beam.detector_size);
    std::copy_n(f.Resolution, 2, beam.resolution);
    beam.source_to_isocenter = f.SourceToIsocenter;
    beam.source_to_detector = f.SourceToDetector;
    cr_beam_complete(&beam, bounds);
    return beam;
  }

  cr_status MakeView(int number, const double bounds[6], cr_view& view, cr_report* report) const
  {
    const vtkCellRayRadiograph& f = this->Filter;
    if (!f.ProjectionMatrices.empty())
    {
      return cr_view_from_matrix(&view,
        &f.ProjectionMatrices[static_cast<size_t>(number) * MatrixSize],
        static_cast<cr_projection>(f.Projection), f.Resolution, bounds, report);
    }
    cr_beam beam = this->MakeBeam(bounds);
    beam.orbit_degrees = number * f.AngleStep;
    return cr_view_from_beam(&view, &beam, report);
  }

  // Everything that can be refused without preparing the input.
  bool CheckGeometry(cellray::Report& report) const
  {
    if (this->Filter.ProjectionMatrices.size() % MatrixSize != 0)
    {
      return report.Fail("ProjectionMatrices must hold 12 numbers for each view.");
    }
    cr_view view;
    return this->CheckSize(1, report) &&
      report.Check(this->MakeView(0, UnitBounds, view, report.Quiet()));
  }

  bool CheckBands(int bands, cellray::Report& report) const
  {
    const size_t weights = this->Filter.Spectrum.size();
    if (weights != 0 && weights != static_cast<size_t>(bands))
    {
      const std::string text = "Spectrum has " + std::to_string(weights) +
        " weights, but the data has " + std::to_string(bands) + " bands.";
      return report.Fail(text.c_str());
    }
    return this->CheckSize(bands, report);
  }

  bool CheckSize(int bands, cellray::Report& report) const
  {
    return report.Check(
      cr_radiograph_check_size(this->Filter.Resolution, this->CountViews(), bands, report.Quiet()));
  }

  // The image lies on the detector, about its centre; with matrices, it is in pixels.
  void PlaceImage(const double bounds[6], vtkImageData* output) const
  {
    const int* size = this->Filter.Resolution;
    output->SetDimensions(size[0], size[1], this->CountViews());
    if (this->Filter.ProjectionMatrices.empty())
    {
      const cr_beam beam = this->MakeBeam(bounds);
      const double width = beam.detector_size[0] / size[0],
                   height = beam.detector_size[1] / size[1];
      output->SetSpacing(width, height, width);
      output->SetOrigin(width * (1 - size[0]) / 2, height * (1 - size[1]) / 2, 0);
    }
  }

  // One view by OpenGL, for cr_series.
  struct OpenGLJob
  {
    vtkInternals& Self;
    const cr_series& Series;
    double From;

    static cr_status Take(void* context, size_t view, const cr_radiograph* images, cr_report* core)
    {
      const auto& [self, series, from] = *static_cast<OpenGLJob*>(context);
      const double share = (1 - from) / static_cast<double>(series.view_count);
      const double start = from + share * static_cast<double>(view);
      cellray::Report report(&self.Filter);
      report.Silence(true); // the core passes it on
      if (self.Offscreen.Take(self.Scene, series.views[view], series.exposure, *images, self.Frame,
            report, start, start + share))
      {
        return CR_OK;
      }
      report.GetFailure().copy(core->message, sizeof core->message - 1);
      return report.GetFailure().empty() ? CR_CANCELLED : CR_BAD_INPUT;
    }
  };

  bool Expose(const std::vector<cr_view>& views, const cr_radiograph& images, double from,
    cellray::Report& report)
  {
    const vtkCellRayRadiograph& f = this->Filter;
    const double scale = f.AttenuationScale * (f.Units == HOUNSFIELD ? f.WaterAttenuation : 1);
    cr_series series{ sizeof series, views.data(), views.size(),
      { scale, 0, f.Backlight, f.Spectrum.empty() ? nullptr : f.Spectrum.data() }, images,
      f.AttenuationScale, f.Backend == OPENGL ? &OpenGLJob::Take : nullptr };
    OpenGLJob job{ *this, series, from };
    series.context = &job;
    this->Frame.Backend = "CPU"; // until OpenGL begins
    this->Frame.Spent(cellray::Frame::PREPARE);
    const cr_status status =
      cr_radiographs_take(this->Scene.GetOwn(), &series, report.For(from, 1));
    this->Frame.Spent(cellray::Frame::DRAW);
    return report.Check(status);
  }

  bool MakeViews(const double bounds[6], std::vector<cr_view>& views, vtkImageData* output,
    cellray::Report& report) const
  {
    vtkNew<vtkDoubleArray> matrices;
    matrices->SetName("ProjectionMatrices");
    matrices->SetNumberOfComponents(MatrixSize);
    output->GetFieldData()->AddArray(matrices);
    for (int number = 0; number < this->CountViews(); ++number)
    {
      if (!report.Check(this->MakeView(number, bounds, views.emplace_back(), report.Quiet())))
      {
        return false;
      }
      double matrix[MatrixSize];
      cr_view_to_matrix(&views.back(), matrix);
      matrices->InsertNextTuple(matrix);
    }
    return true;
  }

  bool TakeViews(vtkImageData* output, double from, cellray::Report& report)
  {
    const vtkCellRayRadiograph& f = this->Filter;
    const cr_scene_summary summary = cr_scene_summarize(this->Scene.Get());
    const double* bounds = summary.drawn_cells ? summary.bounds : UnitBounds;
    this->PlaceImage(bounds, output);
    const bool hasIntensity = summary.emits || !f.Spectrum.empty();
    const cr_radiograph all{ AddImage(output, "LineIntegral", summary.bands),
      AddImage(output, "Transmission", summary.bands), AddImage(output, "PathLength", 1),
      hasIntensity ? AddImage(output, "Intensity", f.Spectrum.empty() ? summary.bands : 1)
                   : nullptr };
    const bool allocated = (all.line_integral && all.transmission && all.path_length &&
                             (!hasIntensity || all.intensity)) ||
      report.Fail("Out of memory for the radiographs. Lower Resolution or NumberOfViews.");
    std::vector<cr_view> views;
    if (!this->Communicator.Agree(allocated, report) ||
      !this->MakeViews(bounds, views, output, report) || !this->Expose(views, all, from, report))
    {
      return false;
    }
    output->GetPointData()->SetActiveScalars("LineIntegral");
    if (summary.drawn_cells &&
      std::none_of(all.path_length, all.path_length + output->GetNumberOfPoints(),
        [](float length) { return length > 0; }))
    {
      const std::string text = "No ray meets the data. Check Isocenter, Direction and DetectorSize";
      report.Warn((text +
        (this->Scene.HasCylinders() ? ", and the cylinders' Expression and DropletSpacing." : "."))
                    .c_str());
    }
    return true;
  }

  cellray::Communicator Communicator;
  cellray::Scene Scene;
  cellray::Frame Frame;

private:
  cellray::Offscreen Offscreen;
  static constexpr double UnitBounds[6] = { 0, 1, 0, 1, 0, 1 };
  vtkCellRayRadiograph& Filter;
};

vtkCellRayRadiograph::vtkCellRayRadiograph()
  : Internals(new vtkInternals(*this))
{
}

vtkCellRayRadiograph::~vtkCellRayRadiograph() = default;

void vtkCellRayRadiograph::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Attenuation: " << this->Attenuation.Name << "\n";
  os << indent << "Projection: " << this->Projection << "\n";
  os << indent << "Resolution: " << this->Resolution[0] << " " << this->Resolution[1] << "\n";
  os << indent << "Views: " << this->Internals->CountViews() << "\n";
}

void vtkCellRayRadiograph::SetNumberOfSpectrumValues(int count)
{
  Resize(this, this->Spectrum, count);
}

void vtkCellRayRadiograph::SetSpectrumValue(int index, double value)
{
  Assign(this, this->Spectrum, index, value);
}

void vtkCellRayRadiograph::SetNumberOfProjectionMatrixValues(int count)
{
  Resize(this, this->ProjectionMatrices, count);
}

void vtkCellRayRadiograph::SetProjectionMatrixValue(int index, double value)
{
  Assign(this, this->ProjectionMatrices, index, value);
}

int vtkCellRayRadiograph::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

int vtkCellRayRadiograph::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  // RequestData says what is wrong with a size that is refused.
  const int views = this->Internals->CountViews();
  const bool fits = cr_radiograph_check_size(this->Resolution, views, 1, nullptr) == CR_OK;
  vtkInformation* info = outputs->GetInformationObject(0);
  info->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), 0,
    fits ? this->Resolution[0] - 1 : -1, 0, fits ? this->Resolution[1] - 1 : -1, 0,
    fits ? views - 1 : -1);
  info->Remove(vtkDataObject::ORIGIN());
  info->Remove(vtkDataObject::SPACING());
  info->Remove(vtkDataObject::DIRECTION());
  vtkDataObject::SetPointDataActiveScalarInfo(info, VTK_FLOAT, 1);
  return 1;
}

int vtkCellRayRadiograph::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  cellray::RequestWholeExtent(inputs[0]->GetInformationObject(0));
  cellray::RequestImageGhosts(inputs[0]->GetInformationObject(0), cellray::LatticeGhosts);
  return 1;
}

int vtkCellRayRadiograph::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkInternals& internals = *this->Internals;
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  vtkImageData* output = vtkImageData::GetData(outputs);
  output->Initialize();
  internals.Frame = {};
  this->LastFrame = "{}";

  cellray::Report report(this);
  cellray::Scene::Request request;
  request.Attenuation = { this->Attenuation.Name, this->Attenuation.Association, this->Component,
    this->Units == HOUNSFIELD };
  if (this->Emission.Name != "None")
  {
    request.Emission = { this->Emission.Name, this->Emission.Association, this->Component };
  }
  request.Tolerance = this->Tolerance;
  request.Reconstruction = static_cast<cr_reconstruction>(this->Reconstruction);
  request.TakesCylinders = true;
  request.Communicator = internals.Communicator =
    cellray::Communicator(outputs->GetInformationObject(0), report);
  internals.Frame.Prepared = !internals.Scene.IsCurrent(input, request);
  const double prepared = internals.Frame.Prepared ? 0.5 : 0;
  const vtkMTimeType shaped = internals.Scene.GetGeometryTime();
  vtkNew<vtkImageData> result;
  if (!cellray::CheckPieces(outputs->GetInformationObject(0), report) ||
    !internals.Communicator.Agree(internals.CheckGeometry(report), report) ||
    !internals.Scene.Update(input, request, report, 0, prepared))
  {
    return 0;
  }
  internals.Frame.PreparedGeometry = internals.Scene.GetGeometryTime() != shaped;
  if (!internals.Communicator.Agree(
        internals.CheckBands(cr_scene_summarize(internals.Scene.Get()).bands, report), report) ||
    !internals.TakeViews(result, prepared, report))
  {
    return 0;
  }
  if (internals.Scene.GetName().empty())
  {
    report.Warn("The data has no point or cell array, so its attenuation is taken as 1.");
  }
  this->LastFrame = internals.Frame.AsJson();
  if (internals.Communicator.GetRank() == 0)
  {
    output->ShallowCopy(result);
  }
  return 1;
}
