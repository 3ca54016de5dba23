#include "vtkCellRayMapper.h"

#include "CellRayCylinders.h"
#include "CellRayLook.h"
#include "CellRayPainter.h"
#include "CellRayScene.h"
#include "CellRaySharing.h"
#include "CellRayViewport.h"

#include <vtkBoundingBox.h>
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

#include <algorithm>
#include <cmath>
#include <utility>

vtkStandardNewMacro(vtkCellRayMapper);

namespace
{

// ParaView asks for 5 frames a second, which does not feel like moving something.
constexpr double LeastInteractiveRate = 10;
constexpr double MostReduction = 4;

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
  bool Prepare(vtkDataObject* input, const cellray::Scene::Request& request, cellray::Frame& frame,
    cellray::Report& report)
  {
    frame.Prepared = !this->Scene.IsCurrent(input, request);
    if (frame.Prepared)
    {
      this->SaidInvisible = false;
      const vtkMTimeType shaped = this->Scene.GetGeometryTime();
      this->Scene.Update(input, request, report, 0, 1);
      frame.PreparedGeometry = this->Scene.GetGeometryTime() != shaped;
      // Ranks choose an exposure together, and might not agree on keeping it.
      this->HasExposure =
        this->HasExposure && !this->Communicator && this->Scene.IsLike(this->Exposed);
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
      this->Exposed = this->Scene.GetOutline();
      this->HasExposure =
        report.Check(cr_exposure_choose(this->Scene.Get(), &this->Exposure, report.Quiet()));
    }
    exposure = scale == 0 ? this->Exposure : cr_exposure{ scale, 0 };
    return scale > 0 || this->HasExposure;
  }

  // Some of a frame's time does not shrink with its pixels, so the reduction moves a step at a
  // time.
  int ChooseReduction(double rate)
  {
    if (rate < 1)
    {
      return 1;
    }
    const double load = this->LastSeconds * std::max(rate, LeastInteractiveRate),
                 last = this->LastReduction;
    const double wanted = last * std::sqrt(load);
    return static_cast<int>(std::clamp(load > 1 ? std::ceil(wanted)
        : wanted < 0.9 * (last - 1)             ? last - 1
                                                : last,
      1.0, MostReduction));
  }

