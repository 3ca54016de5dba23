"""Synthetic subjects, which are smooth random warps of one CT, and noisy X-rays of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersGeneral import vtkTransformFilter
from vtkmodules.vtkFiltersHybrid import vtkGridTransform
from vtkmodules.vtkImagingCore import vtkImageReslice

from sheet import source

Points = NDArray[np.float64]

MARGIN = 18  # millimetres of air around the CT, for the warps to move into
WAVES = 4  # cosines along each axis
AMPLITUDE = 3  # millimetres: the deviation of the longest waves
PHOTONS = 10000  # a pixel, in air
TWO_VIEWS: dict[str, Any] = {
    "Attenuation": "HU", "Units": "Hounsfield", "Isocenter": [122, 118, 80],
    "Direction": [0, 1, 0], "ViewUp": [0, 0, 1], "SourceToIsocenter": 1000,
    "SourceToDetector": 1200, "DetectorSize": [340, 340], "NumberOfViews": 2, "AngleStep": 90,
}


def take(proxy: Any, *upstream: Any) -> Any:
    """The output of a filter, which is deleted together with the others."""
    proxy.UpdatePipeline()
    data = servermanager.Fetch(proxy)
    for each in (proxy, *upstream):
        simple.Delete(each)
    return data


def vertices(mesh: Any) -> Points:
    return np.array(vtk_to_numpy(mesh.GetPoints().GetData()), dtype=float)


def master_mesh(ct: Any, cell_size: float) -> Any:
    scan = source(ct)
    return take(simple.BCCGrid(Input=scan, CellSize=cell_size, ValueRange=[-900, 4000],
                               FitBoundary=True), scan)


def random_warp(low: Points, high: Points, seed: int, nodes: int = 41) -> Any:
    """189 cosines with random weights, whose deviations fall as the wave number's fourth power."""
    squares = (np.indices((WAVES,) * 3) ** 2).sum(axis=0)
    deviations = AMPLITUDE * (squares > 0) / np.maximum(squares, 1) ** 2
    weights = deviations * np.random.default_rng(seed).standard_normal((3,) + squares.shape)
    waves = np.cos(np.pi * np.outer(np.arange(WAVES), np.linspace(0, 1, nodes)))
    steps = np.einsum("dcba,ck,bj,ai->kjid", weights, waves, waves, waves, optimize=True)
    grid = vtkImageData()
    grid.SetDimensions(nodes, nodes, nodes)
    grid.SetOrigin(low)
    grid.SetSpacing((high - low) / (nodes - 1))
    grid.GetPointData().SetScalars(numpy_to_vtk(steps.reshape(-1, 3), deep=True))
    warp = vtkGridTransform()
    warp.SetDisplacementGridData(grid)
    warp.SetInverseTolerance(1e-4)
    return warp


def subject(ct: Any, master: Any, seed: int, degree: int = 3) -> tuple[Any, Any]:
    """The warped voxels, and the master mesh carried along and fitted to them."""
    bounds, spacing = np.array(ct.GetBounds()).reshape(3, 2), np.array(ct.GetSpacing())
    low, high = (bounds + [-MARGIN, MARGIN]).T
    warp = random_warp(low, high, seed)
    reslice = vtkImageReslice()
    reslice.SetInputData(ct)
    reslice.SetResliceTransform(warp)
    reslice.SetInterpolationModeToLinear()
    reslice.SetBackgroundLevel(-1000)
    reslice.BorderOff()
    reslice.SetOutputOrigin(low)
    reslice.SetOutputSpacing(spacing)
    reslice.SetOutputExtent([end for n in (high - low) // spacing for end in (0, int(n))])
    reslice.Update()
    voxels = reslice.GetOutput()
    voxels.GetPointData().GetScalars().SetName("HU")

    carrier = vtkTransformFilter()
    carrier.SetInputData(master)
    carrier.SetTransform(warp.GetInverse())
    carrier.Update()
    mesh, scan = source(carrier.GetOutput()), source(voxels)
    return voxels, take(simple.FitBernstein(Input=mesh, Volume=scan, Degree=degree), mesh, scan)


def xrays(voxels: Any, resolution: int, seed: int = 0) -> Any:
    """A frontal and a lateral view, as counts of photons with Poisson's noise."""
    scan = source(voxels)
    image = take(simple.Radiograph(Input=scan, Resolution=[resolution] * 2, **TWO_VIEWS), scan)
    expected = PHOTONS * vtk_to_numpy(image.GetPointData().GetArray("Transmission"))
    counts = numpy_to_vtk(np.random.default_rng(seed).poisson(expected).astype("u2"), deep=True)
    counts.SetName("Counts")
    image.GetPointData().Initialize()
    image.GetPointData().SetScalars(counts)
    return image


def random_start(centre: Points, seed: int, degrees: float = 10, length: float = 10) -> list[float]:
    """A 4 x 4 matrix by rows: this turn about a random axis, and this shift in a random way."""
    axis, way = (v / np.linalg.norm(v) for v in np.random.default_rng(seed).standard_normal((2, 3)))
    cross, angle = np.cross(np.eye(3), axis), np.radians(degrees)
    matrix = np.eye(4)
    matrix[:3, :3] += np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    matrix[:3, 3] = centre - matrix[:3, :3] @ centre + length * way
    return [float(value) for value in matrix.ravel()]


def mean_error(registration: Any, truth: Points) -> float:
    registration.UpdatePipeline()
    return float(np.linalg.norm(vertices(servermanager.Fetch(registration)) - truth, axis=1).mean())
