// A picture that the CPU has drawn, on its way into the render window.
#ifndef CellRayPicture_h
#define CellRayPicture_h

#include <vtkNew.h>
#include <vtkOpenGLQuadHelper.h>
#include <vtkTextureObject.h>

#include <cstdint>
#include <memory>

class vtkOpenGLRenderWindow;

namespace cellray
{

class Picture
{
public:
  /// Blends premultiplied RGBA over the current viewport. False if OpenGL refuses.
  bool Draw(vtkOpenGLRenderWindow* window, const int size[2], uint8_t* rgba);
  void ReleaseGraphicsResources(vtkWindow* window);

private:
  vtkNew<vtkTextureObject> Texture;
  std::unique_ptr<vtkOpenGLQuadHelper> Quad;
};

}

#endif
