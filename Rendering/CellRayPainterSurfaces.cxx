// The painter's isosurfaces. OpenGL peels them layer by layer, so their cells need no order.
#include "CellRayPainter.h"

#include "CellRayGL.h"
#include "CellRayLookOptics.h"
#include "CellRaySolidPictureFS.h"
#include "vtkCellRayMapper.h"

#include <vtkShaderProgram.h>

namespace cellray
{
namespace
{

// The depths count from `nearest` in `unit`s.
UniformSetter SetDepths(
  vtkTextureObject* depths, double nearest, double unit, const double eyeToClip[16])
{
  const double* z = eyeToClip + 10;
  const double* w = eyeToClip + 14;
  const double sum[2] = { (z[0] + w[0]) / 2, (z[1] + w[1]) / 2 };
  const std::array<float, 4> terms{ static_cast<float>(-sum[0] * unit),
    static_cast<float>(sum[1] - sum[0] * nearest), static_cast<float>(-w[0] * unit),
    static_cast<float>(w[1] - w[0] * nearest) };
  return [=](vtkShaderProgram* program, Samplers& samplers)
  {
    samplers.Bind("depths", depths);
    program->SetUniform4f("toDepthBuffer", terms.data());
  };
}

}

bool Painter::DrawLayer(const Job& job, const cr_look* look, int number)
{
  const Framebuffer::Scope scope(this->Fans.GetLayer(number), job.Window, job.View.size, { 4, 4 });
  if (!scope.IsComplete())
  {
    return job.Report.Fail("This OpenGL cannot draw into 32-bit floats. Use the CPU.");
  }
  const Optics optics =
    DescribeSurfaces(look, number ? this->Fans.GetLayer(number - 1).GetTexture(1) : nullptr);
  GLuint query = 0, any = 0;
  glGenQueries(1, &query);
  glBeginQuery(GL_ANY_SAMPLES_PASSED, query);
  const bool drawn = this->Fans.DrawPass(0, optics, job.Frame, job.Report, job.Report.Quiet());
  glEndQuery(GL_ANY_SAMPLES_PASSED);
  glGetQueryObjectuiv(query, GL_QUERY_RESULT, &any);
  glDeleteQueries(1, &query);
  job.Frame.Spent(Frame::DRAW);
  return drawn && any;
}

vtkTextureObject* Painter::DrawAllLayers(const Job& job, const cr_look* look)
{
  const Framebuffer::Scope scope(this->Fans.GetFramebuffer(), job.Window, job.View.size, { 4 });
  const cr_look_uniforms surfaces = cr_look_lay_out(look, nullptr);
  double transmission = 1; // unless some layers are clipped away
  for (int number = 0; (transmission > surfaces.least_transmission || job.View.starts) &&
       this->DrawLayer(job, look, number);
       ++number)
  {
    this->Show(job, this->Fans.GetLayer(number).GetTexture(0), nullptr, {}, Picture::UNDER);
    transmission *= 1 - surfaces.surface_opacity;
  }
  return transmission < 1 ? this->Fans.GetFramebuffer().GetTexture(0) : nullptr;
}

void Painter::PaintSurfaces(const Job& job, const cr_look* look, const double eyeToClip[16])
{
  const int* size = job.View.size;
  const bool opaque = cr_look_lay_out(look, nullptr).surface_opacity == 1;
  const int backend = this->ChooseBackend(job);
  if (backend == vtkCellRayMapper::CPU)
  {
    this->Depths.resize(static_cast<size_t>(size[0]) * size[1]);
    vtkTextureObject* colors = this->PaintOnCPU(job,
      [&](uint8_t* rgba)
      {
        const cr_picture picture{ sizeof picture, rgba, this->Depths.data() };
        return cr_volume_paint(job.Scene.Get(), &job.View, look, &picture, job.Report.Quiet());
      });
    if (!opaque)
    {
      this->Show(job, colors);
      return;
    }
    vtkTextureObject* depths = this->Picture.UploadDepths(job.Window, size, this->Depths.data());
    this->Show(
      job, colors, CellRaySolidPictureFS, SetDepths(depths, 0, 1, eyeToClip), Picture::SOLID);
  }
  if (backend != vtkCellRayMapper::OPENGL)
  {
    return;
  }
  cr_projector_set_look(this->Fans.GetCore(), look);
  const bool begun = this->Fans.Begin(
    job.View, { { 0, 0 }, { size[0], size[1] } }, CR_ANY_ORDER, 0, job.Frame, job.Report);
  if (begun && !opaque)
  {
    this->Show(job, this->DrawAllLayers(job, look));
  }
  else if (begun && this->DrawLayer(job, look, 0))
  {
    const Framebuffer& layer = this->Fans.GetLayer(0);
    const cr_shader_units& units = this->Fans.GetShaderUnits();
    this->Show(job, layer.GetTexture(0), CellRaySolidPictureFS,
      SetDepths(layer.GetTexture(1), units.nearest, units.depth_unit, eyeToClip), Picture::SOLID);
  }
  cr_projector_set_look(this->Fans.GetCore(), nullptr);
}

}
