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
    bool Together; ///< all ranks paint one picture, on the CPU
    bool Shows;    ///< whether this rank is the one that shows it
  };

  /// Failures are reported.
  void PaintXRay(const Job& job, const cr_exposure& exposure, const double color[3]);
  void PaintLook(const Job& job, const cr_look* look);
  /// `eyeToClip` is the camera's, by rows.
  void PaintSurfaces(const Job& job, const cr_look* look, const double eyeToClip[16]);

  void ReleaseGraphicsResources(vtkWindow* window);

private:
  /// CPU or OPENGL; AUTOMATIC where OpenGL was asked for and cannot serve.
  int ChooseBackend(const Job& job);
  /// Returns the picture, or null after a failure.
  vtkTextureObject* PaintOnCPU(const Job& job, const std::function<cr_status(uint8_t*)>& paint);
  void Show(const Job& job, vtkTextureObject* texture, const char* shader = nullptr,
    const UniformSetter& setUniforms = {}, Picture::Manner manner = Picture::OVER);

  /// How cells are drawn into the framebuffer.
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

  /// Draws the layer of isosurfaces with that number. False where it is empty.
  bool DrawLayer(const Job& job, const cr_look* look, int number);
  vtkTextureObject* DrawAllLayers(const Job& job, const cr_look* look);

  Projector Fans;
  cellray::Picture Picture;
  std::vector<uint8_t> Colors;
  std::vector<float> Depths;
  std::string LastObstacle;
};

}

#endif
