#include "vtkCellRayRepresentation.h"

#include "CellRaySharing.h"
#include "CellRayVolume.h"
#include "vtkCellRayMapper.h"

#include <Parallel/regions.h>

#include <vtkBoundingBox.h>
#include <vtkContourValues.h>
#include <vtkDataArray.h>
#include <vtkDataAssemblyUtilities.h>
#include <vtkDataSet.h>
#include <vtkDiscretizableColorTransferFunction.h>
#include <vtkExtractBlockUsingDataAssembly.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkOrderedCompositingHelper.h>
#include <vtkPVRenderView.h>
#include <vtkPVRenderViewDataDeliveryManager.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPiecewiseFunction.h>
#include <vtkPlane.h>
#include <vtkRenderer.h>
#include <vtkVolumeProperty.h>

#include <cmath>

vtkStandardNewMacro(vtkCellRayRepresentation);

namespace
{

cellray::Box OwnBounds(vtkDataObject* data)
{
  vtkBoundingBox box;
  cellray::Box bounds;
  cellray::AddOwnBounds(data, box);
  box.GetBounds(bounds.data());
  return bounds;
}

// Whether the ranks hold blocks of an image that fill a box, and so are regions as they are.
bool AreTiles(vtkDataObject* data, const cellray::Box& own)
{
  const cellray::Team team(true);
  const auto volume = [](const cellray::Box& b)
  { return b[0] < b[1] ? (b[1] - b[0]) * (b[3] - b[2]) * (b[5] - b[4]) : 0; };
  cellray::Box all = own;
  cr_team_widen(team.ForCore(), all.data(), 3);
  const bool images = team.Largest(volume(own) > 0 && !cellray::OnlyImage(data)) == 0;
  return std::abs(team.Sum(volume(own)) - volume(all)) <= 1e-9 * volume(all) && (images || !team);
}

}

vtkCellRayRepresentation::vtkCellRayRepresentation()
  : Volume(vtkSmartPointer<cellray::Volume>::New())
  , Data(vtkSmartPointer<vtkPartitionedDataSet>::New())
  , Sharing(std::make_unique<cellray::Sharing>())
{
  this->Volume->SetMapper(this->Mapper);
  this->Volume->PickableOff();
  this->SetNumberOfIsovalues(0);
  this->Mapper->SetInputDataObject(this->Data);
}

vtkCellRayRepresentation::~vtkCellRayRepresentation() = default;

int vtkCellRayRepresentation::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  return 1;
}

int vtkCellRayRepresentation::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  // A client has no input.
  if (vtkDataObject* input = vtkDataObject::GetData(inputs[0]))
  {
    vtkNew<vtkExtractBlockUsingDataAssembly> extractor;
    if (input->IsA("vtkCompositeDataSet") && !this->BlockSelectors.count("/"))
    {
      extractor->SetInputDataObject(input);
      extractor->SetAssemblyName(vtkDataAssemblyUtilities::HierarchyName());
      for (const std::string& selector : this->BlockSelectors)
      {
        extractor->AddSelector(selector.c_str());
      }
      extractor->Update();
      input = extractor->GetOutputDataObject(0);
    }
    this->Data.TakeReference(input->NewInstance());
    this->Data->ShallowCopy(input);
    // The view asks the volume for its bounds before it renders.
    this->Mapper->SetInputDataObject(this->Data);
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

int vtkCellRayRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* request, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(request, inInfo, outInfo))
  {
    return 0;
  }
  if (request == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetPiece(inInfo, this, this->Data);
    vtkPVRenderView::SetDeliverToClientAndRenderingProcesses(inInfo, this, false, false);
    vtkPVRenderView::SetRequiresDistributedRendering(inInfo, this, true);
    outInfo->Set(vtkPVRenderView::NEED_ORDERED_COMPOSITING(), 1);
    this->Mapper->Share(nullptr);
    const cellray::Box bounds = OwnBounds(this->Data);
    vtkPVRenderView::SetGeometryBounds(inInfo, this, bounds.data(), this->Volume->GetMatrix());
    // ParaView only divides space. Moving cells is left to the mapper, which keeps them whole.
    vtkPVRenderView::SetOrderedCompositingConfiguration(inInfo, this,
      AreTiles(this->Data, bounds) ? vtkPVRenderView::USE_BOUNDS_FOR_REDISTRIBUTION
                                   : vtkPVRenderView::USE_DATA_FOR_LOAD_BALANCING);
  }
  else if (request == vtkPVView::REQUEST_UPDATE_LOD())
  {
    vtkPVRenderView::SetRequiresDistributedRenderingLOD(inInfo, this, true);
  }
  else if (request == vtkPVView::REQUEST_RENDER())
  {
    this->Mapper->SetInputConnection(vtkPVRenderView::GetPieceProducer(inInfo, this));
    this->SelectArrays();
    this->SelectMaps();
    this->Share(vtkPVRenderView::SafeDownCast(this->GetView()));
  }
  return 1;
}

