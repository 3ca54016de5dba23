#include "vtkCellRayMapper.h"

#include "CellRayPainter.h"
#include "CellRayScene.h"

#include <cellray/radiograph.h>

#include <vtkBoundingBox.h>
#include <vtkCamera.h>
#include <vtkColorTransferFunction.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkInformation.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkOpenGLRenderPass.h>
#include <vtkOpenGLRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkTimerLog.h>
#include <vtkVolume.h>
#include <vtkVolumeProperty.h>

#include <utility>
#include <vector>

vtkStandardNewMacro(vtkCellRayMapper);

namespace
{

cellray::FieldChoice ChooseField(vtkCellRayMapper* mapper, vtkVolumeProperty* property)
{
  cellray::FieldChoice choice;
  const int mode = mapper->GetScalarMode();
  const bool cells =
    mode == VTK_SCALAR_MODE_USE_CELL_DATA || mode == VTK_SCALAR_MODE_USE_CELL_FIELD_DATA;
  choice.Association = cells ? vtkDataObject::CELL : vtkDataObject::POINT;
  // A name that was selected counts in the default scalar mode too.
  const bool byName = mapper->GetArrayAccessMode() == VTK_GET_ARRAY_BY_NAME;
  if (byName && mode != VTK_SCALAR_MODE_USE_POINT_DATA && mode != VTK_SCALAR_MODE_USE_CELL_DATA)
  {
    choice.Name = mapper->GetArrayName() ? mapper->GetArrayName() : "";
  }
  else if (vtkDataSet* input = mapper->GetDataSetInput())
  {
    int cellFlag = 0;
    vtkDataArray* array = vtkAbstractMapper::GetScalars(input, mode, mapper->GetArrayAccessMode(),
      mapper->GetArrayId(), mapper->GetArrayName(), cellFlag);
    choice.Name = array && array->GetName() ? array->GetName() : "";
    choice.Association = cellFlag ? vtkDataObject::CELL : vtkDataObject::POINT;
  }
  if (property->GetColorChannels() == 3)
  {
    vtkColorTransferFunction* colors = property->GetRGBTransferFunction();
    // Component 0 is VTK's default, and is the array itself where it has no other.
    if (colors->GetVectorMode() == vtkScalarsToColors::COMPONENT)
    {
      choice.Component = colors->GetVectorComponent();
    }
  }
  return choice;
}

}

class vtkCellRayMapper::vtkInternals
{
public:
  // A failure is reported once, not in every frame.
  bool Prepare(
    vtkDataObject* input, const cellray::Scene::Request& request, cellray::Report& report)
  {
    if (!this->Scene.IsCurrent(input, request))
    {
      this->HasExposure = this->SaidInvisible = false;
      this->Scene.Update(input, request, report, 0, 1);
    }
    return this->Scene.Get() && cr_scene_summarize(this->Scene.Get()).drawn_cells > 0;
  }

  bool Expose(double scale, cr_exposure& exposure, cellray::Report& report)
  {
    if (!(scale >= 0))
    {
      return report.Fail("The attenuation scale must be positive, or 0 to pick one from the data.");
    }
    const cr_scene_summary summary = cr_scene_summarize(this->Scene.Get());
    if (summary.range[1] <= 0 && (scale > 0 || summary.range[0] == 0) &&
      !std::exchange(this->SaidInvisible, true))
    {
      report.Warn(
        ("Nothing shows: '" + this->Scene.GetName() + "' is nowhere above zero.").c_str());
    }
    if (scale == 0 && !this->HasExposure)
    {
      this->HasExposure =
        report.Check(cr_exposure_choose(this->Scene.Get(), &this->Exposure, report.Quiet()));
    }
    exposure = scale == 0 ? this->Exposure : cr_exposure{ scale, 0 };
    return scale > 0 || this->HasExposure;
  }

