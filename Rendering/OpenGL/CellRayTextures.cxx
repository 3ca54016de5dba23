#include "CellRayTextures.h"

#include "CellRayGL.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkShaderProgram.h>

namespace cellray
{

void TexelBuffer::Upload(
  vtkOpenGLRenderWindow* window, const void* texels, size_t count, bool words)
{
  this->Buffer->Upload(
    static_cast<const float*>(texels), 4 * count, vtkOpenGLBufferObject::TextureBuffer);
  this->Buffer->Release();
  this->Texture->SetContext(window);
  this->Texture->SetInternalFormat(words ? GL_RGBA32UI : GL_RGBA32F);
  this->Texture->CreateTextureBuffer(static_cast<unsigned int>(count), 4, VTK_FLOAT, this->Buffer);
}

void UploadFloats(vtkOpenGLRenderWindow* window, vtkTextureObject* texture, const int size[3],
  int components, const float* values)
{
  texture->SetContext(window);
  texture->ResetFormatAndType();
  texture->SetInternalFormat(components == 1 ? GL_R32F : components == 2 ? GL_RG32F : GL_RGBA32F);
  auto* data = const_cast<float*>(values);
  if (size[2])
  {
    texture->Create3DFromRaw(size[0], size[1], size[2], components, VTK_FLOAT, data);
  }
  else
  {
    texture->Create2DFromRaw(size[0], size[1], components, VTK_FLOAT, data);
  }
}

Samplers::~Samplers()
{
  for (vtkTextureObject* texture : this->Active)
  {
    texture->Deactivate();
  }
}

void Samplers::Bind(const char* name, vtkTextureObject* texture)
{
  if (texture->GetHandle() && this->Program->IsUniformUsed(name))
  {
    texture->Activate();
    this->Active.push_back(texture);
    this->Program->SetUniformi(name, texture->GetTextureUnit());
  }
}

}
