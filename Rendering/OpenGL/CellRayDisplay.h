// What depends on the window system.
#ifndef CellRayDisplay_h
#define CellRayDisplay_h

#include <vtkNew.h>
#include <vtkRenderWindow.h>

#include <string>

namespace cellray
{

/// Why the window cannot be opened; empty if it can. VTK would abort instead of saying so.
std::string FindDisplayObstacle(vtkRenderWindow* window);

/// Makes the context that was current so again when it ends.
class KeptContext
{
public:
  KeptContext();
  KeptContext(const KeptContext&) = delete;
  void operator=(const KeptContext&) = delete;
  ~KeptContext();

private:
  vtkNew<vtkRenderWindow> Keeper; // it is never opened
};

}

#endif