void vtkCellRayRepresentation::Share(vtkPVRenderView* view)
{
  const cellray::Team team(true);
  this->Mapper->Share(nullptr);
  if (!team)
  {
    return;
  }
  const std::vector<vtkBoundingBox> cuts =
    vtkPVRenderViewDataDeliveryManager::SafeDownCast(view->GetDeliveryManager())->GetCuts();
  const bool shares = !view->InTileDisplayMode() && !view->InCaveDisplayMode() &&
    cuts.size() == static_cast<size_t>(team.GetSize());
  if (!shares)
  {
    if (this->Volume->GetVisibility() && team.GetRank() == 0)
    {
      vtkErrorMacro("Under MPI, Exact Volume cannot draw on a tiled display or in a cave.");
    }
    this->Volume->VisibilityOff();
    return;
  }
  cellray::Sharing& sharing = *this->Sharing;
  sharing.Regions.resize(cuts.size());
  for (size_t rank = 0; rank < cuts.size(); ++rank)
  {
    cuts[rank].GetBounds(sharing.Regions[rank].data());
  }
  cr_regions_open(reinterpret_cast<cr_box*>(sharing.Regions.data()), team.GetSize());
  this->Mapper->Update();
  sharing.Bounds = OwnBounds(this->Mapper->GetDataObjectInput());
  cr_team_widen(team.ForCore(), sharing.Bounds.data(), 3);
  sharing.FindFrontRank = [cuts](vtkCamera* camera)
  {
    vtkNew<vtkOrderedCompositingHelper> helper;
    helper->SetBoundingBoxes(cuts);
    return helper->ComputeSortOrder(camera).front();
  };
  this->Mapper->Share(&sharing);
  this->Volume->KeepInViewOf(view->GetRenderer());
}

int vtkCellRayRepresentation::RequestUpdateExtent(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  const int result = this->Superclass::RequestUpdateExtent(request, inputs, outputs);
  cellray::RequestImageGhosts(inputs[0]->GetInformationObject(0), cellray::LatticeGhosts);
  return result;
}

void vtkCellRayRepresentation::SelectArrays()
{
  vtkInformation* array = this->GetInputArrayInformation(0);
  const char* name = array->Get(vtkDataObject::FIELD_NAME());
  const bool cells = array->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::CELL;
  this->Mapper->SelectScalarArray(name ? name : "");
  this->Mapper->SetScalarMode(
    cells ? VTK_SCALAR_MODE_USE_CELL_FIELD_DATA : VTK_SCALAR_MODE_USE_POINT_FIELD_DATA);

  int component = -1;
  for (vtkDataSet* block : vtkCompositeDataSet::GetDataSets(this->Data))
  {
    vtkFieldData* arrays = block->GetAttributesAsFieldData(this->OpacityAssociation);
    vtkDataArray* values = arrays ? arrays->GetArray(this->OpacityArray.c_str()) : nullptr;
    component = values && this->OpacityComponent < values->GetNumberOfComponents()
      ? this->OpacityComponent
      : component;
  }
  this->Mapper->SelectOpacityArray(
    this->UseOpacityArray ? this->OpacityArray.c_str() : "", this->OpacityAssociation, component);
}

// Without maps, as with a solid colour, an X-ray is all that there is to show.
void vtkCellRayRepresentation::SelectMaps()
{
  auto* table = vtkDiscretizableColorTransferFunction::SafeDownCast(this->Colors);
  vtkPiecewiseFunction* opacities = this->Opacities ? this->Opacities.Get()
    : table                                         ? table->GetScalarOpacityFunction()
                                                    : nullptr;
  this->Volume->GetProperty()->SetColor(this->Colors);
  this->Volume->GetProperty()->SetScalarOpacity(opacities);
  const bool mapped = this->Colors && (opacities || this->Mode == vtkCellRayMapper::ISOSURFACE) &&
    *this->Mapper->GetArrayName();
  this->Mapper->SetMode(mapped ? this->Mode : vtkCellRayMapper::XRAY);
}

bool vtkCellRayRepresentation::AddToView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->AddVolume(this->Volume);
  }
  return renderView && this->Superclass::AddToView(view);
}

bool vtkCellRayRepresentation::RemoveFromView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->RemoveVolume(this->Volume);
  }
  return renderView && this->Superclass::RemoveFromView(view);
}

