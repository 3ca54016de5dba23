#include "CellRayOffscreen.h"

#include "CellRayDisplay.h"
#include "CellRayEmissionFS.h"
#include "CellRayGL.h"
#include "CellRayIntegralFS.h"

#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>
#include <vtkWeakPointer.h>

#include <algorithm>

namespace cellray
{

struct Offscreen::Job
{
  int Bands;
  bool Emits, Inward;
  const cr_exposure& Exposure;
  const cr_radiograph& Images;
  cellray::Frame& Frame;
  cellray::Report& Report;
};

Offscreen::~Offscreen()
{
  this->Fans.ReleaseGraphicsResources();
  // Closing a window leaves no context current.
  if (this->Window && !this->Window->IsCurrent())
  {
    const KeptContext kept;
    this->Window = nullptr;
  }
}

bool Offscreen::Open(Report& report)
{
  // One window serves all filters: it is slow to open, and an X server takes only so many.
  static thread_local vtkWeakPointer<vtkOpenGLRenderWindow> shared;
  if (!this->Window)
  {
    this->Window = shared.Get();
  }
  if (this->Window)
  {
    return true;
  }
  const std::string refusal = "The OpenGL back end could not get an OpenGL context: ";
  vtkNew<vtkRenderWindow> window;
  auto* openGL = vtkOpenGLRenderWindow::SafeDownCast(window);
  const std::string obstacle = openGL ? FindDisplayObstacle(openGL) : "VTK has no OpenGL window";
  if (!obstacle.empty())
  {
    return report.Fail((refusal + obstacle + ". Use the CPU.").c_str());
  }
  openGL->SetShowWindow(false);
  openGL->SetUseOffScreenBuffers(true);
  openGL->SetMultiSamples(0);
  openGL->SetSize(1, 1);
  openGL->Initialize();
  if (!openGL->IsCurrent() || !glGenVertexArrays)
  {
    return report.Fail((refusal + "the driver is too old. Use the CPU.").c_str());
  }
  this->Window = openGL;
  shared = openGL;
  return true;
}

bool Offscreen::TakePass(const Job& job, cr_window window, int pass, cr_report* progress)
{
  const int bands = std::min<int>(job.Bands - pass * CR_PASS_BANDS, CR_PASS_BANDS);
  // The depth and the integrals lie three to an attachment: the fourth is needed for blending.
  std::vector<int> components{ bands > 1 ? 4 : 2 };
  if (bands > 2)
  {
    components.push_back(2);
  }
  const int firstGlow = static_cast<int>(components.size());
  Optics optics{ { CellRayIntegralFS },
    Define("EMITS", job.Emits) + Define("BANDS_LOCATION", firstGlow), bands };
  if (job.Emits)
  {
    components.resize(firstGlow + bands, 1);
    optics.Sources.push_back(CellRayEmissionFS);
    optics.SetUniforms = [&](vtkShaderProgram* program, Samplers&)
    {
      program->SetUniform2f("attenuation", this->Fans.ScaleAttenuation(job.Exposure).data());
      program->SetUniformi("inward", job.Inward);
    };
  }

  const Framebuffer::Scope scope(
    this->Fans.GetFramebuffer(), this->Window, window.size, components);
  if (!scope.IsComplete())
  {
    return job.Report.Fail("This OpenGL cannot draw into 32-bit floats. Use the CPU.");
  }
  this->Window->GetState()->vtkglBlendFunc(GL_ONE, GL_SRC_ALPHA);
  if (!this->Fans.DrawPass(pass, optics, job.Frame, job.Report, progress))
  {
    return false;
  }
  std::vector<std::vector<float>> read(components.size());
  for (size_t attachment = 0; attachment < read.size(); ++attachment)
  {
    this->Fans.GetFramebuffer().Read(attachment, read[attachment]);
  }
  job.Frame.Spent(Frame::DRAW);

  const auto channel = [&](int attachment, int component)
  {
    return cr_channel{ read[attachment].data() + component,
      static_cast<size_t>(components[attachment]) };
  };
  cr_pass_sums sums{ channel(0, 0) };
  for (int band = 0; band < bands; ++band)
  {
    sums.integrals[band] = channel((band + 1) / 3, (band + 1) % 3);
    sums.glows[band] = job.Emits ? channel(firstGlow + band, 0) : cr_channel{};
  }
  cr_projector_read_back(this->Fans.GetCore(), pass, &sums, job.Exposure, &job.Images);
  job.Frame.Spent(Frame::FINISH);
  return true;
}

bool Offscreen::Take(const Scene& scene, const cr_view& view, const cr_exposure& exposure,
  const cr_radiograph& images, Frame& frame, Report& report, double from, double to)
{
  const KeptContext kept;
  if (!this->Open(report))
  {
    return false;
  }
  this->Window->MakeCurrent();
  const std::string obstacle = this->Fans.Prepare(this->Window, scene);
  if (!obstacle.empty())
  {
    return report.Fail(obstacle.c_str());
  }

  const cr_scene_summary summary = cr_scene_summarize(scene.Get());
  const Job job{ summary.bands, summary.emits, view.inward, exposure, images, frame, report };
  const cr_order order = !job.Emits ? CR_ANY_ORDER : view.inward ? CR_FAR_FIRST : CR_NEAR_FIRST;
  const int passes = (job.Bands - 1) / CR_PASS_BANDS + 1,
            across = (view.size[0] - 1) / CR_WINDOW_SIZE + 1;
  const int windows = across * ((view.size[1] - 1) / CR_WINDOW_SIZE + 1);
  const double share = (to - from) / (windows * passes);
  bool taken = true;
  for (int number = 0; number < windows && taken; ++number)
  {
    cr_window window{ { number % across * CR_WINDOW_SIZE, number / across * CR_WINDOW_SIZE } };
    for (const int axis : { 0, 1 })
    {
      window.size[axis] = std::min<int>(view.size[axis] - window.corner[axis], CR_WINDOW_SIZE);
    }
    taken = this->Fans.Begin(view, window, order, 0, frame, report);
    for (int pass = 0; pass < passes && taken; ++pass, from += share)
    {
      taken = this->TakePass(job, window, pass, report.For(from, from + share));
    }
    taken = taken &&
      report.Check(cr_projector_retrace(this->Fans.GetCore(), exposure, &images, report.Quiet()));
    frame.Spent(Frame::FINISH);
  }
  return taken;
}

}
