// Radiographs by OpenGL, in a window of their own that never shows.
#ifndef CellRayOffscreen_h
#define CellRayOffscreen_h

#include "CellRayProjector.h"

#include <vtkSmartPointer.h>

namespace cellray
{

class Offscreen
{
public:
  Offscreen() = default;
  Offscreen(const Offscreen&) = delete;
  void operator=(const Offscreen&) = delete;
  ~Offscreen();

  /// As cr_radiograph_take. Its progress is the part [from, to] of the algorithm's.
  bool Take(const Scene& scene, const cr_view& view, const cr_exposure& exposure,
    const cr_radiograph& images, Frame& frame, Report& report, double from, double to);

private:
  struct Job;
  bool Open(Report& report);
  bool TakePass(const Job& job, cr_window window, int pass, cr_report* progress);

  vtkSmartPointer<vtkOpenGLRenderWindow> Window;
  Projector Fans;
};

}

#endif
