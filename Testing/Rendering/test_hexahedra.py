"""Whole hexahedra, however twisted, collapsed or numbered."""

import itertools
import unittest

import numpy as np
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON

import reference
from support import (VECTOR_PATHS, Case, cube_of_hexahedra, images, jitter, make_blocks, make_mesh,
                     radiograph, shuffle, unshare, vector_path)


def linear(x, y, z):
    return 1 + x + 2 * y - z


def trilinear(x, y, z):
    return 1 + 3 * x * y * z - x * z + y


def hexahedra(points, cells, function=linear, constants=None):
    arrays = ({"f": function(*points.T)}, None) if constants is None else (None, {"f": constants})
    return make_mesh(points, cells, *arrays, cell_type=VTK_HEXAHEDRON)


def twisted_box(amount, seed, n=4):
    points, cells = cube_of_hexahedra(n)
    return shuffle(jitter(points, amount / n, seed), cells, seed)


def random_beam(seed):
    random = np.random.default_rng(seed)
    distance = random.choice([0.2, 1.2, 5])
    return reference.beam(
        Projection=reference.PROJECTIONS[seed % 3], Direction=random.normal(size=3).tolist(),
        SourceToIsocenter=distance, SourceToDetector=1.2 * distance, Resolution=[150, 130])


class Hexahedra(Case):
    def test_a_twisted_box_is_the_box(self):
        for seed, amount in enumerate(np.repeat([0.02, 0.15, 0.3, 0.45, 0.6], 9)):
            with vector_path(VECTOR_PATHS[seed // 3 % len(VECTOR_PATHS)]):
                self.assert_shows_box(hexahedra(*twisted_box(amount, seed)), linear,
                                      beam=random_beam(seed))

    def test_each_cell_ends_at_the_diagonals_from_the_lowest_ids(self):
        for seed in range(9):
            random = np.random.default_rng(seed)
            points, cells = cube_of_hexahedra(3)
            points, cells = shuffle(points + random.uniform(-0.08, 0.08, points.shape), cells, seed)
            constants, bundle = random.random(len(cells)), reference.rays(random_beam(seed))
            expected = sum(
                constant * reference.length_inside(
                    points, reference.split_faces(ids[reference.HEXAHEDRON_FACES]), bundle)
                for constant, ids in zip(constants, cells))
            # Every other cell is listed as its mirror image.
            cells[::2] = np.roll(cells[::2], 4, axis=1)
            with vector_path(VECTOR_PATHS[seed // 3 % len(VECTOR_PATHS)]):
                self.assert_close(images(radiograph(
                    hexahedra(points, cells, constants=constants), random_beam(seed)))[0], expected)

    def test_a_ray_may_cross_a_cell_twice(self):
        points, cells = cube_of_hexahedra(1)
        points[[4, 7], 2] = 0.6  # a valley across the top
        beam = reference.beam(Projection="Parallel", Direction=[1, -1, 0.01], ViewUp=[0, 0, 1],
                              Isocenter=[0.501, 0.5, 0.8], DetectorSize=[0.2, 0.2],
                              Resolution=[9, 9])
        lengths = images(radiograph(hexahedra(points, cells), beam), "PathLength")[0]
        self.assertAlmostEqual(lengths[4, 4], 0.5 * 2 ** 0.5, delta=5e-3)
        self.assert_close(lengths, reference.length_inside(
            points, reference.split_faces(cells[0][reference.HEXAHEDRON_FACES]),
            reference.rays(beam)))

    def test_trilinear_data_on_parallelepipeds(self):
        points, cells = cube_of_hexahedra(3)
        values = np.random.default_rng(0).normal(size=(4, 4, 4))
        for seed, steps in enumerate(([[1, 0.3, 0], [0.2, 1, 0.1], [0, -0.4, 1]],
                                      [[1, 0, 0.7], [0, -1, 0.2], [0, 0, 1e-6]],
                                      [[1, 1, 1], [0.02, 0, 0], [0, 0.02, 0]]) * 3):
            origin = 0.5 - 0.5 * np.sum(steps, axis=0)
            beam = {**random_beam(seed + seed // 3), "SourceToIsocenter": 2, "SourceToDetector": 3}
            mesh = hexahedra(origin + points @ steps, cells, lambda *_: values.ravel())
            self.assert_close(images(radiograph(mesh, beam))[0], reference.integrate_image(
                values, origin, np.array(steps) / 3, reference.rays(beam)), context=seed)

    def test_rays_in_faces_and_edges(self):
        mesh = hexahedra(*shuffle(*cube_of_hexahedra(4)), trilinear)
        for direction, projection, path in itertools.product(
                ([0, 0, 1], [-1, 0, 0], [1, 0, 1], [1, 1, 1], [1e-7, 0, 1]),
                reference.PROJECTIONS, VECTOR_PATHS):
            with vector_path(path):
                self.assert_shows_box(mesh, trilinear, beam=reference.beam(
                    Projection=projection, Isocenter=[0.5] * 3, Direction=direction,
                    ViewUp=[0, 1, 0], SourceToIsocenter=2, SourceToDetector=2,
                    DetectorSize=[15 / 16] * 2, Resolution=[15, 15]))

    def test_scaled_and_shifted(self):
        points, cells = twisted_box(0.25, 1)
        expected = reference.integrate_box(linear, reference.rays(reference.BEAM))
        for scale, shift in ((1e-6, 0), (1e6, 0), (1, 2.5e5)):
            mesh = hexahedra(points * scale + shift, cells, lambda *_: linear(*points.T))
            result = radiograph(mesh, reference.moved_beam(reference.BEAM, scale, shift))
            self.assert_close(images(result)[0], scale * expected)

    def test_collapsed_cells(self):
        points, cells = cube_of_hexahedra(4)
        # A layer without volume, wedges round an edge, and pyramids round a point.
        points[points[:, 0] == 0.25, 0] = 0.5
        points[(points[:, 1] == 0.25) & (points[:, 2] == 0.5), 1] = 0.5
        points[np.abs(points - 0.625).max(axis=1) < 0.2] = 0.625
        for seed in range(3):
            self.assert_shows_box(hexahedra(*shuffle(points, cells, seed)), linear,
                                  beam=random_beam(seed))

    def test_own_points_and_separate_blocks_fit_together(self):
        points, cells = twisted_box(0.3, 2)
        apart, ids = unshare(points, cells)
        rounded = apart * (1 + 1e-15 * np.random.default_rng(0).normal(size=apart.shape))
        self.assert_shows_box(hexahedra(rounded, ids), linear)
        self.assert_shows_box(make_blocks(*(hexahedra(*shuffle(points, cells[part::3], part))
                                            for part in range(3))), linear)

    def test_own_points_give_the_image_of_shared_ones(self):
        points, cells = cube_of_hexahedra(4)
        points = points + np.random.default_rng(0).uniform(-0.06, 0.06, points.shape)
        # Ids choose the diagonals, and those of own points count in the order of their first use.
        order = cells.ravel()[np.sort(np.unique(cells, return_index=True)[1])]
        points, cells = points[order], np.argsort(order)[cells]
        shared, apart = (images(radiograph(hexahedra(*mesh, trilinear), reference.BEAM))
                         for mesh in ((points, cells), unshare(points, cells)))
        self.assert_close(apart, shared, 1e-6)


if __name__ == "__main__":
    unittest.main()
