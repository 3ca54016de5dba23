#include "CellRayDisplay.h"

#include <vtkOpenGLRenderWindow.h>

#ifdef CELLRAY_USES_GLX
#include <GL/glx.h>
#endif

namespace cellray
{

std::string FindDisplayObstacle([[maybe_unused]] vtkRenderWindow* window)
{
  std::string obstacle;
#ifdef CELLRAY_USES_GLX
  if (window->IsA("vtkXOpenGLRenderWindow"))
  {
    Display* display = XOpenDisplay(nullptr);
    if (!display)
    {
      return "there is no X display (is DISPLAY set?)";
    }
    const int attributes[] = { GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT, GLX_DEPTH_SIZE, 1, GLX_ALPHA_SIZE,
      1, None };
    int count = 0;
    if (glXQueryExtension(display, nullptr, nullptr))
    {
      XFree(glXChooseFBConfig(display, XDefaultScreen(display), attributes, &count));
    }
    obstacle = count ? "" : "the X display has no OpenGL";
    XCloseDisplay(display);
  }
#endif
  return obstacle;
}

KeptContext::KeptContext()
{
  if (auto* keeper = vtkOpenGLRenderWindow::SafeDownCast(this->Keeper))
  {
    keeper->PushContext();
  }
}

KeptContext::~KeptContext()
{
  if (auto* keeper = vtkOpenGLRenderWindow::SafeDownCast(this->Keeper))
  {
    keeper->PopContext();
  }
}

}
