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

  void ReleaseGraphicsResources(vtkWindow* window);

private:
  /// CPU or OPENGL; AUTOMATIC where OpenGL was asked for and cannot serve.
  int ChooseBackend(const Job& job);
  void PaintOnCPU(const Job& job, const std::function<cr_status(uint8_t*)>& paint);

  /// `strongest` is the highest extinction, and `blend` holds the factors for the cell and for the
  /// film.
  bool DrawCells(const Job& job, cr_order order, double strongest, const Optics& optics,
    int components, std::array<unsigned int, 2> blend);
  void ShowFilm(
    const Job& job, const char* shader, const std::function<void(vtkShaderProgram*)>& setUniforms);

  Projector Fans;
  cellray::Picture Picture;
  std::vector<uint8_t> Colors;
  std::string LastObstacle;
};

}

#endif