  cellray::Communicator Communicator;
  cellray::Scene Scene;
  cellray::Scene::Outline Exposed; // a mesh that only deforms keeps its exposure, and so its look
  cellray::Look Look;
  cellray::Viewport Viewport;
  cellray::Painter Painter;
  double LastSeconds = 0;
  int LastReduction = 1;
  cr_exposure Exposure{};
  bool HasExposure = false;
  bool SaidInvisible = false;
  bool RefusedPeeling = false;
  bool SaidOnlyXRay = false;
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
  os << indent << "Shading: " << this->Shading << "\n";
  os << indent << "IsosurfaceOpacity: " << this->IsosurfaceOpacity << "\n";
  os << indent << "OpacityArray: " << this->OpacityArray << "\n";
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

void vtkCellRayMapper::SelectOpacityArray(const char* name, int association, int component)
{
  const std::string text = name ? name : "";
  auto chosen = std::tie(this->OpacityArray, this->OpacityAssociation, this->OpacityComponent);
  if (chosen != std::tie(text, association, component))
  {
    chosen = std::tie(text, association, component);
    this->Modified();
  }
}

void vtkCellRayMapper::SetInputData(vtkDataSet* input)
{
  this->SetInputDataObject(input);
}

double* vtkCellRayMapper::GetBounds()
{
  vtkBoundingBox box;
  if (this->Sharing)
  {
    box.AddBounds(this->Sharing->Bounds.data());
  }
  else if (this->GetNumberOfInputConnections(0) > 0)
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
  internals.Communicator = cellray::Communicator(this->Sharing != nullptr);
  report.Silence(internals.Communicator.GetRank() > 0);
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
  request.Tolerance = this->Tolerance;
  request.Reconstruction = static_cast<cr_reconstruction>(this->Reconstruction);
  request.AllowsEmpty = true;
  request.Communicator = internals.Communicator;
  // Cylinders are uniform, so the maps would have nothing to tell apart in them.
  request.TakesCylinders =
    internals.Communicator.Largest(cellray::HasCylinders(this->GetDataObjectInput())) > 0;
  request.ForLooks = this->Mode != XRAY && !request.TakesCylinders;
  (request.ForLooks ? request.Scalars : request.Attenuation) =
    ChooseField(this, volume->GetProperty());
  if (request.ForLooks && this->Mode != ISOSURFACE && !this->OpacityArray.empty())
  {
    request.OpacityScalars = { this->OpacityArray, this->OpacityAssociation,
      std::max<int>(this->OpacityComponent, CR_MAGNITUDE) };
  }
  if (internals.Prepare(this->GetDataObjectInput(), request, frame, report))
  {
    const bool overruled = request.TakesCylinders && this->Mode != XRAY;
    if (!std::exchange(internals.SaidOnlyXRay, overruled) && overruled)
    {
      report.Warn("Data with cylinders is drawn as an X-ray in every mode. Choose the mode X-Ray, "
                  "or show the cylinders' output Surface.");
    }
    const double prepared = vtkTimerLog::GetUniversalTime();
    frame.Reduction = static_cast<int>(
      internals.Communicator.Largest(internals.ChooseReduction(window->GetDesiredUpdateRate())));
    this->Paint(request.ForLooks ? this->Mode : XRAY, renderer, volume, frame, report);
    internals.LastSeconds = vtkTimerLog::GetUniversalTime() - prepared;
    internals.LastReduction = frame.Reduction;
  }
  this->LastFrame = frame.AsJson();
  this->TimeToDraw = vtkTimerLog::GetUniversalTime() - start;
}

void vtkCellRayMapper::Paint(int mode, vtkRenderer* renderer, vtkVolume* volume,
  cellray::Frame& frame, cellray::Report& report)
{
  vtkInternals& internals = *this->Internals;
  // What needs no order is combined among the ranks, and shown by the one in front of the others.
  const cellray::Communicator& comm = internals.Communicator;
  const bool byRegions = comm && (mode == COMPOSITE || mode == ISOSURFACE);
  const cellray::Communicator together(comm && !byRegions);
  if (comm &&
    !internals.Scene.Distribute(byRegions ? this->Sharing->Regions : std::vector<cellray::Box>{},
      volume->GetMatrix()->GetData(), report))
  {
    return;
  }
  const cr_view* view = internals.Viewport.Look(renderer, volume, this->ClippingPlanes,
    internals.Scene.Get(), together, frame.Reduction, report);
  if (!view)
  {
    return;
  }
  const cellray::Painter::Job job{ static_cast<vtkOpenGLRenderWindow*>(renderer->GetRenderWindow()),
    internals.Scene, *view, this->Backend, frame, report, static_cast<bool>(together),
    !together || this->Sharing->FindFrontRank(renderer->GetActiveCamera()) == comm.GetRank() };
  vtkVolumeProperty* property = volume->GetProperty();
  if (mode == XRAY)
  {
    if (cr_exposure exposure; internals.Expose(this->AttenuationScale, exposure, report))
    {
      internals.Painter.PaintXRay(job, exposure, this->XRayColor);
    }
    return;
  }
  const cr_mode coreMode = mode == ISOSURFACE ? CR_ISOSURFACE
    : mode == MAXIMUM                         ? CR_MAXIMUM
                                              : CR_COMPOSITE;
  cr_look* look =
    internals.Look.Update(internals.Scene, property, coreMode, this->IsosurfaceOpacity, report);
  const int shading = this->Shading == UNSHADED && property->GetShade() ? PHONG : this->Shading;
  const bool ready =
    look && cellray::Light(look, renderer, property, static_cast<cr_shading>(shading), report);
  if (together.Largest(!ready) == 0)
  {
    mode == ISOSURFACE
      ? internals.Painter.PaintSurfaces(job, look, internals.Viewport.GetEyeToClip())
      : internals.Painter.PaintLook(job, look);
  }
}

void vtkCellRayMapper::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Internals->Painter.ReleaseGraphicsResources(window);
}
