"""CellRay's VTK classes, such as vtkCellRayRadiograph and vtkCellRayMapper."""

# The mapper and the OpenGL back end need VTK's windows to be OpenGL ones.
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401

from .vtkCellRayFilters import *  # noqa: F401, F403
from .vtkCellRayRendering import *  # noqa: F401, F403

__version__ = "@PROJECT_VERSION@"
