#include "CellRayPicture.h"

#include "CellRayPictureFS.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>
#include <vtk_glew.h>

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

bool Picture::Draw(vtkOpenGLRenderWindow* window, const int size[2], uint8_t* rgba)
{
  this->UseWindow(window);
  return this->Texture->Create2DFromRaw(size[0], size[1], 4, VTK_UNSIGNED_CHAR, rgba) &&
    this->Draw(window, CellRayPictureFS, this->Texture, {});
}

bool Picture::Draw(vtkOpenGLRenderWindow* window, const char* shader, vtkTextureObject* texture,
  const UniformSetter& setUniforms)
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
  state->vtkglDisable(GL_DEPTH_TEST);
  state->vtkglDisable(GL_CULL_FACE);
  state->vtkglEnable(GL_BLEND);
  state->vtkglBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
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
  this->Quads.clear();
}

}
