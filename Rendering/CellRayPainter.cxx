#include "CellRayPainter.h"

#include "CellRayGL.h"
#include "CellRayIntegralFS.h"
#include "CellRayLookOptics.h"
#include "CellRayPictureFS.h"
#include "CellRayXRayFS.h"
#include "vtkCellRayMapper.h"

#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace cellray
{

// An optical thickness that no pixel of 8 bits shows.
constexpr double Invisible = 1.0 / 255;

int Painter::ChooseBackend(const Job& job)
{
  job.Frame.Backend = "CPU"; // until OpenGL begins
  const bool automatic = job.Backend == vtkCellRayMapper::AUTOMATIC;
  const char* beyond = cr_projector_find_obstacle(job.Scene.Get());
  if (beyond && !job.Scene.HasCylinders() && job.Backend == vtkCellRayMapper::OPENGL &&
    std::exchange(this->LastObstacle, beyond) != beyond)
  {
    job.Report.Warn((this->LastObstacle + " The CPU takes its place.").c_str());
  }
  if (job.Backend == vtkCellRayMapper::CPU || beyond || job.Together ||
    (automatic && (Projector::IsSoftware() || cr_projector_is_outrun(job.Scene.Get()))))
  {
    this->Fans.ReleaseGraphicsResources();
    return vtkCellRayMapper::CPU;
  }
  const std::string obstacle = this->Fans.Prepare(job.Window, job.Scene);
  if (automatic)
  {
    return obstacle.empty() ? vtkCellRayMapper::OPENGL : vtkCellRayMapper::CPU;
  }
  if (std::exchange(this->LastObstacle, obstacle) != obstacle && !obstacle.empty())
  {
    job.Report.Fail(obstacle.c_str());
  }
  return obstacle.empty() ? vtkCellRayMapper::OPENGL : vtkCellRayMapper::AUTOMATIC;
}

vtkTextureObject* Painter::PaintOnCPU(
  const Job& job, const std::function<cr_status(uint8_t*)>& paint)
{
  this->Colors.resize(size_t{ 4 } * job.View.size[0] * job.View.size[1]);
  job.Frame.Spent(Frame::PREPARE);
  const bool painted = job.Report.Check(paint(this->Colors.data()));
  job.Frame.Spent(Frame::DRAW);
  vtkTextureObject* texture =
    painted ? this->Picture.UploadColors(job.Window, job.View.size, this->Colors.data()) : nullptr;
  if (painted && !texture)
  {
    job.Report.Fail("OpenGL could not take the picture.");
  }
  return texture;
}

void Painter::Show(const Job& job, vtkTextureObject* texture, const char* shader,
  const UniformSetter& setUniforms, Picture::Manner manner)
{
  if (texture && job.Shows &&
    !this->Picture.Draw(
      job.Window, shader ? shader : CellRayPictureFS, texture, setUniforms, manner))
  {
    job.Report.Fail("OpenGL could not show the picture.");
  }
  job.Frame.Spent(Frame::FINISH);
}

bool Painter::DrawCells(const Job& job, const Pass& pass, const Optics& optics)
{
  const int* size = job.View.size;
  if (!this->Fans.Begin(job.View, { { 0, 0 }, { size[0], size[1] } }, pass.Order,
        Invisible / pass.Strongest, job.Frame, job.Report))
  {
    return false;
  }
  const float* unordered = nullptr;
  {
    const Framebuffer::Scope scope(
      this->Fans.GetFramebuffer(), job.Window, size, { pass.Components }, pass.Blank);
    if (!scope.IsComplete())
    {
      return job.Report.Fail("This OpenGL cannot draw into 32-bit floats. Use the CPU.");
    }
    job.Window->GetState()->vtkglBlendEquation(pass.Equation);
    job.Window->GetState()->vtkglBlendFunc(pass.CellFactor, GL_ONE);
    if (!this->Fans.DrawPass(0, optics, job.Frame, job.Report, job.Report.Quiet()))
    {
      return false;
    }
    glFinish(); // or the time of drawing would be booked to whoever comes next
    unordered = cr_projector_count(this->Fans.GetCore()).unordered_pixels
      ? this->Fans.ReadFramebuffer()
      : nullptr;
  }
  job.Frame.Spent(Frame::DRAW);
  if (unordered)
  {
    this->Show(job,
      this->PaintOnCPU(job,
        [&](uint8_t* rgba) {
          return cr_projector_repaint(this->Fans.GetCore(), unordered, rgba, job.Report.Quiet());
        }));
  }
  return !unordered;
}

void Painter::PaintXRay(const Job& job, const cr_exposure& exposure, const double color[3])
{
  const cr_scene_summary summary = cr_scene_summarize(job.Scene.Get());
  const double strongest = exposure.scale *
    std::max(summary.range[1] - exposure.baseline, exposure.baseline - summary.range[0]);
  const int backend = this->ChooseBackend(job);
  if (backend == vtkCellRayMapper::CPU)
  {
    this->Show(job,
      this->PaintOnCPU(job,
        [&](uint8_t* rgba)
        {
          return cr_radiograph_paint(
            job.Scene.Get(), &job.View, exposure, color, rgba, job.Report.Quiet());
        }));
    if (job.Frame.Prepared && job.Scene.MayVanish() &&
      std::all_of(this->Colors.begin(), this->Colors.end(), std::logical_not<>()))
    {
      job.Report.Warn("Nothing shows. Check the cylinders' Expression and DropletSpacing.");
    }
  }
  else if (backend == vtkCellRayMapper::OPENGL &&
    this->DrawCells(job, { CR_ANY_ORDER, strongest, 2, GL_FUNC_ADD, GL_ONE },
      { { CellRayIntegralFS }, Define("EMITS", 0) }))
  {
    this->Show(job, this->Fans.GetFramebuffer().GetTexture(0), CellRayXRayFS,
      [&](vtkShaderProgram* program, Samplers&)
      {
        cr_shader_units units = this->Fans.GetShaderUnits();
        program->SetUniform2f("attenuation", this->Fans.ScaleAttenuation(exposure).data());
        program->SetUniformMatrix3x3("rays", &units.rays[0][0]);
        program->SetUniform3f("color", color);
      });
  }
}

void Painter::PaintLook(const Job& job, const cr_look* look)
{
  const int backend = this->ChooseBackend(job);
  if (backend == vtkCellRayMapper::CPU)
  {
    this->Show(job,
      this->PaintOnCPU(job,
        [&](uint8_t* rgba)
        {
          const cr_picture picture{ sizeof picture, rgba };
          return cr_volume_paint(job.Scene.Get(), &job.View, look, &picture, job.Report.Quiet());
        }));
  }
  if (backend != vtkCellRayMapper::OPENGL)
  {
    return;
  }
  const LookOptics optics(job.Window, look, this->Fans.GetKnots());
  const Pass pass = optics.GetUniforms().mode == CR_MAXIMUM
    ? Pass{ CR_ANY_ORDER, INFINITY, 2, GL_MAX, GL_ONE, -1e30F }
    : Pass{ CR_NEAR_FIRST, optics.GetUniforms().highest_extinction, 4, GL_FUNC_ADD,
        GL_ONE_MINUS_DST_ALPHA };
  cr_projector_set_look(this->Fans.GetCore(), look);
  if (this->DrawCells(job, pass, optics.ForCells(this->Fans.GetShaderUnits())))
  {
    this->Show(job, this->Fans.GetFramebuffer().GetTexture(0), optics.GetFramebufferShader(),
      [&](vtkShaderProgram* program, Samplers& samplers)
      { optics.SetTransferFunction(program, samplers); });
  }
  cr_projector_set_look(this->Fans.GetCore(), nullptr);
}

void Painter::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Fans.ReleaseGraphicsResources();
  this->Picture.ReleaseGraphicsResources(window);
}

}
