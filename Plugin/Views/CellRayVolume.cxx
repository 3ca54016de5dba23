#include "CellRayVolume.h"

#include "vtkCellRayMapper.h"

#include <vtkBoundingBox.h>
#include <vtkObjectFactory.h>
#include <vtkRenderWindow.h>

#include <utility>

namespace cellray
{

vtkStandardNewMacro(Volume);

bool Volume::IsSolid()
{
  auto* mapper = static_cast<vtkCellRayMapper*>(this->Mapper);
  return mapper->GetMode() == vtkCellRayMapper::ISOSURFACE && mapper->GetIsosurfaceOpacity() == 1;
}

int Volume::RenderOpaqueGeometry(vtkViewport* viewport)
{
  return this->IsSolid() ? this->Superclass::RenderVolumetricGeometry(viewport) : 0;
}

int Volume::RenderVolumetricGeometry(vtkViewport* viewport)
{
  this->Postponed = !this->IsSolid() && vtkCellRayMapper::IsBeingPeeled(this);
  return this->Postponed || this->IsSolid() ? 0
                                            : this->Superclass::RenderVolumetricGeometry(viewport);
}

int Volume::RenderOverlay(vtkViewport* viewport)
{
  return std::exchange(this->Postponed, false)
    ? this->Superclass::RenderVolumetricGeometry(viewport)
    : 0;
}

double* Volume::GetBounds()
{
  // vtkVolume would turn the bounds of no data into a box from -1 to 1.
  if (const double* bounds = this->Mapper->GetBounds(); bounds[0] > bounds[1])
  {
    return nullptr;
  }
  vtkRenderWindow* window = this->Watcher ? this->Watcher->GetRenderWindow() : nullptr;
  if (!window || !window->CheckInRenderStatus())
  {
    return this->Superclass::GetBounds();
  }
  double middle[3] = { 0, 0, 0.5 };
  this->Watcher->ViewToWorld(middle[0], middle[1], middle[2]);
  vtkBoundingBox box(this->Superclass::GetBounds());
  box.AddPoint(middle);
  box.GetBounds(this->WidenedBounds);
  return this->WidenedBounds;
}

}
