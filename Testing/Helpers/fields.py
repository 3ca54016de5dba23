"""Polynomials on the unit cube, with values from about 0 to 1, and data that holds them exactly."""

from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON

import scenes
from support import cube_of_hexahedra, cube_of_tetrahedra, jitter, make_mesh, sample_image

POINTS, CELLS = ("POINTS", "f"), ("CELLS", "f")


def linear(x, y, z):
    return 0.5 * x + 0.3 * y + 0.2 * z


def quadratic(x, y, z):
    return ((x - 0.45) ** 2 + (y - 0.5) ** 2 + 1.3 * (z - 0.55) ** 2) * 1.4


def quintic(x, y, z):
    x, y, z = 2 * x - 1, 2 * y - 1, 2 * z - 1
    return 0.5 + 0.5 * x * (1 - 2 * y * y) * (z * z - 0.6 * x * x) + 0.3 * y * z - 0.2 * z ** 3


def trilinear(x, y, z):
    return 0.5 + 3 * (x - 0.5) * (y - 0.4) * (z - 0.6) + 0.2 * (x - y)


def polynomial(function, degree, n=2):
    points, cells = cube_of_tetrahedra(n)
    return scenes.polynomial_mesh(jitter(points, 0.15 / n), cells, function, degree)


def tetrahedra(function, n=3, **others):
    points, cells = cube_of_tetrahedra(n)
    points = jitter(points, 0.15 / n)
    return make_mesh(points, cells, {name: values(*points.T)
                                     for name, values in {"f": function, **others}.items()})


def hexahedra(function, n, amount=0.0):
    points, cells = cube_of_hexahedra(n)
    points = jitter(points, amount / n)
    return make_mesh(points, cells, {"f": function(*points.T)}, cell_type=VTK_HEXAHEDRON)


def each_geometry():
    yield polynomial(quintic, 5), quintic, CELLS
    yield hexahedra(trilinear, 3), trilinear, POINTS
    yield sample_image(trilinear, 20), trilinear, POINTS
