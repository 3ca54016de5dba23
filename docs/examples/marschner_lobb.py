"""The test signal of S. R. Marschner and R. J. Lobb, "An evaluation of reconstruction filters for
volume rendering", 1994. It fills [-1, 1]^3, and 41 samples a side barely resolve its ripples."""

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

Numbers = NDArray[np.float64]
RIPPLE, FREQUENCY, ISOVALUE = 0.25, 6, 0.5


def ripples(x: Numbers, y: Numbers) -> Numbers:
    return np.asarray(RIPPLE * np.cos(2 * np.pi * FREQUENCY * np.cos(np.pi / 2 * np.hypot(x, y))))


def signal(x: Numbers, y: Numbers, z: Numbers) -> Numbers:
    return np.asarray((1 - np.sin(np.pi / 2 * z) + RIPPLE + ripples(x, y)) / (2 + 2 * RIPPLE))


def height(x: Numbers, y: Numbers) -> Numbers:
    """The z at which the signal equals ISOVALUE."""
    return np.asarray(2 / np.pi * np.arcsin(ripples(x, y)))


def image(size: int = 41) -> vtkImageData:
    """The point array `f` holds size^3 samples."""
    line = np.linspace(-1, 1, size)
    values = numpy_to_vtk(signal(line, line[:, None], line[:, None, None]).ravel(), deep=True)
    values.SetName("f")
    samples = vtkImageData()
    samples.SetDimensions(size, size, size)
    samples.SetOrigin(-1, -1, -1)
    samples.SetSpacing([2 / (size - 1)] * 3)
    samples.GetPointData().SetScalars(values)
    return samples


def lattice(cubes: int) -> vtkImageData:
    """A BCC lattice of (cubes + 1)^3 + cubes^3 samples."""
    line = np.linspace(-1 + 1 / cubes, 1 - 1 / cubes, cubes)
    centres = numpy_to_vtk(signal(line, line[:, None], line[:, None, None]).ravel(), deep=True)
    centres.SetName("f_bcc")
    samples = image(cubes + 1)
    samples.GetCellData().AddArray(centres)
    return samples
