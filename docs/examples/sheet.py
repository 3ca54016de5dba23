"""Takes pictures, and lays them out on one labelled sheet."""

from typing import Any, Optional, Sequence

import numpy as np
import vtkmodules.vtkRenderingFreeType  # noqa: F401 (provides the text renderer)
from numpy.typing import NDArray
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkPNGWriter
from vtkmodules.vtkRenderingCore import vtkTextProperty, vtkTextRenderer

Pixels = NDArray[np.float64]  # RGB from 0 to 1, indexed [row from the bottom, column]
LABEL_HEIGHT = 52


def grey(values: Pixels, white: float) -> Pixels:
    return np.repeat(np.clip(values / white, 0, 1)[..., None], 3, axis=-1)


def signed(values: Pixels, limit: float) -> Pixels:
    """Blue below zero, white at zero, red above."""
    share = np.clip(values / limit, -1, 1)[..., None]
    return np.asarray(1 - np.abs(share) * np.where(share > 0, [0.25, 1, 0.9], [0.9, 0.65, 0.2]))


def source(data: Any) -> Any:
    """A VTK dataset as the start of a pipeline."""
    producer = simple.TrivialProducer()
    producer.GetClientSideObject().SetOutput(data)
    producer.UpdatePipeline()
    return producer


def make_view(side: int, **camera: Any) -> Any:
    view = simple.CreateRenderView(ViewSize=[side, side], UseColorPaletteForBackground=0,
                                   Background=[0.12] * 3, OrientationAxesVisibility=0)
    simple.Render(view)
    simple.SetProperties(view, **camera)
    return view


def capture(view: Any) -> Pixels:
    simple.Render(view)
    image = view.SMProxy.CaptureWindow(1)
    image.UnRegister(None)
    columns, rows, _ = image.GetDimensions()
    return np.asarray(
        vtk_to_numpy(image.GetPointData().GetScalars()).reshape(rows, columns, 3) / 255)


def label(text: str, width: int) -> Pixels:
    style = vtkTextProperty()
    style.SetFontSize(17)
    image = vtkImageData()
    vtkTextRenderer().RenderString(style, text, image, [0, 0], 72)
    columns, rows, _ = image.GetDimensions()
    ink = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(rows, columns, 4)
    ink = ink[:LABEL_HEIGHT - 6, :width - 10, 3:] / 255
    strip = np.full((LABEL_HEIGHT, width, 3), 0.12)
    strip[6:6 + ink.shape[0], 10:10 + ink.shape[1]] += 0.88 * ink
    return strip


def write(path: str, rows: Sequence[Sequence[tuple[str, Optional[Pixels]]]]) -> None:
    """Rows run from the top. The pictures have one size; None leaves a gap."""
    shape = next(picture.shape for _, picture in rows[0] if picture is not None)
    pixels = np.vstack([
        np.hstack([np.vstack([np.full(shape, 0.12) if picture is None else picture,
                              label(text, shape[1])]) for text, picture in row])
        for row in reversed(rows)])
    image = vtkImageData()
    image.SetDimensions(pixels.shape[1], pixels.shape[0], 1)
    image.GetPointData().SetScalars(
        numpy_to_vtk(np.round(255 * pixels).astype(np.uint8).reshape(-1, 3), deep=True))
    writer = vtkPNGWriter()
    writer.SetFileName(path)
    writer.SetInputData(image)
    writer.Write()
    if writer.GetErrorCode():
        raise OSError(f"could not write {path}")
