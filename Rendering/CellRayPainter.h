// Draws the mapper's modes into a render window, with either back end.
#ifndef CellRayPainter_h
#define CellRayPainter_h

#include "CellRayPicture.h"
#include "CellRayProjector.h"

namespace cellray
{

class Painter
{
public:
  struct Job
  {
    vtkOpenGLRenderWindow* Window;
    const cellray::Scene& Scene;
    const cr_view& View;
    int Backend; ///< one of vtkCellRayMapper's
    cellray::Frame& Frame;
    cellray::Report& Report;
  };

  /// Failures are reported.
  void PaintXRay(const Job& job, const cr_exposure& exposure, const double color[3]);
  void PaintLook(const Job& job, const cr_look& look);

  void ReleaseGraphicsResources(vtkWindow* window);

private:
  /// CPU or OPENGL; AUTOMATIC where OpenGL was asked for and cannot serve.
  int ChooseBackend(const Job& job);
  void PaintOnCPU(const Job& job, const std::function<cr_status(uint8_t*)>& paint);

  /// How cells are drawn into the film.
  struct Pass
  {
    cr_order Order;
    double Strongest; ///< the highest extinction
    int Components;
    unsigned int Equation, CellFactor; ///< of blending; what is there has the factor one
    float Blank = 0;
  };

  /// False where there is nothing left to show, because it failed or the CPU took over.
  bool DrawCells(const Job& job, const Pass& pass, const Optics& optics);
  void ShowFilm(const Job& job, const char* shader, const UniformSetter& setUniforms);

  Projector Fans;
  cellray::Picture Picture;
  std::vector<uint8_t> Colors;
  std::string LastObstacle;
};

}

#endif
