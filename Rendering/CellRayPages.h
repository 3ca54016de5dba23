// A scene's coefficients and voxels in the graphics memory.
#ifndef CellRayPages_h
#define CellRayPages_h

#include "CellRayCore.h"
#include "CellRayFrame.h"
#include "CellRayTextures.h"

#include <map>
#include <memory>

namespace cellray
{

class Pages
{
public:
  /// Uploads a page's pass when it is first needed. False, with an error, if there is no room.
  bool Require(vtkOpenGLRenderWindow* window, const cr_projector* projector, size_t page, int pass,
    Frame& frame, Report& report);
  void Bind(size_t page, int pass, Samplers& samplers);
  void Clear() { this->Uploaded.clear(); }

private:
  struct Textures
  {
    TexelBuffer Terms;
    vtkNew<vtkTextureObject> Voxels[2], Presence, Bricks;
  };
  std::map<std::pair<size_t, int>, Textures> Uploaded;
};

}

#endif
