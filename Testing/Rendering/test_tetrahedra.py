"""Radiographs of tetrahedra, against the float64 reference and closed forms."""

import itertools
import unittest

import numpy as np

import reference
from support import (BACKEND, VECTOR_PATHS, Case, bernstein_data, cube_of_tetrahedra, images,
                     make_mesh, radiograph, unshare, vector_path)


def random_mesh(seed, degree, n=2):
    random = np.random.default_rng(seed)
    points, cells = cube_of_tetrahedra(n)
    points = points + random.uniform(-0.2, 0.2, points.shape) / n
    coefficients = random.uniform(-1, 2, (len(cells), reference.coefficient_count(degree)))
    return points, random.permuted(cells, axis=1), coefficients


class Accuracy(Case):
    def compare(self, points, cells, coefficients, beam):
        integral, length = reference.integrate_tetrahedra(
            points, cells, coefficients, reference.rays(beam))
        mesh = make_mesh(points, cells, cell_data=bernstein_data(coefficients))
        for path in VECTOR_PATHS:
            with vector_path(path):
                result = radiograph(mesh, beam)
                context = (path, coefficients.shape, beam)
                self.assert_close(images(result)[0], integral, context=context)
                self.assert_close(images(result, "PathLength")[0], length, context=context)

    def test_every_degree_and_projection(self):
        for degree, projection in itertools.product(range(9), reference.PROJECTIONS):
            self.compare(*random_mesh(degree, degree), reference.beam(Projection=projection))

    def test_source_inside_a_cell(self):
        for degree, projection in itertools.product((0, 3, 8), ("Cone", "Pushbroom")):
            self.compare(*random_mesh(20, degree), reference.beam(
                Projection=projection, SourceToIsocenter=0.21, SourceToDetector=0.5))

    def test_source_near_and_very_far(self):
        for distance in (0.95, 1.5, 1e5):
            self.compare(*random_mesh(21, 3), reference.beam(
                SourceToIsocenter=distance, SourceToDetector=1.2 * distance))

    def test_scaled_and_shifted_coordinates(self):
        points, cells, coefficients = random_mesh(22, 3)
        for (scale, shift), projection in itertools.product(
                ((1e-6, 0), (1e6, 0), (1e22, 0), (1, 5e5), (1e-6, 0.5)), reference.PROJECTIONS):
            self.compare(points * scale + shift, cells, coefficients,
                         reference.moved_beam(reference.beam(Projection=projection), scale, shift))

    def test_slivers_and_needles(self):
        points, cells, coefficients = random_mesh(23, 4)
        turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
        for squeeze, projection in itertools.product(
                ((1, 1, 1e-7), (1, 0.02, 0.02)), reference.PROJECTIONS):
            self.compare((points - 0.5) * squeeze @ turn + 0.5, cells, coefficients,
                         reference.beam(Projection=projection, Resolution=[200, 200]))

    def test_zoomed_into_a_corner(self):
        points, cells, coefficients = random_mesh(24, 5)
        self.compare(points, cells, coefficients,
                     reference.beam(Isocenter=points[13].tolist(), DetectorSize=[1e-4, 1e-4]))

    def test_cells_smaller_than_a_pixel(self):
        self.compare(*random_mesh(25, 2, n=6), reference.beam(Resolution=[9, 7]))

    def test_random_overlapping_cells(self):
        for seed in range(12):
            random = np.random.default_rng(seed)
            beam = reference.beam(
                Projection=reference.PROJECTIONS[seed % 3], Resolution=[90, 70],
                Direction=random.normal(size=3).tolist(), SourceToIsocenter=random.uniform(0.1, 4))
            self.compare(random.random((160, 3)), np.arange(160).reshape(-1, 4),
                         random.normal(size=(40, reference.coefficient_count(seed % 9))), beam)

    def test_values_beyond_the_range_of_floats(self):
        points, cells, coefficients = random_mesh(26, 3)
        expected = reference.integrate_tetrahedra(
            points, cells, coefficients, reference.rays(reference.BEAM))[0]
        for size in (1e-60, 1e60):
            mesh = make_mesh(points, cells, cell_data=bernstein_data(coefficients * size))
            self.assert_close(
                images(radiograph(mesh, reference.BEAM, AttenuationScale=1 / size))[0], expected)

    def test_point_and_cell_data(self):
        points, cells, constants = random_mesh(27, 0)
        values = np.random.default_rng(0).random(len(points))
        mesh = make_mesh(points, cells, {"f": values}, {"f": constants[:, 0]})
        for location, coefficients in (("POINTS", values[cells]), ("CELLS", constants)):
            self.assert_close(
                images(radiograph(mesh, reference.BEAM, Attenuation=[location, "f"]))[0],
                reference.integrate_tetrahedra(
                    points, cells, coefficients, reference.rays(reference.BEAM))[0])


class Watertight(Case):
    def test_rays_in_shared_faces_and_edges(self):
        points, cells = cube_of_tetrahedra(4)
        # Pixels are a sixteenth apart and one is in the middle, so many lie in faces and edges.
        # All are inside the cube's outline, where its own thickness is beyond doubt.
        for (direction, up), projection, path, shared in itertools.product(
                (([0, 0, 1], [0, 1, 0]), ([-1, 0, 0], [0, 0, 1]), ([1, 1, 0], [0, 0, 1]),
                 ([1, 1, 1], [0, 0, 1]), ([0, 1, 0], [1, 0, 1])),
                reference.PROJECTIONS, VECTOR_PATHS, (True, False)):
            beam = reference.beam(
                Projection=projection, Isocenter=[0.5] * 3, Direction=direction, ViewUp=up,
                SourceToIsocenter=2, SourceToDetector=2, DetectorSize=[11 / 16] * 2,
                Resolution=[11, 11])
            corners, ids = (points, cells) if shared else unshare(points, cells)
            mesh = make_mesh(corners, ids, {"f": 1 + corners @ [1, 2, 3]})
            with vector_path(path):
                self.assert_close(
                    images(radiograph(mesh, beam))[0],
                    reference.integrate_box(
                        lambda x, y, z: 1 + x + 2 * y + 3 * z, reference.rays(beam)),
                    1e-5, (path, beam))

    def test_source_on_a_vertex_and_nearly_aligned_views(self):
        points, cells = cube_of_tetrahedra(6)
        mesh = make_mesh(points, cells, {"f": np.ones(len(points))})
        for tilt, projection, distance in itertools.product(
                (0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3), reference.PROJECTIONS, (1 / 3, 2)):
            beam = reference.beam(
                Projection=projection, Isocenter=[0.5] * 3, Direction=[tilt, 2 * tilt, 1],
                ViewUp=[0, 1, 0], SourceToIsocenter=distance, SourceToDetector=distance,
                DetectorSize=[71 / 72] * 2, Resolution=[71, 71])
            entry, exit_ = reference.cross_box(reference.rays(beam))
            self.assert_close(images(radiograph(mesh, beam))[0], exit_ - entry,
                              1e-4 if BACKEND == "CPU" else 1e-3, beam)


if __name__ == "__main__":
    unittest.main()
