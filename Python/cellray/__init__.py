"""CellRay's VTK classes, in the modules vtkCellRayFilters and vtkCellRayRendering."""

# The mapper and the OpenGL back end need VTK's windows to be OpenGL ones.
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401

__version__ = "@PROJECT_VERSION@"
