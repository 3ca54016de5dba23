"""Centre lines, and the chords of swept solids by bisection, sharing no method with the product."""

import os
import sys

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

from reference import unit
from support import ROOT, add_arrays, images, make_points, output, radiograph, source

sys.path.append(os.path.join(ROOT, "docs", "examples"))
import vessel_tree  # noqa: E402, F401

METHODS = ("Exact", "Droplets")


def make_lines(*lines, point_data=None, cell_data=None):
    data = vtkPolyData()
    data.SetPoints(make_points(np.concatenate(lines)))
    data.SetLines(vtkCellArray())
    first = 0
    for line in lines:
        data.GetLines().InsertNextCell(len(line), range(first, first + len(line)))
        first += len(line)
    return add_arrays(data, point_data, cell_data)


def sweep(*lines, radius=None, point_data=None, cell_data=None, **properties):
    if radius is not None:
        properties["RadiusRange"] = np.broadcast_to(radius, 2).tolist()
    data = make_lines(*lines, point_data=point_data, cell_data=cell_data)
    return simple.GeneralizedCylinders(Input=source(data), **properties)


def chords(cylinders, beam, name="LineIntegral", **properties):
    """Of the first view."""
    result = radiograph(cylinders, beam, "Attenuation", **properties)
    values = images(result, name)[0]
    simple.Delete(result)
    return values


def volume(cylinders, pixels=256):
    result = simple.Radiograph(Input=cylinders, Projection="Parallel", Direction=[0.5, 0.4, -0.8],
                               Resolution=[pixels, pixels])
    total = images(result).sum(dtype=float) * np.prod(output(result).GetSpacing()[:2])
    simple.Delete(result)
    return total


def frustum(start, end, radii, gauge=np.hypot, x_axis=(1, 0, 0)):
    """A convex function that is negative inside. `gauge` is 1 on the contour."""
    start, radii = np.array(start, dtype=float), np.broadcast_to(radii, 2)
    length, axis = np.linalg.norm(end - start), unit(end - start)
    y_axis = unit(np.cross(axis, x_axis if abs(axis @ x_axis) < 0.99 else (0, 1, 0)))

    def function(points):
        x, y, z = np.moveaxis(
            (points - start) @ np.stack([np.cross(y_axis, axis), y_axis, axis], axis=1), -1, 0)
        radius = radii[0] + z / length * (radii[1] - radii[0])
        return np.maximum(gauge(x, y) - radius, np.maximum(-z, z - length))
    return function


def ball(centre, radius):
    return lambda points: np.linalg.norm(points - centre, axis=-1) - radius


def round_tube(line, radius):
    """For sections that are longer than the radius."""
    return ([frustum(a, b, radius) for a, b in zip(line, line[1:])]
            + [ball(point, radius) for point in line[1:-1]])


def cross(function, bundle, reach=20):
    """Entry and exit, which are equal where the ray misses."""
    start, end = np.maximum(bundle.start, -reach), np.minimum(bundle.end, reach)
    low, high = start, np.maximum(start, end)
    for _ in range(36):
        middle = (low + high) / 2
        rises = function(bundle.at(middle + 1e-8)) > function(bundle.at(middle))
        low, high = np.where(rises, low, middle), np.where(rises, middle, high)
    ends = []
    for outside in (start, np.maximum(start, end)):
        inside = low
        for _ in range(32):
            middle = (inside + outside) / 2
            holds = function(bundle.at(middle)) < 0
            inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
        ends.append(inside)
    return np.array(ends)


def lengths(crossings, rule=np.any):
    """`rule(inside, axis=0)` says from a flag for each solid whether there is matter."""
    crossings = np.array(crossings)
    cuts = np.sort(crossings.reshape((-1,) + crossings.shape[2:]), axis=0)
    middles = (cuts[1:] + cuts[:-1]) / 2
    inside = (crossings[:, :1] < middles) & (middles < crossings[:, 1:])
    return (rule(inside, axis=0) * np.diff(cuts, axis=0)).sum(axis=0)


def union(functions, bundle):
    return lengths([cross(function, bundle) for function in functions])
