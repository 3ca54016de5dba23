// A scene's coefficients and voxels in the graphics memory.
#ifndef CellRayCoefficientBuffers_h
#define CellRayCoefficientBuffers_h

#include "CellRayCore.h"
#include "CellRayFrame.h"
#include "CellRayTextures.h"

#include <map>
#include <memory>

namespace cellray
{

class CoefficientBuffers
{
public:
  /// Uploads a coefficient buffer's pass when it is first needed. False, with an error, if there is
  /// no room.
  bool Require(vtkOpenGLRenderWindow* window, const cr_projector* projector, size_t buffer,
    int pass, Frame& frame, Report& report);
  void Bind(size_t buffer, int pass, Samplers& samplers);
  void Clear() { this->Uploaded.clear(); }

private:
  struct Textures
  {
    TexelBuffer Terms;
    vtkNew<vtkTextureObject> Voxels[2], Presence, Macrocells;
  };
  std::map<std::pair<size_t, int>, Textures> Uploaded;
};

}

#endif
