"""BCCGrid: the lattice, the selection of cells, and the fitted boundary."""

import collections
import itertools
import unittest

import numpy as np
from paraview import simple

from support import (Case, cube_of_tetrahedra, geometry, make_image, make_mesh, output, point_array,
                     sample_image, source)


def volumes(points, cells):
    return np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / 6


def face_counts(cells):
    return collections.Counter(
        face for cell in np.sort(cells).tolist() for face in itertools.combinations(cell, 3))


def outer_vertices(cells):
    return np.unique([face for face, count in face_counts(cells).items() if count == 1])


def covers(points, cells, probes):
    inverse = np.linalg.inv(points[cells[:, 1:]] - points[cells[:, :1]])
    u = np.einsum("pcj,cjk->pck", probes[:, None] - points[cells[:, 0]], inverse)
    return ((u.min(axis=-1) > -1e-9) & (u.sum(axis=-1) < 1 + 1e-9)).any(axis=1)


def radius_image():
    return source(sample_image(lambda x, y, z: np.sqrt(x * x + y * y + z * z), 65, -1, 1))


class Lattice(Case):
    def test_congruent_delaunay_cells_cover_the_data(self):
        image = make_image(np.zeros((5, 7, 9)), [0.125] * 3)
        points, cells = geometry(output(simple.BCCGrid(Input=source(image), CellSize=0.3)))
        np.testing.assert_allclose(volumes(points, cells), 0.3 ** 3 / 12)
        edges = np.sort([np.linalg.norm(points[cells[:, a]] - points[cells[:, b]], axis=1)
                         for a, b in itertools.combinations(range(4), 2)], axis=0)
        np.testing.assert_allclose(edges.T, [[0.3 * 0.75 ** 0.5] * 4 + [0.3] * 2] * len(cells))
        # These cells have their circumcentre at their centroid.
        distances = np.linalg.norm(points[cells].mean(axis=1)[:, None] - points, axis=-1)
        np.testing.assert_allclose(distances.min(axis=1), 0.3 * 5 ** 0.5 / 4)
        self.assertEqual(max(face_counts(cells).values()), 2)
        probes = np.random.default_rng(0).random((500, 3)).round(1) * [1, 0.75, 0.5]
        self.assertTrue(covers(points, cells, probes).all())

    def test_points_take_the_scalars_of_an_image_or_a_mesh(self):
        points, cells = cube_of_tetrahedra(3)
        for data in (sample_image(lambda x, y, z: x + 2 * y - z, 5),
                     make_mesh(points, cells, {"f": points @ [1, 2, -1]})):
            grid = output(simple.BCCGrid(Input=source(data), CellSize=0.25))
            at = geometry(grid)[0]
            inside = (np.abs(at - 0.5) <= 0.5).all(axis=1)
            self.assert_close(point_array(grid, "f")[inside], at[inside] @ [1, 2, -1], 1e-6)
            self.assert_close(point_array(grid, "f"), np.clip(at, 0, 1) @ [1, 2, -1], 0.1)

    def test_defaults_at_any_scale(self):
        counts = {output(simple.BCCGrid(Input=source(
            make_image(np.ones((3, 3, 3)), [scale] * 3, [7 * scale] * 3)))).GetNumberOfCells()
            for scale in (1e-6, 1, 1e6)}
        self.assertEqual(counts, {12 * 19 * 19 * 20})

    def test_the_range_keeps_the_cells_that_touch_it(self):
        points, cells = geometry(output(simple.BCCGrid(
            Input=radius_image(), CellSize=0.25, ValueRange=[0.6, 0.61])))
        directions = np.random.default_rng(0).normal(size=(400, 3))
        probes = 0.605 * directions / np.linalg.norm(directions, axis=1, keepdims=True)
        self.assertGreater(covers(points, cells, probes).mean(), 0.995)
        radii = np.linalg.norm(points, axis=1)[cells]
        self.assertTrue((radii.max(axis=1) >= 0.6).all() and (radii.min(axis=1) < 0.64).all())

    def test_a_feature_between_the_vertices_is_kept(self):
        values = np.zeros((33, 33, 33))
        values[13, 6, 21] = 1
        points, cells = geometry(output(simple.BCCGrid(
            Input=source(make_image(values)), CellSize=16, ValueRange=[0.5, 1])))
        self.assertEqual(len(cells), 1)
        self.assertTrue(covers(points, cells, np.array([[21, 6, 13]])).all())


class Boundary(Case):
    def fitted(self, data, size, value_range):
        grid = output(simple.BCCGrid(Input=data, CellSize=size, ValueRange=value_range,
                                     FitBoundary=True))
        points, cells = geometry(grid)
        self.assertGreater(volumes(points, cells).min(), 0.0199 * size ** 3 / 12)
        return grid, points, cells

    def test_a_ball(self):
        grid, points, cells = self.fitted(radius_image(), 0.17, [0, 0.7])
        outer = outer_vertices(cells)
        self.assertLess(np.abs(np.linalg.norm(points[outer], axis=1) - 0.7).max(), 0.01 * 0.17)
        self.assert_close(point_array(grid, "f")[outer], np.full(len(outer), 0.7), 1e-3)
        self.assertAlmostEqual(volumes(points, cells).sum() / (4 / 3 * np.pi * 0.7 ** 3), 1,
                               delta=0.025)

    def test_a_shell_has_two_surfaces(self):
        _, points, cells = self.fitted(radius_image(), 0.12, [0.4, 0.8])
        radii = np.linalg.norm(points[outer_vertices(cells)], axis=1)
        self.assertLess(np.abs(np.abs(radii - 0.6) - 0.2).max(), 0.02 * 0.12)

    def test_the_rim_of_the_data_is_a_surface(self):
        _, points, cells = self.fitted(radius_image(), 0.3, [0, 9])
        self.assertLess(np.abs(np.abs(points[outer_vertices(cells)]).max(axis=1) - 1).max(), 1e-3)

    def test_noise_inverts_no_cell(self):
        self.fitted(source(make_image(np.random.default_rng(1).random((20, 20, 20)))), 2, [0.9, 1])


class Refusals(Case):
    def test_bad_properties(self):
        image = radius_image()
        for change, word in (({"CellSize": 1e-5}, "memory"), ({"CellSize": 1e-300}, "memory"),
                             ({"CellSize": -1}, "CellSize"), ({"CellSize": np.nan}, "CellSize"),
                             ({"ValueRange": [2, 1]}, "ValueRange"),
                             ({"ValueRange": [5, 6]}, "No cell touches"),
                             ({"Scalars": ["POINTS", "g"]}, "'g'")):
            self.assert_refused(simple.BCCGrid(Input=image, **change), word)

    def test_no_3d_cells(self):
        self.assert_refused(simple.BCCGrid(Input=simple.Sphere()), "no 3D cells")


if __name__ == "__main__":
    unittest.main()
