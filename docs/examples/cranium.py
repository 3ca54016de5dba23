"""Reads the head CT of InVesalius's example project, Cranium.inv3."""

import tarfile

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

SIZE = (256, 256, 108)
SPACING = (0.9570312, 0.9570312, 1.5)  # millimetres


def read(path: str) -> vtkImageData:
    """The point array `HU` holds Hounsfield units."""
    with tarfile.open(path) as archive:
        names = [name for name in archive.getnames() if name.endswith("matrix.dat")]
        member = archive.extractfile(names[0]) if names else None
        data = member.read() if member else b""
    if len(data) != 2 * np.prod(SIZE):
        raise ValueError(f"{path} does not hold the CT of InVesalius's Cranium.inv3")
    values = numpy_to_vtk(np.frombuffer(data, dtype="<i2"), deep=True)
    values.SetName("HU")
    image = vtkImageData()
    image.SetDimensions(SIZE)
    image.SetSpacing(SPACING)
    image.GetPointData().SetScalars(values)
    return image
