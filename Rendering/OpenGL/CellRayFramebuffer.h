// The framebuffer of floats that cells are blended into. Nothing reads it while it is drawn to.
#ifndef CellRayFramebuffer_h
#define CellRayFramebuffer_h

#include <vtkNew.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkTextureObject.h>

#include <array>
#include <vector>

class vtkOpenGLState;

namespace cellray
{

class Framebuffer
{
public:
  /// With depth, the nearest fragment is kept instead of blended.
  explicit Framebuffer(bool hasDepth = false)
    : HasDepth(hasDepth)
  {
  }

  /// While it lasts, the framebuffer is bound. Afterwards all state is as it was.
  class Scope
  {
  public:
    /// Clears an attachment for each of `components`, which are 1, 2 or 4.
    Scope(Framebuffer& framebuffer, vtkOpenGLRenderWindow* window, const int size[2],
      const std::vector<int>& components, float blank = 0);
    Scope(const Scope&) = delete;
    void operator=(const Scope&) = delete;
    ~Scope();

    bool IsComplete() const { return this->Complete; }

  private:
    vtkOpenGLState* State;
    bool Complete = false;
  };

  /// Within a scope.
  void Read(size_t attachment, std::vector<float>& values);

  vtkTextureObject* GetTexture(size_t attachment) const { return this->Textures[attachment]; }

private:
  vtkNew<vtkOpenGLFramebufferObject> Object;
  std::array<vtkNew<vtkTextureObject>, 6> Textures;
  vtkNew<vtkTextureObject> Depth;
  bool HasDepth;
  std::vector<int> Components;
  int Size[3] = {};
};

}

#endif
