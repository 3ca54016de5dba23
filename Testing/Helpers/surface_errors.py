"""How far a reconstruction's isosurface lies from that of the Marschner-Lobb signal. It needs
docs/examples on the path."""

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

import reference
from marschner_lobb import ISOVALUE, height, image, signal
from split_voxels import Field
from support import output, point_array, source


def normals(function, places):
    return reference.unit(np.stack([function(places - step) - function(places + step)
                                    for step in 1e-5 * np.eye(3)], axis=-1))


def columns(count):
    """Where the heights are measured: away from the borders."""
    return np.random.default_rng(0).uniform(-0.85, 0.85, (count, 2))


def errors(size, xy, heights, directions):
    """The RMS error of the height, in voxels, and of the normal, in degrees."""
    truth = height(*xy.T)
    cosines = (directions * normals(lambda p: signal(*p.T), np.c_[xy, truth])).sum(axis=1)
    angles = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
    return np.sqrt(np.mean((heights - truth) ** 2)) * (size - 1) / 2, np.sqrt(np.mean(angles ** 2))


def of_kernel(size, count, **properties):
    volume = simple.BezierVolume(Input=source(image(size)), ValueRange=[0.2, 0.8], **properties)
    field, xy = Field(output(volume), -1, np.eye(3) * 2 / (size - 1)), columns(count)
    simple.Delete(volume)

    def value(places):
        return field((places + 1) * (size - 1) / 2)

    # The signal falls with z, and its surface lies within 0.17 of z = 0.
    heights = np.zeros(count)
    for halving in range(1, 19):
        heights += 0.25 / 2 ** halving * np.sign(value(np.c_[xy, heights]) - ISOVALUE)
    return errors(size, xy, heights, normals(value, np.c_[xy, heights]))


def of_contour(size, count):
    """Of ParaView's Contour, with the normals that it shades by."""
    contour = simple.Contour(Input=source(image(size)), ContourBy=["POINTS", "f"],
                             Isosurfaces=[ISOVALUE], ComputeNormals=True)
    surface, xy = output(contour), columns(count)
    points = vtk_to_numpy(surface.GetPoints().GetData()).astype(float)
    triangles = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    values = np.c_[points[:, 2], point_array(surface, "Normals")]
    corners = points[triangles][..., :2]
    low, high = corners.min(axis=1).T.copy(), corners.max(axis=1).T.copy()
    found = np.empty((count, 4))
    for number, (x, y) in enumerate(xy):
        near = np.flatnonzero((low[0] < x) & (x < high[0]) & (low[1] < y) & (y < high[1]))
        spokes = corners[near] - [x, y]
        areas = np.cross(np.roll(spokes, -1, axis=1), np.roll(spokes, -2, axis=1))
        hit, = np.flatnonzero((areas > 0).all(axis=1) | (areas < 0).all(axis=1))
        found[number] = areas[hit] @ values[triangles[near[hit]]] / areas[hit].sum()
    return errors(size, xy, found[:, 0], reference.unit(found[:, 1:]))
