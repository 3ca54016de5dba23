// The prop of Exact Volume, which picks the pass that its mapper draws in.
#ifndef CellRayVolume_h
#define CellRayVolume_h

#include <vtkRenderer.h>
#include <vtkVolume.h>
#include <vtkWeakPointer.h>

namespace cellray
{

/// It sits out the depth peeling of translucent geometry, and is drawn once after it. Opaque
/// isosurfaces are drawn before that geometry, so that it can lie in front of them.
class Volume : public vtkVolume
{
public:
  static Volume* New();
  vtkTypeMacro(Volume, vtkVolume);

  int RenderOpaqueGeometry(vtkViewport* viewport) override;
  int RenderVolumetricGeometry(vtkViewport* viewport) override;
  int RenderOverlay(vtkViewport* viewport) override;

  using Superclass::GetBounds;
  double* GetBounds() override;

  /// IceT skips a rank that has nothing in view, and the others would wait for it.
  void KeepInViewOf(vtkRenderer* renderer) { this->Watcher = renderer; }

private:
  bool IsSolid();

  vtkWeakPointer<vtkRenderer> Watcher;
  double WidenedBounds[6] = {};
  bool Postponed = false;
};

}

#endif
