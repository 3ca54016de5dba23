"""Takes the same pictures on any number of ranks: pvbatch parallel_cases.py FOLDER RESULTS.npz"""

import os
import sys

import numpy as np
from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

import reference  # noqa: E402
from support import images  # noqa: E402
from viewing import aim, make_view, screenshot  # noqa: E402

folder, results = sys.argv[1], {}
ranks = servermanager.ActiveConnection.GetNumberOfDataPartitions()
BEAM = {**reference.BEAM, "Attenuation": ["POINTS", "f"]}


def pieces(name):
    """The test has cut the file for each number of ranks."""
    return simple.OpenDataFile(os.path.join(folder, f"{name}{ranks}.pvtu"))


def whole(name):
    """The reader cuts an image itself."""
    return simple.OpenDataFile(os.path.join(folder, name))


def take(label, data, arrays=("LineIntegral", "PathLength"), **properties):
    radiograph = simple.Radiograph(Input=data, **{**BEAM, **properties})
    for array in arrays:
        results[f"radiograph {label} {array}"] = images(radiograph, array)
    simple.Delete(radiograph)


def count(label, data):
    data.UpdatePipeline()
    results[f"count {label}"] = data.GetDataInformation().GetNumberOfCells()
    return data


def radiographs(sources):
    for name, data in sources.items():
        take(name, data, NumberOfViews=2, Reconstruction="Box Spline", Spectrum=[2],
             arrays=("LineIntegral", "Transmission", "PathLength", "Intensity"))
        for projection in ("Cone", "Parallel", "Pushbroom", "Pinhole"):
            take(f"{name} {projection}", data, ["Intensity"], Projection=projection,
                 Emission=["POINTS", "e"], AttenuationScale=4, Backlight=0.3)
    take("by default", sources["scattered"], Isocenter=[1e299] * 3, DetectorSize=[0, 0])
    take("OpenGL", sources["scattered"], Backend="OpenGL")


def filters(sources):
    image, mesh = sources["image"], sources["scattered"]
    for name, data in sources.items():
        grid = count(f"grid of {name}", simple.BCCGrid(
            Input=data, Scalars="f", CellSize=0.13, ValueRange=[0.2, 0.5]))
        take(f"grid of {name}", grid)
    grid = simple.BCCGrid(Input=image, Scalars="f", CellSize=0.25, ValueRange=[0, 0.2])
    for continuous in (0, 1):
        take(f"fit {continuous}", simple.FitBernstein(
            Input=grid, Volume=sources["curved"], Scalars="e", Degree=1, Continuous=continuous))
    take("boundary", simple.BCCGrid(Input=image, Scalars="f", CellSize=0.25, ValueRange=[0, 0.2],
                                    FitBoundary=1))
    take("Bezier", count("Bezier", simple.BezierVolume(
        Input=image, Scalars="f", Kernel="Windowed Sinc", ValueRange=[0.05, 0.3])))
    for name in ("image", "scattered"):
        take(f"lattice of {name}",
             simple.BCCResample(Input=sources[name], Scalars="e", CellSize=0.21),
             Attenuation=["POINTS", "e"])
    vessel = simple.GeneralizedCylinders(
        Input=simple.Line(Point1=[0, 0, 0], Point2=[1, 1, 1], Resolution=9), RadiusRange=[0.1, 0.1])
    take("vessel", simple.GroupDatasets(Input=[mesh, vessel]))


def pictures(sources):
    view = make_view(size=[96, 72])
    view.Background = [0.1, 0.2, 0.3]
    ball = simple.Show(simple.Sphere(Center=[0.6, 0.6, 0.6], Radius=0.25), view, Ambient=0.5,
                       Diffuse=0)
    for name, data in sources.items():
        display = simple.Show(data, view, Representation="Exact Volume", ExactIsovalues=[0.15, 0.4],
                              ScalarOpacityUnitDistance=0.3)
        simple.ColorBy(display, ("POINTS", "f"))
        display.LookupTable.RescaleTransferFunction(0, 1)
        display.ScalarOpacityFunction.RescaleTransferFunction(0, 1)
        settings = [{"ExactMode": mode} for mode in ("X-Ray", "Maximum", "Isosurface")]
        settings += [{"Opacity": 0.4}, {"ExactBackend": "OpenGL"}, {"ExactMode": "Composite"},
                     {"ExactBackend": "CPU", "ExactShading": "Phong"},
                     {"Orientation": [0, 170, 20], "Origin": [0.5] * 3}]
        for number, properties in enumerate(settings):
            aim(view, (0.5 + 3 * np.sin(2.1 * number + 1), 1.7, 0.5 + 3 * np.cos(2.1 * number + 1)),
                CameraParallelProjection=number % 2)
            simple.SetProperties(display, **properties)
            ball.Visibility = number < 2
            results[f"picture {name} {properties}"] = screenshot(view)
        aim(view, CameraFocalPoint=[9, 0, 9])
        display.ExactMode = "Maximum"
        simple.Render(view)
        simple.Hide(data, view)
    return view


def failures(view):
    """The last rank alone has a point that is not finite."""
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    console, broken = vtkOutputWindow.GetInstance(), pieces("broken")
    for label, action in {
            "Radiograph": lambda: simple.Radiograph(Input=broken, **BEAM).UpdatePipeline(),
            "BCCGrid": lambda: simple.BCCGrid(Input=broken).UpdatePipeline(),
            "Exact Volume": lambda: (simple.Show(broken, view, Representation="Exact Volume"),
                                     aim(view),
                                     simple.Render(view))}.items():
        window = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(window)
        action()
        results[f"failure {label}"] = window.GetOutput()
    vtkOutputWindow.SetInstance(console)


sources = {name: pieces(name) for name in ("scattered", "curved")}
sources.update(image=whole("image.vti"), lattice=whole("lattice.vti"))
radiographs(sources)
filters(sources)
failures(pictures(sources))
np.savez(sys.argv[2], **results)
