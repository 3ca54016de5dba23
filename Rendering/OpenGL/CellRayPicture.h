// A finished picture on its way into the render window.
#ifndef CellRayPicture_h
#define CellRayPicture_h

#include "CellRayTextures.h"

#include <vtkNew.h>
#include <vtkOpenGLQuadHelper.h>
#include <vtkTextureObject.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>

class vtkOpenGLRenderWindow;

namespace cellray
{

/// Each draws into the current viewport, and returns false if OpenGL refuses.
class Picture
{
public:
  enum Manner
  {
    OVER,
    UNDER,
    SOLID ///< The shader writes depth.
  };

  /// Premultiplied RGBA, as a texture that lasts until the next call. Null if OpenGL refuses.
  vtkTextureObject* UploadColors(vtkOpenGLRenderWindow* window, const int size[2], uint8_t* rgba);
  vtkTextureObject* UploadDepths(vtkOpenGLRenderWindow* window, const int size[2], float* depths);

  /// What a fragment shader makes of the texture, which it knows as `picture`.
  bool Draw(vtkOpenGLRenderWindow* window, const char* shader, vtkTextureObject* texture,
    const UniformSetter& setUniforms = {}, Manner manner = OVER);

  void ReleaseGraphicsResources(vtkWindow* window);

private:
  void UseWindow(vtkOpenGLRenderWindow* window);

  vtkNew<vtkTextureObject> Texture, Depths;
  std::array<int, 4> Covered{}; // the box outside of which Texture is clear: x0, y0, x1, y1
  std::map<const char*, std::unique_ptr<vtkOpenGLQuadHelper>> Quads;
};

}

#endif
