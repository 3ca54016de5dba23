#include "CellRayFilm.h"

#include "CellRayGL.h"
#include "CellRayTextures.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>

#include <algorithm>

namespace cellray
{

Film::Scope::Scope(Film& film, vtkOpenGLRenderWindow* window, const int size[2],
  const std::vector<int>& components, float blank)
  : State(window->GetState())
{
  this->State->Push();
  film.Framebuffer->SetContext(window);
  film.Framebuffer->Bind();
  const auto count = static_cast<unsigned int>(components.size());
  if (!std::equal(size, size + 2, film.Size) || components != film.Components)
  {
    for (unsigned int i = 0; i < film.Components.size(); ++i)
    {
      film.Framebuffer->RemoveColorAttachment(i);
    }
    std::copy_n(size, 2, film.Size);
    film.Components = components;
    for (unsigned int i = 0; i < count; ++i)
    {
      UploadFloats(window, film.Textures[i], film.Size, components[i], nullptr);
      film.Framebuffer->AddColorAttachment(i, film.Textures[i]);
    }
    if (film.HasDepth)
    {
      film.Framebuffer->RemoveDepthAttachment();
      film.Depth->SetContext(window);
      film.Depth->AllocateDepth(size[0], size[1], vtkTextureObject::Float32);
      film.Framebuffer->AddDepthAttachment(film.Depth);
    }
  }
  film.Framebuffer->ActivateDrawBuffers(count);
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
  this->State->SetEnumState(GL_DEPTH_TEST, film.HasDepth);
  this->State->SetEnumState(GL_BLEND, !film.HasDepth);
  this->State->vtkglBlendEquation(GL_FUNC_ADD);
}

Film::Scope::~Scope()
{
  this->State->Pop();
}

void Film::Read(size_t attachment, std::vector<float>& values)
{
  const int components = this->Components[attachment];
  values.resize(static_cast<size_t>(this->Size[0]) * this->Size[1] * components);
  this->Framebuffer->ActivateReadBuffer(static_cast<unsigned int>(attachment));
  glReadPixels(0, 0, this->Size[0], this->Size[1],
    components == 1     ? GL_RED
      : components == 2 ? GL_RG
                        : GL_RGBA,
    GL_FLOAT, values.data());
}

}
