// The rays of a renderer through a volume: its camera, its opaque geometry, and clipping planes.
#ifndef CellRayViewport_h
#define CellRayViewport_h

#include "CellRayCommunicator.h"

#include <cellray/view.h>

#include <vector>

class vtkPlaneCollection;
class vtkRenderer;
class vtkVolume;

namespace cellray
{

class Viewport
{
public:
  /// A ray for each square of `reduction` pixels a side. `planes` are in world coordinates, and may
  /// be null, as may the box of a `region`. Rays end at the geometry of all of the `comm`. The view
  /// lasts until the next call, and is null where there is nothing to draw.
  const cr_view* Look(vtkRenderer* renderer, vtkVolume* volume, vtkPlaneCollection* planes,
    const cr_scene* scene, const Communicator& comm, int reduction, Report& report);

  /// Of that view, by rows.
  const double* GetEyeToClip() const { return this->EyeToClip; }

private:
  double EyeToClip[16] = {};
  cr_view View{};
  std::vector<float> Depths;
  bool RefusedPlane = false;
};

}

#endif