  bool Look(vtkRenderer* renderer, vtkVolume* volume, cr_view& view, cellray::Report& report)
  {
    int size[2], corner[2];
    renderer->GetTiledSizeAndOrigin(&size[0], &size[1], &corner[0], &corner[1]);
    if (size[0] < 1 || size[1] < 1)
    {
      return false;
    }
    const size_t pixels = static_cast<size_t>(size[0]) * static_cast<size_t>(size[1]);
    this->Depths.resize(pixels);
    renderer->GetRenderWindow()->GetZbufferData(
      corner[0], corner[1], corner[0] + size[0] - 1, corner[1] + size[1] - 1, this->Depths.data());

    vtkCamera* camera = renderer->GetActiveCamera();
    double modelToEye[16];
    vtkMatrix4x4::Multiply4x4(
      camera->GetModelViewTransformMatrix()->GetData(), volume->GetMatrix()->GetData(), modelToEye);
    return report.Check(cr_view_from_camera(&view, modelToEye,
      camera->GetProjectionTransformMatrix(renderer->GetTiledAspectRatio(), -1, 1)->GetData(), size,
      this->Depths.data(), report.Quiet()));
  }

  cellray::Scene Scene;
  cellray::Painter Painter;
  std::vector<float> Depths;
  cr_exposure Exposure{};
  bool HasExposure = false;
  bool SaidInvisible = false;
  bool RefusedPeeling = false;
};

vtkCellRayMapper::vtkCellRayMapper()
  : Internals(new vtkInternals)
{
}

vtkCellRayMapper::~vtkCellRayMapper() = default;

void vtkCellRayMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Mode: " << this->Mode << "\n";
  os << indent << "Backend: " << this->Backend << "\n";
  os << indent << "AttenuationScale: " << this->AttenuationScale << "\n";
  os << indent << "XRayColor: " << this->XRayColor[0] << " " << this->XRayColor[1] << " "
     << this->XRayColor[2] << "\n";
  os << indent << "Tolerance: " << this->Tolerance << "\n";
}

int vtkCellRayMapper::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

void vtkCellRayMapper::SetInputData(vtkDataSet* input)
{
  this->SetInputDataObject(input);
}

double* vtkCellRayMapper::GetBounds()
{
  vtkBoundingBox box;
  if (this->GetNumberOfInputConnections(0) > 0)
  {
    this->Update();
    cellray::AddBounds(this->GetDataObjectInput(), box);
  }
  box.GetBounds(this->Bounds);
  if (!box.IsValid())
  {
    vtkMath::UninitializeBounds(this->Bounds);
  }
  return this->Bounds;
}

bool vtkCellRayMapper::IsBeingPeeled(vtkVolume* volume)
{
  vtkInformation* keys = volume->GetPropertyKeys();
  const int count = keys ? keys->Length(vtkOpenGLRenderPass::RenderPasses()) : 0;
  for (int i = 0; i < count; ++i)
  {
    if (keys->Get(vtkOpenGLRenderPass::RenderPasses(), i)->IsA("vtkDualDepthPeelingPass"))
    {
      return true;
    }
  }
  return false;
}

void vtkCellRayMapper::Render(vtkRenderer* renderer, vtkVolume* volume)
{
  vtkInternals& internals = *this->Internals;
  auto* window = vtkOpenGLRenderWindow::SafeDownCast(renderer->GetRenderWindow());
  if (!window || !this->GetDataObjectInput() || renderer->GetSelector())
  {
    return;
  }
  cellray::Report report(this);
  if (IsBeingPeeled(volume))
  {
    if (!std::exchange(internals.RefusedPeeling, true))
    {
      report.Fail("This mapper cannot be depth peeled: turn off UseDepthPeelingForVolumes.");
    }
    return;
  }

  cellray::Frame frame;
  const double start = vtkTimerLog::GetUniversalTime();
  cellray::Scene::Request request;
  request.Attenuation = ChooseField(this, volume->GetProperty());
  request.Tolerance = this->Tolerance;
  request.AllowsEmpty = true;
  cr_exposure exposure;
  cr_view view;
  if (internals.Prepare(this->GetDataObjectInput(), request, report) &&
    internals.Expose(this->AttenuationScale, exposure, report) &&
    internals.Look(renderer, volume, view, report))
  {
    const cellray::Painter::Job job{ window, internals.Scene, view, this->Backend, frame, report };
    internals.Painter.PaintXRay(job, exposure, this->XRayColor);
  }
  this->LastFrame = frame.AsJson();
  this->TimeToDraw = vtkTimerLog::GetUniversalTime() - start;
}

void vtkCellRayMapper::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Internals->Painter.ReleaseGraphicsResources(window);
}
