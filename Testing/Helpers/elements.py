"""Meshes of every cell type, with the nodes and shape functions that VTK gives each."""

import dataclasses
import itertools

import numpy as np
from vtkmodules import vtkCommonDataModel as model

from support import add_arrays, cube_of_hexahedra, cube_of_tetrahedra, make_mesh
import reference


@dataclasses.dataclass
class Kind:
    name: str
    form: str
    size: int
    order: int  # it holds every polynomial of this degree
    degrees: tuple = ()

    def cell(self):
        cell = getattr(model, "vtk" + self.name)()
        cell.GetPointIds().SetNumberOfIds(self.size)
        cell.GetPoints().SetNumberOfPoints(self.size)
        if self.degrees:
            cell.SetOrder(*self.degrees, *([self.size] if self.form == "wedge" else []))
        cell.Initialize()
        return cell

    def nodes(self):
        """In a reference shape that is an affine image of a straight cell."""
        places = np.reshape(self.cell().GetParametricCoords(), (-1, 3))[:self.size]
        if self.name == "TriQuadraticPyramid":
            return (2 * places - 1) * [0.5, 0.5, 1] + (2 - 2 * places[:, 2:]) * [0.5, 0.5, 0]
        if self.form == "pyramid":
            return places * (1 - places[:, 2:] * [1, 1, 0])
        return places

    def shape_functions(self, places):
        if self.name == "BiQuadraticQuadraticWedge":  # the same cell, whose wrapper is too short
            return Kind("LagrangeWedge", "wedge", 18, 2, (2, 2, 2)).shape_functions(places)
        cell, weights = self.cell(), np.zeros((len(places), self.size))
        for place, row in zip(places, weights):
            # VTK's wrapper asks for 15 values of this cell.
            values = [0.0] * (15 if self.name == "QuadraticLinearWedge" else self.size)
            cell.InterpolateFunctions(place, values)
            row[:] = values[:self.size]
        return weights


def high_order(family):
    yield from (Kind(family + "Tetra", "tetra", reference.coefficient_count(d), d)
                for d in (1, 2, 3, 5, 8 if family == "Lagrange" else 4))
    yield from (Kind(family + "Hexahedron", "cube", np.prod(np.add(d, 1)), min(d), d)
                for d in ((1, 1, 1), (2, 2, 2), (4, 4, 4), (3, 2, 4)))
    yield from (Kind(family + "Wedge", "wedge", (s + 1) * (s + 2) // 2 * (t + 1), min(s, t),
                     (s, s, t)) for s, t in ((1, 1), (2, 2), (4, 4), (4, 3), (2, 3)))


KINDS = [
    Kind("Tetra", "tetra", 4, 1), Kind("Voxel", "cube", 8, 1), Kind("Hexahedron", "cube", 8, 1),
    Kind("Wedge", "wedge", 6, 1), Kind("Pyramid", "pyramid", 5, 1),
    Kind("QuadraticTetra", "tetra", 10, 2), Kind("QuadraticHexahedron", "cube", 20, 2),
    Kind("BiQuadraticQuadraticHexahedron", "cube", 24, 2),
    Kind("TriQuadraticHexahedron", "cube", 27, 2), Kind("QuadraticLinearWedge", "wedge", 12, 1),
    Kind("QuadraticWedge", "wedge", 15, 2), Kind("BiQuadraticQuadraticWedge", "wedge", 18, 2),
    Kind("QuadraticPyramid", "pyramid", 13, 2), Kind("TriQuadraticPyramid", "pyramid", 19, 2),
    Kind("LagrangeTetra", "tetra", 15, 2), Kind("LagrangeWedge", "wedge", 21, 2, (2, 2, 2)),
    *high_order("Lagrange"), *high_order("Bezier"),
]


def frames(form, n):
    """Cells that fill the unit cube, each as an origin and the ends of its three axes."""
    if form == "tetra":
        points, cells = cube_of_tetrahedra(n)
        return points[cells]
    points, cells = cube_of_hexahedra(n)
    cubes = points[cells]
    if form == "pyramid":
        cubes = np.concatenate([cubes, cubes.mean(axis=1, keepdims=True)], axis=1)
        picks = [[a, b, d, 8] for a, b, _, d in reference.HEXAHEDRON_FACES]
    else:
        picks = [[0, 1, 3, 4], [2, 3, 1, 6]][:2 if form == "wedge" else 1]
    return cubes[:, picks].reshape(-1, 4, 3)


def fill(kind, corners, function, warp=lambda points: points, values=None):
    """Each cell has its own points. `function` and `warp` are interpolated at the nodes."""
    points = warp(corners[:, :1] + kind.nodes() @ (corners[:, 1:] - corners[:, :1]))
    nodes = np.concatenate([points, function(*np.moveaxis(points, -1, 0))[..., None]], axis=-1)
    if kind.name.startswith("Bezier"):
        nodes = np.linalg.inv(kind.shape_functions(kind.nodes())) @ nodes
    nodes = nodes.reshape(-1, 4)
    mesh = make_mesh(nodes[:, :3], np.arange(len(nodes)).reshape(len(corners), -1),
                     {"f": nodes[:, 3] if values is None else values},
                     cell_type=kind.cell().GetCellType())
    if kind.degrees and len(set(kind.degrees)) > 1:
        add_arrays(mesh, cell_data={"degrees": np.tile(kind.degrees, (len(corners), 1))})
        mesh.GetCellData().SetActiveAttribute(
            "degrees", model.vtkDataSetAttributes.HIGHERORDERDEGREES)
    return mesh


def random_polynomial(degree, seed=0):
    powers = [p for p in itertools.product(range(degree + 1), repeat=3) if sum(p) <= degree]
    factors = np.random.default_rng(seed).normal(size=len(powers))
    return lambda x, y, z: sum(
        factor * (2 * x - 1) ** a * (2 * y - 1) ** b * (2 * z - 1) ** c
        for factor, (a, b, c) in zip(factors, powers))
