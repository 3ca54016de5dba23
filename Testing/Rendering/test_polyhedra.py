"""Prisms, polyhedra and convex point sets."""

import unittest

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkIdList

import reference
from support import (Case, add_arrays, cube_of_hexahedra, images, jitter, make_mesh, make_points,
                     radiograph, shuffle)


def linear(x, y, z):
    return 2 + x - y + 3 * z


def polyhedra(points, cells):
    """Each cell is a list of faces. They are turned at random, which VTK allows."""
    random, grid = np.random.default_rng(0), model.vtkUnstructuredGrid()
    grid.SetPoints(make_points(points))
    for faces in cells:
        stream = vtkIdList()
        stream.InsertNextId(len(faces))
        for face in faces:
            for value in (len(face), *face[::random.choice([1, -1])]):
                stream.InsertNextId(int(value))
        grid.InsertNextCell(model.VTK_POLYHEDRON, stream)
    return add_arrays(grid, {"f": linear(*points.T)})


def extrude(outline):
    points = np.array([[x, y, z] for z in (0, 1) for x, y in outline], dtype=float)
    n = len(outline)
    sides = [[i, (i + 1) % n, (i + 1) % n + n, i + n] for i in range(n)]
    return points, [list(range(n))[::-1], list(range(n, 2 * n))] + sides


def hull_of(cubes):
    """The faces of some hexahedra that no two of them share."""
    faces = [face for ids in cubes for face in ids[reference.HEXAHEDRON_FACES]]
    keys = [frozenset(face) for face in faces]
    return [face for face, key in zip(faces, keys) if keys.count(key) == 1]


class Polyhedra(Case):
    def test_prisms(self):
        for cell_type, seam in ((model.VTK_PENTAGONAL_PRISM, [(0.7, 0.5)]),
                                (model.VTK_HEXAGONAL_PRISM, [(0.8, 0.2), (0.2, 0.8)])):
            seam = [(0.5, 0)] + seam + [(0.5, 1)]
            points = np.vstack([extrude(outline)[0] for outline in (
                [(0, 0)] + seam + [(0, 1)], [(1, 1)] + seam[::-1] + [(1, 0)])])
            self.assert_shows_box(make_mesh(points, np.arange(len(points)).reshape(2, -1),
                                            {"f": linear(*points.T)}, cell_type=cell_type), linear)

    def test_a_comb_whose_faces_are_concave(self):
        outline = np.array([(0, 0), (5, 0), (5, 5), (4, 5), (4, 1), (3, 1), (3, 5), (2, 5), (2, 1),
                            (1, 1), (1, 5), (0, 5)]) / 5
        points, faces = extrude(outline)
        bundle = reference.rays(reference.BEAM)
        expected = reference.integrate_box(linear, bundle) - sum(
            reference.integrate_box(linear, bundle, [x, 0.2, 0], [x + 0.2, 1, 1])
            for x in (0.2, 0.6))
        self.assert_close(images(radiograph(polyhedra(points, [faces]), reference.BEAM))[0],
                          expected)

    def test_twisted_concave_cells_fill_a_box(self):
        for seed in range(4):
            points, cubes = cube_of_hexahedra(3)
            points, cubes = shuffle(jitter(points, 0.05 * (seed > 0), seed), cubes, seed)
            ring, cup = [0, 1, 2, 3, 5, 6, 7, 8], [9, 10, 11, 12, 14, 15, 17, 18, 20, 24, 26]
            rest = [[i] for i in range(27) if i not in ring + cup]
            self.assert_shows_box(
                polyhedra(points, [hull_of(cubes[part]) for part in [ring, cup] + rest]), linear)

    def test_convex_point_sets(self):
        points, cubes = cube_of_hexahedra(2)
        self.assert_shows_box(make_mesh(points, cubes, {"f": linear(*points.T)},
                                        cell_type=model.VTK_CONVEX_POINT_SET), linear)

    def test_an_open_polyhedron_is_reported(self):
        points, cubes = cube_of_hexahedra(1)
        images(radiograph(polyhedra(points, [hull_of(cubes)[1:]]), reference.BEAM))
        self.assertIn("not closed", self.messages())


if __name__ == "__main__":
    unittest.main()
