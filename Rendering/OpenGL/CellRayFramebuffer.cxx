#include "CellRayFramebuffer.h"

#include "CellRayGL.h"
#include "CellRayTextures.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>

#include <algorithm>

namespace cellray
{

Framebuffer::Scope::Scope(Framebuffer& framebuffer, vtkOpenGLRenderWindow* window,
  const int size[2], const std::vector<int>& components, float blank)
  : State(window->GetState())
{
  this->State->Push();
  framebuffer.Object->SetContext(window);
  framebuffer.Object->Bind();
  const auto count = static_cast<unsigned int>(components.size());
  if (!std::equal(size, size + 2, framebuffer.Size) || components != framebuffer.Components)
  {
    for (unsigned int i = 0; i < framebuffer.Components.size(); ++i)
    {
      framebuffer.Object->RemoveColorAttachment(i);
    }
    std::copy_n(size, 2, framebuffer.Size);
    framebuffer.Components = components;
    for (unsigned int i = 0; i < count; ++i)
    {
      UploadFloats(window, framebuffer.Textures[i], framebuffer.Size, components[i], nullptr);
      framebuffer.Object->AddColorAttachment(i, framebuffer.Textures[i]);
    }
    if (framebuffer.HasDepth)
    {
      framebuffer.Object->RemoveDepthAttachment();
      framebuffer.Depth->SetContext(window);
      framebuffer.Depth->AllocateDepth(size[0], size[1], vtkTextureObject::Float32);
      framebuffer.Object->AddDepthAttachment(framebuffer.Depth);
    }
  }
  framebuffer.Object->ActivateDrawBuffers(count);
  this->Complete = glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;

  for (const GLenum capability : { GL_CULL_FACE, GL_SCISSOR_TEST, GL_STENCIL_TEST })
  {
    this->State->vtkglDisable(capability);
  }
  this->State->vtkglViewport(0, 0, size[0], size[1]);
  this->State->vtkglColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  this->State->vtkglClearColor(blank, blank, blank, blank);
  this->State->vtkglDepthMask(GL_TRUE);
  this->State->vtkglDepthFunc(GL_LESS);
  this->State->vtkglClearDepth(1);
  this->State->vtkglClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  this->State->SetEnumState(GL_DEPTH_TEST, framebuffer.HasDepth);
  this->State->SetEnumState(GL_BLEND, !framebuffer.HasDepth);
  this->State->vtkglBlendEquation(GL_FUNC_ADD);
}

Framebuffer::Scope::~Scope()
{
  this->State->Pop();
}

void Framebuffer::Read(size_t attachment, std::vector<float>& values)
{
  const int components = this->Components[attachment];
  values.resize(static_cast<size_t>(this->Size[0]) * this->Size[1] * components);
  this->Object->ActivateReadBuffer(static_cast<unsigned int>(attachment));
  glReadPixels(0, 0, this->Size[0], this->Size[1],
    components == 1     ? GL_RED
      : components == 2 ? GL_RG
                        : GL_RGBA,
    GL_FLOAT, values.data());
}

}