void vtkCellRayRepresentation::SetVisibility(bool visible)
{
  this->Superclass::SetVisibility(visible);
  this->Volume->SetVisibility(visible);
}

void vtkCellRayRepresentation::SetPosition(double x, double y, double z)
{
  this->Volume->SetPosition(x, y, z);
}

void vtkCellRayRepresentation::SetScale(double x, double y, double z)
{
  this->Volume->SetScale(x, y, z);
}

void vtkCellRayRepresentation::SetOrientation(double x, double y, double z)
{
  this->Volume->SetOrientation(x, y, z);
}

void vtkCellRayRepresentation::SetOrigin(double x, double y, double z)
{
  this->Volume->SetOrigin(x, y, z);
}

void vtkCellRayRepresentation::SetUserTransform(const double matrix[16])
{
  vtkNew<vtkMatrix4x4> transform;
  transform->DeepCopy(matrix);
  this->Volume->SetUserMatrix(transform);
}

void vtkCellRayRepresentation::SetLookupTable(vtkColorTransferFunction* colors)
{
  this->Colors = colors;
}

void vtkCellRayRepresentation::SetScalarOpacity(vtkPiecewiseFunction* opacities)
{
  this->Opacities = opacities;
}

void vtkCellRayRepresentation::SetScalarOpacityUnitDistance(double distance)
{
  this->Volume->GetProperty()->SetScalarOpacityUnitDistance(distance);
}

void vtkCellRayRepresentation::SetAmbient(double ambient)
{
  this->Volume->GetProperty()->SetAmbient(ambient);
}

void vtkCellRayRepresentation::SetDiffuse(double diffuse)
{
  this->Volume->GetProperty()->SetDiffuse(diffuse);
}

void vtkCellRayRepresentation::SetSpecular(double specular)
{
  this->Volume->GetProperty()->SetSpecular(specular);
}

void vtkCellRayRepresentation::SetSpecularPower(double power)
{
  this->Volume->GetProperty()->SetSpecularPower(power);
}

void vtkCellRayRepresentation::SelectOpacityArray(int, int, int, int association, const char* name)
{
  this->OpacityAssociation = association;
  this->OpacityArray = name ? name : "";
}

void vtkCellRayRepresentation::AddBlockSelector(const char* selector)
{
  if (selector && this->BlockSelectors.insert(selector).second)
  {
    this->MarkModified();
  }
}

void vtkCellRayRepresentation::RemoveAllBlockSelectors()
{
  this->BlockSelectors.clear();
  this->MarkModified();
}

void vtkCellRayRepresentation::SetClip(bool clip)
{
  this->Mapper->RemoveAllClippingPlanes();
  if (clip)
  {
    this->Mapper->AddClippingPlane(this->ClipPlane);
  }
}

void vtkCellRayRepresentation::SetClipOrigin(double x, double y, double z)
{
  this->ClipPlane->SetOrigin(x, y, z);
}

void vtkCellRayRepresentation::SetClipNormal(double x, double y, double z)
{
  this->ClipPlane->SetNormal(-x, -y, -z);
}

void vtkCellRayRepresentation::SetMode(int mode)
{
  this->Mode = mode;
}

void vtkCellRayRepresentation::SetShading(int shading)
{
  this->Mapper->SetShading(shading);
}

void vtkCellRayRepresentation::SetNumberOfIsovalues(int count)
{
  this->Volume->GetProperty()->GetIsoSurfaceValues()->SetNumberOfContours(count);
}

void vtkCellRayRepresentation::SetIsovalue(int number, double value)
{
  this->Volume->GetProperty()->GetIsoSurfaceValues()->SetValue(number, value);
}

void vtkCellRayRepresentation::SetOpacity(double opacity)
{
  this->Mapper->SetIsosurfaceOpacity(opacity);
}

void vtkCellRayRepresentation::SetBackend(int backend)
{
  this->Mapper->SetBackend(backend);
}

void vtkCellRayRepresentation::SetAttenuationScale(double scale)
{
  this->Mapper->SetAttenuationScale(scale);
}

void vtkCellRayRepresentation::SetXRayColor(double red, double green, double blue)
{
  this->Mapper->SetXRayColor(red, green, blue);
}

void vtkCellRayRepresentation::SetReconstruction(int reconstruction)
{
  this->Mapper->SetReconstruction(reconstruction);
}

void vtkCellRayRepresentation::SetTolerance(double tolerance)
{
  this->Mapper->SetTolerance(tolerance);
}

const char* vtkCellRayRepresentation::GetLastFrame()
{
  return this->Mapper->GetLastFrame();
}
