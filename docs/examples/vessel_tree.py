"""Grows a tree of vessels at random, as centre lines with the point array `Radius`."""

from typing import Sequence

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

Array = NDArray[np.float64]
STEPS = 10  # sections in a branch
THINNING = 2 ** (-1 / 3)  # at each fork, by Murray's law


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def grow(branches: int, seed: int = 0) -> tuple[Array, Array]:
    """Points and radii, indexed [branch, step]. Branch b forks into 2 b + 1 and 2 b + 2. The tree
    starts at (0, 0, -1.2), and keeps roughly within the unit ball."""
    random = np.random.default_rng(seed)
    points, radii = [], []
    place, heading = np.array([[0, 0, -1.2]]), np.array([[0.0, 0, 1]])
    for level in range(branches.bit_length()):
        path, bend = [place], random.normal(0, 0.06, place.shape)
        for _ in range(STEPS):
            inward = -0.5 * place * np.linalg.norm(place, axis=1, keepdims=True) ** 6 * (level > 0)
            bend = 0.8 * bend + random.normal(0, 0.06, place.shape)
            heading = unit(heading + bend + inward)
            place = place + heading * 0.062 * 0.83 ** level
            path.append(place)
        points.append(np.stack(path, axis=1))
        radii.append(np.tile(0.04 * THINNING ** (level + np.linspace(0, 1, STEPS + 1)),
                             (len(place), 1)))
        side = 0.8 * unit(np.cross(heading, random.normal(size=place.shape)))
        heading = unit(np.stack([heading + side, heading - side], axis=1).reshape(-1, 3))
        place = np.repeat(place, 2, axis=0)
    return np.concatenate(points)[:branches], np.concatenate(radii)[:branches]


def make(branches: int, size: float = 1, centre: Sequence[float] = (0, 0, 0),
         seed: int = 0) -> vtkPolyData:
    points, radii = grow(branches, seed)
    tree = vtkPolyData()
    tree.SetPoints(vtkPoints())
    tree.GetPoints().SetData(numpy_to_vtk(size * points.reshape(-1, 3) + centre, deep=True))
    tree.SetLines(vtkCellArray())
    tree.GetLines().SetData(STEPS + 1, numpy_to_vtkIdTypeArray(np.arange(radii.size), deep=True))
    array = numpy_to_vtk(size * radii.ravel(), deep=True)
    array.SetName("Radius")
    tree.GetPointData().SetScalars(array)
    return tree
