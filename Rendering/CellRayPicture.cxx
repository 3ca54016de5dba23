#include "CellRayPicture.h"

#include "CellRayPictureFS.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>
#include <vtk_glew.h>

namespace cellray
{

bool Picture::Draw(vtkOpenGLRenderWindow* window, const int size[2], uint8_t* rgba)
{
  if (this->Texture->GetContext() != window)
  {
    this->Quad.reset();
    this->Texture->SetContext(window);
  }
  if (!this->Quad)
  {
    this->Quad = std::make_unique<vtkOpenGLQuadHelper>(window, nullptr, CellRayPictureFS, nullptr);
  }
  if (!this->Quad->Program || !window->GetShaderCache()->ReadyShaderProgram(this->Quad->Program) ||
    !this->Texture->Create2DFromRaw(size[0], size[1], 4, VTK_UNSIGNED_CHAR, rgba))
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
  this->Texture->Activate();
  this->Quad->Program->SetUniformi("picture", this->Texture->GetTextureUnit());
  this->Quad->Render();
  this->Texture->Deactivate();
  return true;
}

void Picture::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Texture->ReleaseGraphicsResources(window);
  this->Quad.reset();
}

}
