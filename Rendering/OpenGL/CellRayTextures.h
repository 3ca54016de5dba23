// Textures as the OpenGL back end needs them. They live in the context that is current.
#ifndef CellRayTextures_h
#define CellRayTextures_h

#include <vtkNew.h>
#include <vtkOpenGLBufferObject.h>
#include <vtkTextureObject.h>

#include <functional>
#include <vector>

class vtkOpenGLRenderWindow;
class vtkShaderProgram;

namespace cellray
{

/// Texels of four floats or four words.
class TexelBuffer
{
public:
  void Upload(vtkOpenGLRenderWindow* window, const void* texels, size_t count, bool words);
  vtkTextureObject* GetTexture() const { return this->Texture; }

private:
  vtkNew<vtkOpenGLBufferObject> Buffer;
  vtkNew<vtkTextureObject> Texture;
};

/// Floats that are read texel by texel. `size[2]` is 0 for two dimensions, and `values` may be
/// null.
void UploadFloats(vtkOpenGLRenderWindow* window, vtkTextureObject* texture, const int size[3],
  int components, const float* values);

/// Gives textures to a program, and their units back when it ends.
class Samplers
{
public:
  explicit Samplers(vtkShaderProgram* program)
    : Program(program)
  {
  }
  Samplers(const Samplers&) = delete;
  void operator=(const Samplers&) = delete;
  ~Samplers();

  /// Does nothing if the program has no use for it.
  void Bind(const char* name, vtkTextureObject* texture);

private:
  vtkShaderProgram* Program;
  std::vector<vtkTextureObject*> Active;
};

using UniformSetter = std::function<void(vtkShaderProgram*, Samplers&)>;

}

#endif
