#include "CellRayPainter.h"

#include "CellRayIntegralFS.h"
#include "CellRayXRayFS.h"
#include "vtkCellRayMapper.h"

#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>
#include <vtk_glew.h>

#include <algorithm>
#include <utility>

namespace cellray
{

// An optical thickness that no pixel of 8 bits shows.
constexpr double Invisible = 1.0 / 255;

int Painter::ChooseBackend(const Job& job)
{
  const bool automatic = job.Backend == vtkCellRayMapper::AUTOMATIC;
  if (job.Backend == vtkCellRayMapper::CPU || (automatic && Projector::IsSoftware()))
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

void Painter::PaintOnCPU(const Job& job, const std::function<cr_status(uint8_t*)>& paint)
{
  job.Frame.Backend = "CPU";
  this->Colors.resize(size_t{ 4 } * job.View.size[0] * job.View.size[1]);
  job.Frame.Spent(Frame::PREPARE);
  const bool painted = job.Report.Check(paint(this->Colors.data()));
  job.Frame.Spent(Frame::DRAW);
  if (painted && !this->Picture.Draw(job.Window, job.View.size, this->Colors.data()))
  {
    job.Report.Fail("OpenGL could not show the picture.");
  }
  job.Frame.Spent(Frame::FINISH);
}

bool Painter::DrawCells(const Job& job, cr_order order, double strongest, const Optics& optics,
  int components, std::array<unsigned int, 2> blend)
{
  const int* size = job.View.size;
  if (!this->Fans.Begin(job.View, { { 0, 0 }, { size[0], size[1] } }, order, Invisible / strongest,
        job.Frame, job.Report))
  {
    return false;
  }
  const Film::Scope scope(this->Fans.GetFilm(), job.Window, size, { components });
  if (!scope.IsComplete())
  {
    return job.Report.Fail("This OpenGL cannot draw into 32-bit floats. Use the CPU.");
  }
  job.Window->GetState()->vtkglBlendFunc(blend[0], blend[1]);
  const bool drawn = this->Fans.DrawPass(0, optics, job.Frame, job.Report, job.Report.Quiet());
  glFinish(); // or the time of drawing would be booked to whoever comes next
  job.Frame.Spent(Frame::DRAW);
  return drawn;
}

void Painter::ShowFilm(
  const Job& job, const char* shader, const std::function<void(vtkShaderProgram*)>& setUniforms)
{
  if (!this->Picture.Draw(job.Window, shader, this->Fans.GetFilm().GetTexture(0), setUniforms))
  {
    job.Report.Fail("OpenGL could not show the picture.");
  }
  job.Frame.Spent(Frame::FINISH);
}

void Painter::PaintXRay(const Job& job, const cr_exposure& exposure, const double color[3])
{
  const cr_scene_summary summary = cr_scene_summarize(job.Scene.Get());
  const double strongest = exposure.scale *
    std::max(summary.range[1] - exposure.baseline, exposure.baseline - summary.range[0]);
  const int backend = this->ChooseBackend(job);
  if (backend == vtkCellRayMapper::CPU)
  {
    this->PaintOnCPU(job,
      [&](uint8_t* rgba)
      {
        return cr_radiograph_paint(
          job.Scene.Get(), &job.View, exposure, color, rgba, job.Report.Quiet());
      });
  }
  else if (backend == vtkCellRayMapper::OPENGL &&
    this->DrawCells(job, CR_ANY_ORDER, strongest, { { CellRayIntegralFS }, Define("EMITS", 0) }, 2,
      { GL_ONE, GL_ONE }))
  {
    this->ShowFilm(job, CellRayXRayFS,
      [&](vtkShaderProgram* program)
      {
        cr_lens lens = this->Fans.GetLens();
        program->SetUniform2f("attenuation", this->Fans.ScaleAttenuation(exposure).data());
        program->SetUniformMatrix3x3("rays", &lens.rays[0][0]);
        program->SetUniform3f("color", color);
      });
  }
}

void Painter::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Fans.ReleaseGraphicsResources();
  this->Picture.ReleaseGraphicsResources(window);
}

}
