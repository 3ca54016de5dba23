#include "CellRayPicture.h"

#include "CellRayGL.h"
#include "CellRayPictureFS.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>

namespace cellray
{

void Picture::UseWindow(vtkOpenGLRenderWindow* window)
{
  if (this->Texture->GetContext() != window)
  {
    this->Quads.clear();
    this->Texture->SetContext(window);
  }
}

vtkTextureObject* Picture::UploadColors(
  vtkOpenGLRenderWindow* window, const int size[2], uint8_t* rgba)
{
  this->UseWindow(window);
  return this->Texture->Create2DFromRaw(size[0], size[1], 4, VTK_UNSIGNED_CHAR, rgba)
    ? this->Texture.Get()
    : nullptr;
}

vtkTextureObject* Picture::UploadDepths(
  vtkOpenGLRenderWindow* window, const int size[2], float* depths)
{
  const int sides[3] = { size[0], size[1], 0 };
  UploadFloats(window, this->Depths, sides, 1, depths);
  return this->Depths;
}

bool Picture::Draw(vtkOpenGLRenderWindow* window, const char* shader, vtkTextureObject* texture,
  const UniformSetter& setUniforms, Manner manner)
{
  this->UseWindow(window);
  std::unique_ptr<vtkOpenGLQuadHelper>& quad = this->Quads[shader];
  if (!quad)
  {
    quad = std::make_unique<vtkOpenGLQuadHelper>(window, nullptr, shader, nullptr);
  }
  if (!window->GetShaderCache()->ReadyShaderProgram(quad->Program))
  {
    return false;
  }

  vtkOpenGLState* state = window->GetState();
  const vtkOpenGLState::ScopedglEnableDisable depthTest(state, GL_DEPTH_TEST);
  const vtkOpenGLState::ScopedglEnableDisable blend(state, GL_BLEND);
  const vtkOpenGLState::ScopedglEnableDisable culling(state, GL_CULL_FACE);
  const vtkOpenGLState::ScopedglBlendFuncSeparate blendFunction(state);
  const vtkOpenGLState::ScopedglDepthMask depthMask(state);
  const vtkOpenGLState::ScopedglDepthFunc depthFunction(state);
  state->SetEnumState(GL_DEPTH_TEST, manner == SOLID);
  state->vtkglDepthMask(manner == SOLID);
  state->vtkglDepthFunc(GL_LEQUAL);
  state->vtkglDisable(GL_CULL_FACE);
  state->vtkglEnable(GL_BLEND);
  state->vtkglBlendFunc(manner == UNDER ? GL_ONE_MINUS_DST_ALPHA : GL_ONE,
    manner == UNDER ? GL_ONE : GL_ONE_MINUS_SRC_ALPHA);
  const bool smooth = shader == CellRayPictureFS;
  texture->SetMagnificationFilter(smooth ? vtkTextureObject::Linear : vtkTextureObject::Nearest);
  texture->SetWrapS(vtkTextureObject::ClampToEdge);
  texture->SetWrapT(vtkTextureObject::ClampToEdge);
  Samplers samplers(quad->Program);
  samplers.Bind("picture", texture);
  if (setUniforms)
  {
    setUniforms(quad->Program, samplers);
  }
  quad->Render();
  return true;
}

void Picture::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Texture->ReleaseGraphicsResources(window);
  this->Depths->ReleaseGraphicsResources(window);
  this->Quads.clear();
}

}
