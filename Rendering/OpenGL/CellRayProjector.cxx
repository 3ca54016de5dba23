#include "CellRayProjector.h"

#include "CellRayCoefficientBuffers.h"
#include "CellRayGL.h"

#include <vtkCommand.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLVertexArrayObject.h>
#include <vtkShaderProgram.h>

#include <algorithm>
#include <cfloat>
#include <cstdlib>
#include <cstring>
#include <map>
#include <utility>

namespace cellray
{
namespace
{

int GetInteger(GLenum name)
{
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

cr_device DescribeDevice()
{
  // Smaller buffers are easier for a driver to find room for.
  long texels = std::min(GetInteger(GL_MAX_TEXTURE_BUFFER_SIZE), 1 << 24);
  if (const char* cap = std::getenv("CELLRAY_BUFFER_TEXELS"))
  {
    texels = std::min(texels, std::max(std::strtol(cap, nullptr, 10), 4096L));
  }
  return { static_cast<size_t>(texels), GetInteger(GL_SUBPIXEL_BITS) };
}

void DescribeVertices()
{
  // NOLINTBEGIN(performance-no-int-to-ptr): OpenGL takes offsets as pointers.
  constexpr GLsizei stride = sizeof(cr_batch_vertex);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, stride, nullptr);
  glVertexAttribIPointer(
    1, 1, GL_UNSIGNED_INT, stride, reinterpret_cast<void*>(offsetof(cr_batch_vertex, record)));
  glVertexAttribIPointer(
    2, 4, GL_UNSIGNED_BYTE, stride, reinterpret_cast<void*>(offsetof(cr_batch_vertex, front)));
  // NOLINTEND(performance-no-int-to-ptr)
  for (const GLuint attribute : { 0, 1, 2 })
  {
    glEnableVertexAttribArray(attribute);
  }
}

}

// Each frees itself, in the context that is current.
struct Projector::Resources
{
  cellray::Framebuffer Framebuffer;
  std::array<cellray::Framebuffer, 2> Layers{ cellray::Framebuffer(true),
    cellray::Framebuffer(true) };
  cellray::CoefficientBuffers CoefficientBuffers;
  TexelBuffer Records, Knots;
  vtkNew<vtkTextureObject> Ends, Starts;
  vtkNew<vtkOpenGLVertexArrayObject> VertexArray;
  vtkNew<vtkOpenGLBufferObject> Vertices, Indices;
  // The window's shader cache owns them.
  std::map<std::pair<std::string, std::vector<const char*>>, vtkShaderProgram*> Programs;
};

Projector::Projector() = default;

Projector::~Projector()
{
  this->ReleaseGraphicsResources();
}

void Projector::ReleaseGraphicsResources()
{
  if (vtkOpenGLRenderWindow* window = std::exchange(this->Window, nullptr))
  {
    window->RemoveObserver(this->DeletionObserver);
    window->PushContext();
    this->Held.reset();
    window->PopContext();
  }
  this->Core.reset();
}

bool Projector::IsSoftware()
{
  const auto* renderer = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  const auto names = { "llvmpipe", "softpipe", "SWR", "SwiftShader", "Software", "Basic Render" };
  return !renderer ||
    std::any_of(
      names.begin(), names.end(), [&](const char* name) { return std::strstr(renderer, name); });
}

Framebuffer& Projector::GetFramebuffer()
{
  return this->Held->Framebuffer;
}

Framebuffer& Projector::GetLayer(int number)
{
  return this->Held->Layers[number % 2];
}

TexelBuffer& Projector::GetKnots()
{
  return this->Held->Knots;
}

const float* Projector::ReadFramebuffer()
{
  this->Held->Framebuffer.Read(0, this->Drawn);
  return this->Drawn.data();
}

std::string Projector::Prepare(vtkOpenGLRenderWindow* window, const Scene& scene)
{
  if (10 * GetInteger(GL_MAJOR_VERSION) + GetInteger(GL_MINOR_VERSION) < 33)
  {
    return "The OpenGL back end needs OpenGL 3.3 or later. Use the CPU.";
  }
  if (this->Window != window)
  {
    this->ReleaseGraphicsResources();
    this->Window = window;
    this->DeletionObserver =
      window->AddObserver(vtkCommand::DeleteEvent, this, &Projector::ReleaseGraphicsResources);
    this->Held = std::make_unique<Resources>();
  }
  const bool shaped =
    std::exchange(this->GeometryTime, scene.GetGeometryTime()) != scene.GetGeometryTime();
  const bool made = std::exchange(this->MadeTime, scene.GetMadeTime()) != scene.GetMadeTime();
  const bool moved = std::exchange(this->MovedTime, scene.GetMovedTime()) != scene.GetMovedTime();
  if (made || shaped || !this->Core)
  {
    this->Held->CoefficientBuffers.Clear();
  }
  cr_report report{};
  if (shaped || !this->Core)
  {
    cr_projector* core = nullptr;
    cr_projector_create(&core, scene.Get(), DescribeDevice(), &report);
    this->Core.reset(core);
  }
  else if (cr_projector_update(this->GetCore(),
             (made ? CR_NEW_FIELDS : 0) | (moved ? CR_MOVED_POINTS : 0), &report) != CR_OK)
  {
    this->Core.reset();
  }
  return report.message;
}

bool Projector::Begin(
  const cr_view& view, cr_window window, cr_order order, double slack, Frame& frame, Report& report)
{
  frame.Backend = "OpenGL";
  std::copy_n(window.size, 2, this->Size);
  this->View = view;
  const int size[3] = { view.size[0], view.size[1], 0 };
  if (view.far)
  {
    UploadFloats(this->Window, this->Held->Ends, size, 1, view.far);
  }
  if (view.starts)
  {
    UploadFloats(this->Window, this->Held->Starts, size, 1, view.starts);
  }
  frame.Spent(Frame::PREPARE);
  const cr_status status =
    cr_projector_begin(this->GetCore(), &view, window, order, slack, &this->Units, report.Quiet());
  frame.Spent(Frame::SORT);
  return report.Check(status);
}

std::array<float, 2> Projector::ScaleAttenuation(const cr_exposure& exposure) const
{
  const double unit = this->Units.field_units[0], limit = FLT_MAX;
  return { static_cast<float>(
             std::clamp(exposure.scale * unit * this->Units.length_unit, -limit, limit)),
    static_cast<float>(exposure.baseline / unit) };
}

vtkShaderProgram* Projector::ReadyProgram(
  const cr_coefficient_buffer& buffer, const Optics& optics, const cr_draw& draw)
{
  const std::string description = DescribeProgram(buffer, optics, this->View, draw);
  vtkShaderProgram*& program = this->Held->Programs[{ description, optics.Sources }];
  vtkOpenGLShaderCache* cache = this->Window->GetShaderCache();
  program = program ? cache->ReadyShaderProgram(program)
                    : cache->ReadyShaderProgram(MakeVertexSource(description).c_str(),
                        MakeFragmentSource(description, buffer, optics).c_str(), "");
  if (program)
  {
    const float depthScale[2] = { static_cast<float>(this->Units.nearest),
      static_cast<float>(1 / this->Units.depth_unit) };
    const GLint lastVoxel[3] = { buffer.size[0] - 2, buffer.size[1] - 2, buffer.size[2] - 2 };
    program->SetUniform2f("windowSize", this->Size);
    program->SetUniform2f("depthScale", depthScale);
    program->SetUniformf("edgeMargin", this->Units.edge_margin);
    program->SetUniformMatrix3x3("rays", &this->Units.rays[0][0]);
    glUniform3iv(program->FindUniform("lastVoxel"), 1, lastVoxel);
  }
  return program;
}

bool Projector::DrawBatch(
  const cr_draw_batch& batch, int pass, const Optics& optics, Frame& frame, Report& report)
{
  Resources& held = *this->Held;
  held.Records.Upload(this->Window, batch.records, batch.texel_count, true);
  held.Vertices->Upload(batch.vertices, batch.vertex_count, vtkOpenGLBufferObject::ArrayBuffer);
  DescribeVertices();
  held.Indices->Upload(batch.indices, batch.index_count, vtkOpenGLBufferObject::ElementArrayBuffer);
  size_t bufferCount = 0;
  const cr_coefficient_buffer* buffers = cr_projector_buffers(this->GetCore(), &bufferCount);
  for (const cr_draw* draw = batch.draws; draw < batch.draws + batch.draw_count; ++draw)
  {
    if (!held.CoefficientBuffers.Require(
          this->Window, this->GetCore(), draw->buffer, pass, frame, report))
    {
      return false;
    }
    vtkShaderProgram* program = this->ReadyProgram(buffers[draw->buffer], optics, *draw);
    if (!program)
    {
      return report.Fail("OpenGL could not compile the shader for these cells. Use the CPU.");
    }
    Samplers samplers(program);
    samplers.Bind("records", held.Records.GetTexture());
    samplers.Bind("ends", held.Ends);
    samplers.Bind("starts", held.Starts);
    optics.SetUniforms(program, samplers);
    held.CoefficientBuffers.Bind(draw->buffer, pass, samplers);
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(draw->count), GL_UNSIGNED_INT,
      reinterpret_cast<void*>(draw->first * sizeof(uint32_t))); // NOLINT(performance-no-int-to-ptr)
  }
  return true;
}

bool Projector::DrawPass(
  int pass, const Optics& optics, Frame& frame, Report& report, cr_report* progress)
{
  this->Held->VertexArray->Bind();
  bool drawn = true;
  for (const cr_draw_batch* batch = nullptr; drawn; frame.Spent(Frame::DRAW))
  {
    if (cr_projector_wants_framebuffer(this->GetCore()))
    {
      cr_projector_cull(this->GetCore(), this->ReadFramebuffer());
      frame.Spent(Frame::DRAW);
    }
    drawn = report.Check(cr_projector_next(this->GetCore(), pass, &batch, progress));
    frame.Spent(Frame::CLASSIFY);
    if (!batch)
    {
      break;
    }
    // Progress may have let the application draw in another context.
    this->Window->MakeCurrent();
    drawn = !batch->draw_count || this->DrawBatch(*batch, pass, optics, frame, report);
  }
  this->Window->MakeCurrent();
  this->Held->VertexArray->Release();
  if (pass == 0)
  {
    frame.Add(cr_projector_count(this->GetCore()));
  }
  return drawn;
}

}
