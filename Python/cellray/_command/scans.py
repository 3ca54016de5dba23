"""Reads medical images into the patient's LPS coordinates, as DICOM and ITK have them.

VTK's readers give the samples, but not all of where they lie.
"""

import re
from typing import Any

import numpy as np
from vtkmodules import vtkIOImage
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData

from .reporting import Failure

RAS_TO_LPS = np.diag([-1.0, -1.0, 1.0])
HEADER_BYTES = 1 << 20


def _read_header(path: str, separator: str, end: str) -> dict[str, str]:
    with open(path, "rb") as file:
        text = file.read(HEADER_BYTES).decode("latin-1").replace("\r", "")
    fields = (line.partition(separator) for line in re.split(end, text, maxsplit=1)[0].split("\n"))
    return {name.strip().lower(): value.strip() for name, _, value in fields}


def _numbers(text: str, count: int, name: str) -> Any:
    found = re.findall(r"[-+]?\.?\d[\d.]*(?:[eE][-+]?\d+)?", text)
    if len(found) != count:
        raise Failure(f"its {name} has {len(found)} numbers, not {count}")
    return np.array(found, dtype=float)


def _run(reader: Any, path: str, kind: str) -> vtkImageData:
    if not reader.CanReadFile(path):
        raise Failure(f"it is not a {kind} file")
    reader.SetFileName(path)
    reader.Update()
    image = reader.GetOutput()
    if min(image.GetDimensions()) < 2:
        raise Failure("it is not a three-dimensional image")
    return image


def _place(image: vtkImageData, steps: Any, origin: Any) -> None:
    """The columns of `steps` lead from a sample to its three neighbours."""
    spacing = np.linalg.norm(steps, axis=0)
    if not spacing.all():
        raise Failure("its spacing is zero")
    image.SetSpacing(*spacing)
    image.SetDirectionMatrix(*(steps / spacing).ravel())
    image.SetOrigin(*origin)


def read_metaimage(path: str) -> vtkImageData:
    image = _run(vtkIOImage.vtkMetaImageReader(), path, "MetaImage")
    header = _read_header(path, "=", "ElementDataFile")
    for name in ("TransformMatrix", "Rotation", "Orientation"):
        if name.lower() in header:
            axes = _numbers(header[name.lower()], 9, name).reshape(3, 3).T
            image.SetDirectionMatrix(*axes.ravel())
    return image


def read_nrrd(path: str) -> vtkImageData:
    image = _run(vtkIOImage.vtkNrrdReader(), path, "NRRD")
    header = _read_header(path, ":", "\n\n")
    if "space directions" in header:
        flips = {"ras": [-1, -1, 1], "right-anterior-superior": [-1, -1, 1],
                 "las": [1, -1, 1], "left-anterior-superior": [1, -1, 1]}
        to_lps = np.diag(flips.get(header.get("space", "").lower(), [1, 1, 1]))
        steps = _numbers(header["space directions"], 9, "space directions").reshape(3, 3).T
        origin = _numbers(header.get("space origin", "0 0 0"), 3, "space origin")
        _place(image, to_lps @ steps, to_lps @ origin)
    return image


def read_nifti(path: str) -> vtkImageData:
    reader = vtkIOImage.vtkNIFTIImageReader()
    image = _run(reader, path, "NIfTI")
    # Both matrices allow for the reader's reversal of the slices.
    form = reader.GetSFormMatrix() or reader.GetQFormMatrix()
    if form:
        rows = np.array([[form.GetElement(i, j) for j in range(4)] for i in range(3)])
        _place(image, RAS_TO_LPS @ rows[:, :3] * image.GetSpacing(), RAS_TO_LPS @ rows[:, 3])
    slope, intercept = reader.GetRescaleSlope(), reader.GetRescaleIntercept()
    if slope != 0 and np.isfinite([slope, intercept]).all() and (slope, intercept) != (1, 0):
        stored = image.GetPointData().GetScalars()
        scaled = vtk_to_numpy(stored).astype(np.float32) * slope + intercept
        values = numpy_to_vtk(scaled, deep=True)
        values.SetName(stored.GetName())
        image.GetPointData().SetScalars(values)
    return image


def as_boxes(image: Any) -> vtkImageData:
    """Each sample becomes the constant of a voxel that is centred on it."""
    if not image.IsA("vtkImageData"):
        raise Failure(f"voxels need an image, and this is a {image.GetClassName()}")
    if not image.GetPointData().GetNumberOfArrays():
        return image
    corner = [0.0] * 3
    image.TransformContinuousIndexToPhysicalPoint(np.array(image.GetExtent()[::2]) - 0.5, corner)
    boxes = vtkImageData()
    boxes.CopyStructure(image)
    boxes.SetDimensions(*(n + 1 for n in image.GetDimensions()))
    boxes.SetOrigin(corner)
    boxes.GetCellData().ShallowCopy(image.GetPointData())
    return boxes
