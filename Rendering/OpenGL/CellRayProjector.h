// The OpenGL back end: renders the core's draw batches of fans into a framebuffer.
#ifndef CellRayProjector_h
#define CellRayProjector_h

#include "CellRayFrame.h"
#include "CellRayFramebuffer.h"
#include "CellRayProgram.h"
#include "CellRayScene.h"
#include "CellRayTextures.h"

#include <vtkOpenGLRenderWindow.h>

#include <memory>

namespace cellray
{

class Projector
{
public:
  Projector();
  ~Projector();
  Projector(const Projector&) = delete;
  void operator=(const Projector&) = delete;

  /// Whether the current context's OpenGL runs on the CPU.
  static bool IsSoftware();

  /// Takes on a window, whose context is current, and a scene. Returns why this OpenGL cannot draw
  /// that, or nothing.
  std::string Prepare(vtkOpenGLRenderWindow* window, const Scene& scene);

  /// See cr_projector_begin.
  bool Begin(const cr_view& view, cr_window window, cr_order order, double slack, Frame& frame,
    Report& report);

  /// Within a scope of the framebuffer.
  bool DrawPass(int pass, const Optics& optics, Frame& frame, Report& report, cr_report* progress);

  cr_projector* GetCore() const { return this->Core.get(); }
  const cr_shader_units& GetShaderUnits() const { return this->Units; }
  Framebuffer& GetFramebuffer();
  /// Two framebuffers with depth, which take turns.
  Framebuffer& GetLayer(int number);
  TexelBuffer& GetKnots();

  /// The RGBA that has been drawn, within a scope of the framebuffer.
  const float* ReadFramebuffer();

  /// For the uniform of Shaders/CellRayEmissionFS.glsl.
  std::array<float, 2> ScaleAttenuation(const cr_exposure& exposure) const;

  void ReleaseGraphicsResources();

private:
  struct Resources;
  vtkShaderProgram* ReadyProgram(
    const cr_coefficient_buffer& buffer, const Optics& optics, const cr_draw& draw);
  bool DrawBatch(
    const cr_draw_batch& batch, int pass, const Optics& optics, Frame& frame, Report& report);

  vtkOpenGLRenderWindow* Window = nullptr;
  unsigned long DeletionObserver = 0;
  std::unique_ptr<Resources> Held;
  std::unique_ptr<cr_projector, void (*)(cr_projector*)> Core{ nullptr, &cr_projector_destroy };
  vtkMTimeType GeometryTime = 0, MadeTime = 0, MovedTime = 0;
  cr_shader_units Units{};
  float Size[2] = {};
  cr_view View{};
  std::vector<float> Drawn;
};

}

#endif
