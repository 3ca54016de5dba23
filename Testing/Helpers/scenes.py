"""Meshes that more than one test draws."""

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkStructuredGrid

import reference
from support import add_arrays, bernstein_data, lattice_points, make_mesh, make_points


def cycle():
    """Three sticks round a triangle, each of which lies on the next."""
    corners = [[-0.75, -0.2, -0.2], [-0.75, -0.45, -0.2], [-0.75, -0.3, -0.05], [0.9, -0.3, 0.25]]
    turns = [[[np.cos(a), np.sin(a), 0], [-np.sin(a), np.cos(a), 0], [0, 0, 1]]
             for a in 2 * np.pi / 3 * np.arange(3)]
    return 0.5 + 0.7 * (corners @ np.array(turns)).reshape(-1, 3), np.arange(12).reshape(3, 4)


def polynomial_mesh(points, cells, function, degree):
    """The Bernstein field that interpolates function(x, y, z)."""
    nodes = np.array(reference.exponents(degree)) / degree
    values = function(*np.moveaxis(nodes @ points[cells], -1, 0))
    coefficients = np.linalg.solve(reference.bernstein_basis(len(nodes), nodes), values.T).T
    return make_mesh(points, cells, cell_data=bernstein_data(coefficients))


def five_tetrahedra():
    """The unit cube. Each cell has one inner coefficient of a cubic raised, and one corner."""
    cells = [[0, 1, 2, 4], [3, 1, 2, 7], [5, 1, 4, 7], [6, 2, 4, 7], [1, 2, 4, 7]]
    coefficients = np.full((5, 20), 0.1)
    coefficients[:, [0, 14]] = 4, 12
    return lattice_points(1), np.array(cells), coefficients


def twisted_half_cylinder(twist):
    """300 hexahedra of a shell, each with one of three colours as its emission 'e'."""
    height, angle, radius = np.meshgrid(np.linspace(0, 1, 11), np.linspace(0, np.pi, 11),
                                        np.linspace(0.25, 0.55, 4), indexing="ij")
    angle = angle + twist * (height - 0.5)
    grid = vtkStructuredGrid()
    grid.SetDimensions(4, 11, 11)
    grid.SetPoints(make_points(np.stack(
        [0.5 + radius * np.cos(angle), height, 0.5 - radius * np.sin(angle)], -1).reshape(-1, 3)))
    colours = np.eye(3)[np.indices((10, 10, 3))[1].ravel() % 3] * 0.85 + 0.15
    return add_arrays(grid, cell_data={"f": np.full(300, 6.0), "e": 6 * colours})
