#include "CellRayViewport.h"

#include <vtkBoundingBox.h>
#include <vtkCamera.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkPlane.h>
#include <vtkPlaneCollection.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkVolume.h>

#include <algorithm>
#include <memory>
#include <utility>

namespace cellray
{
namespace
{

// In place: each place that is read lies after all that have been written.
void Subsample(float* depths, const int from[2], const int to[2])
{
  for (size_t y = 0; y < static_cast<size_t>(to[1]); ++y)
  {
    const float* row = depths + (2 * y + 1) * from[1] / (size_t{ 2 } * to[1]) * from[0];
    for (size_t x = 0; x < static_cast<size_t>(to[0]); ++x)
    {
      depths[y * to[0] + x] = row[(2 * x + 1) * from[0] / (size_t{ 2 } * to[0])];
    }
  }
}

constexpr double Nowhere[6] = { 1, -1, 1, -1, 1, -1 };

// Then the depth buffer is empty, and need not be read. ParaView always shows an actor of what is
// selected.
bool IsAlone(vtkRenderer* renderer, vtkVolume* volume)
{
  vtkPropCollection* props = renderer->GetViewProps();
  vtkCollectionSimpleIterator place;
  props->InitTraversal(place);
  bool alone = !renderer->GetPreserveDepthBuffer();
  for (vtkProp* prop; alone && (prop = props->GetNextProp(place));)
  {
    alone = prop == volume || !prop->GetVisibility() || prop->IsA("vtkActor2D") ||
      (prop->IsA("vtkPVLODActor") &&
        !vtkBoundingBox::IsValid(prop->GetBounds() ? prop->GetBounds() : Nowhere));
  }
  return alone;
}

bool MoveToData(vtkPlane* plane, vtkMatrix4x4* dataToWorld, double equation[4])
{
  const double* normal = plane->GetNormal();
  const double world[4] = { normal[0], normal[1], normal[2],
    -vtkMath::Dot(normal, plane->GetOrigin()) };
  double transposed[16];
  vtkMatrix4x4::Transpose(dataToWorld->GetData(), transposed);
  vtkMatrix4x4::MultiplyPoint(transposed, world, equation);
  return vtkMath::Norm(world) > 0 && std::all_of(equation, equation + 4, vtkMath::IsFinite);
}

}

const cr_view* Viewport::Look(vtkRenderer* renderer, vtkVolume* volume, vtkPlaneCollection* planes,
  const cr_scene* scene, const Communicator& comm, int reduction, Report& report)
{
  int full[2], corner[2];
  renderer->GetTiledSizeAndOrigin(&full[0], &full[1], &corner[0], &corner[1]);
  if (full[0] < 1 || full[1] < 1)
  {
    return nullptr;
  }
  const int given = planes ? planes->GetNumberOfItems() : 0;
  const auto equations = std::make_unique<double[][4]>(given + 6);
  const size_t planeCount = given + cr_scene_region_planes(scene, equations.get() + given);
  this->Depths.resize(
    static_cast<size_t>(full[0]) * static_cast<size_t>(full[1]) * (planeCount ? 2 : 1));
  const bool hasDepths = comm || !IsAlone(renderer, volume);
  if (hasDepths)
  {
    renderer->GetRenderWindow()->GetZbufferData(
      corner[0], corner[1], corner[0] + full[0] - 1, corner[1] + full[1] - 1, this->Depths.data());
  }
  const int size[2] = { (full[0] - 1) / reduction + 1, (full[1] - 1) / reduction + 1 };
  if (reduction > 1 && hasDepths)
  {
    Subsample(this->Depths.data(), full, size);
  }
  comm.Least(this->Depths.data(), static_cast<size_t>(size[0]) * size[1]);

  vtkCamera* camera = renderer->GetActiveCamera();
  double modelToEye[16];
  vtkMatrix4x4::Multiply4x4(
    camera->GetModelViewTransformMatrix()->GetData(), volume->GetMatrix()->GetData(), modelToEye);
  vtkMatrix4x4::DeepCopy(
    this->EyeToClip, camera->GetProjectionTransformMatrix(renderer->GetTiledAspectRatio(), -1, 1));
  if (!report.Check(cr_view_from_camera(&this->View, modelToEye, this->EyeToClip, size,
        hasDepths ? this->Depths.data() : nullptr, report.Quiet())))
  {
    return nullptr;
  }
  for (int i = 0; i < given; ++i)
  {
    if (!MoveToData(planes->GetItem(i), volume->GetMatrix(), equations[i]))
    {
      if (!std::exchange(this->RefusedPlane, true))
      {
        report.Fail("A clipping plane must be finite, and its normal not zero.");
      }
      return nullptr;
    }
  }
  this->RefusedPlane = false;
  cr_view_clip(&this->View, equations.get(), planeCount, this->Depths.data());
  return &this->View;
}

}
