"""Render views, their rays, and baseline images."""

import os
import tempfile

import numpy as np
from paraview import simple
from vtkmodules.vtkIOImage import vtkPNGReader, vtkPNGWriter

import reference
from support import BACKEND, ROOT, make_image, point_array, source

SIZE = [161, 120]


def aim(view, position=(2.4, 1.7, 3), **properties):
    for name, value in {"CameraPosition": position, "CameraFocalPoint": [0.5] * 3,
                        "CameraViewUp": [0, 1, 0], "CameraParallelScale": 0.9,
                        "CameraParallelProjection": 0, "CameraViewAngle": 30, **properties}.items():
        setattr(view, name, value)


def make_view(position=(2.4, 1.7, 3), size=SIZE, **properties):
    view = simple.CreateRenderView(
        ViewSize=size, UseColorPaletteForBackground=0, Background=[0, 0, 0],
        OrientationAxesVisibility=0, UseFXAA=0)
    simple.Render(view)
    aim(view, position, **properties)
    return view


def show(data, view, **properties):
    display = simple.Show(source(data) if hasattr(data, "GetDataObjectType") else data, view)
    display.SetRepresentationType("Exact Volume")
    for name, value in {"ExactMode": "X-Ray", "ExactBackend": BACKEND, **properties}.items():
        setattr(display, name, value)
    return display


def read_png(path):
    reader = vtkPNGReader()
    reader.SetFileName(path)
    reader.Update()
    columns, rows, _ = reader.GetOutput().GetDimensions()
    return point_array(reader.GetOutput(), "PNGImage").reshape(rows, columns, -1).astype(float)


def screenshot(view, **options):
    """Levels from 0 to 255, indexed [row from the bottom, column, channel]."""
    with tempfile.TemporaryDirectory() as folder:
        simple.SaveScreenshot(os.path.join(folder, "view.png"), view, **options)
        return read_png(os.path.join(folder, "view.png"))


def camera_rays(view, size=SIZE):
    """They start at the near plane of the last frame."""
    position = np.array(view.CameraPosition)
    direction = reference.unit(view.CameraFocalPoint - position)
    parallel = view.CameraParallelProjection
    height = 2 * (view.CameraParallelScale if parallel
                  else np.tan(np.radians(view.CameraViewAngle / 2)))
    bundle = reference.rays({
        "Projection": "Parallel" if parallel else "Cone", "Isocenter": position,
        "Direction": direction, "ViewUp": view.CameraViewUp, "SourceToIsocenter": 0,
        "SourceToDetector": 1, "DetectorSize": [height * size[0] / size[1], height],
        "Resolution": size})
    bundle.start = view.GetActiveCamera().GetClippingRange()[0] / (bundle.directions @ direction)
    return bundle


def assert_same_picture(case, levels, expected, name, wrong_pixels=1e-3):
    """Rounding may put a ray on the other side of an edge."""
    case.assertEqual(levels.shape, expected.shape, name)
    case.assertLess((np.abs(levels - expected).max(axis=-1) > 2).mean(), wrong_pixels, name)


def assert_baseline(case, shown, name, wrong_pixels=1e-3):
    """Of a view, or of levels. CELLRAY_NEW_BASELINES=1 writes the baseline instead: look at it
    before committing it."""
    path = os.path.join(ROOT, "Data", "Baselines", name + ".png")
    levels = shown if isinstance(shown, np.ndarray) else screenshot(shown)
    if os.environ.get("CELLRAY_NEW_BASELINES"):
        image = make_image(levels[None].astype(np.uint8))
        image.GetPointData().SetActiveScalars("f")
        writer = vtkPNGWriter()
        writer.SetInputData(image)
        writer.SetFileName(path)
        writer.Write()
    assert_same_picture(case, levels, read_png(path), name, wrong_pixels)
