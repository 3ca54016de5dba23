#include "CellRayPicture.h"

#include "CellRayGL.h"
#include "CellRayPictureFS.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>

#include <algorithm>
#include <vector>

namespace cellray
{

namespace
{

std::array<int, 4> FindCovered(const int size[2], const uint8_t* rgba)
{
  std::array<int, 4> box{ size[0], size[1], 0, 0 };
  const size_t bytes = size_t{ 4 } * size[0];
  std::vector<uint8_t> columns(bytes);
  for (int y = 0; y < size[1]; ++y, rgba += bytes)
  {
    uint8_t any = 0, *seen = columns.data();
    for (size_t i = 0; i < bytes; ++i)
    {
      seen[i] |= rgba[i];
      any |= rgba[i];
    }
    box[1] = any ? std::min(box[1], y) : box[1];
    box[3] = any ? y + 1 : box[3];
  }
  for (size_t i = 0; i < bytes; ++i)
  {
    const int x = static_cast<int>(i / 4);
    box[0] = columns[i] ? std::min(box[0], x) : box[0];
    box[2] = columns[i] ? x + 1 : box[2];
  }
  return box;
}

}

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
  this->Covered = FindCovered(size, rgba);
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
  int viewport[4];
  state->vtkglGetIntegerv(GL_VIEWPORT, viewport);
  const bool reduced = static_cast<int>(texture->GetWidth()) != viewport[2] ||
    static_cast<int>(texture->GetHeight()) != viewport[3];
  // A software rasteriser takes as long over empty pixels as over the others.
  const vtkOpenGLState::ScopedglEnableDisable scissorTest(state, GL_SCISSOR_TEST);
  const vtkOpenGLState::ScopedglScissor scissor(state);
  if (const auto [left, bottom, right, top] = this->Covered; texture == this->Texture && !reduced)
  {
    int box[4];
    state->vtkglGetIntegerv(
      state->GetEnumState(GL_SCISSOR_TEST) ? GL_SCISSOR_BOX : GL_VIEWPORT, box);
    const int x = std::max(viewport[0] + left, box[0]), y = std::max(viewport[1] + bottom, box[1]);
    state->vtkglEnable(GL_SCISSOR_TEST);
    state->vtkglScissor(x, y, std::max(std::min(viewport[0] + right, box[0] + box[2]) - x, 0),
      std::max(std::min(viewport[1] + top, box[1] + box[3]) - y, 0));
  }
  const bool smooth = reduced && shader == CellRayPictureFS;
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
