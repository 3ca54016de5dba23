#include "vtkCellRayRepresentation.h"

#include "CellRayRegions.h"
#include "CellRayVolume.h"
#include "vtkCellRayMapper.h"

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
#include <vtkPVRenderView.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPiecewiseFunction.h>
#include <vtkPlane.h>
#include <vtkRenderer.h>
#include <vtkVolumeProperty.h>

vtkStandardNewMacro(vtkCellRayRepresentation);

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
    const cellray::Box bounds = cellray::OwnBounds(this->Data);
    vtkPVRenderView::SetGeometryBounds(inInfo, this, bounds.data(), this->Volume->GetMatrix());
    cellray::AskForRegions(inInfo, this, this->Data);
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
  this->Mapper->Share(nullptr);
  if (!cellray::Communicator(true))
  {
    return;
  }
  this->Mapper->Update();
  const char* obstacle =
    cellray::ReadRegions(view, this->Mapper->GetDataObjectInput(), *this->Sharing);
  if (obstacle && obstacle != this->LastObstacle && cellray::Communicator(true).GetRank() == 0)
  {
    vtkErrorMacro(<< obstacle);
  }
  this->LastObstacle = obstacle;
  this->Volume->SetVisibility(!obstacle);
  this->Volume->KeepInViewOf(view->GetRenderer());
  this->Mapper->Share(this->Sharing.get());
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
