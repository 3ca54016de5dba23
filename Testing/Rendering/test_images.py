"""Radiographs of images, against the float64 reference."""

import itertools
import unittest

import numpy as np

import reference
from support import VECTOR_PATHS, Case, images, make_image, radiograph, vector_path

RANDOM = np.random.default_rng(3)
SPACING = (0.11, 0.17, 0.08)


class Images(Case):
    def test_points_and_cells_in_every_projection(self):
        values = RANDOM.uniform(-1, 2, (12, 7, 10))
        for at_cells, projection, distance, path in itertools.product(
                (False, True), reference.PROJECTIONS, (3, 0.1), VECTOR_PATHS):
            beam = reference.beam(Projection=projection, SourceToIsocenter=distance,
                                  SourceToDetector=1.5 * distance, Resolution=[70, 37])
            with vector_path(path):
                self.assert_close(
                    images(radiograph(make_image(values, SPACING, at_cells=at_cells), beam))[0],
                    reference.integrate_image(
                        values, 0, np.diag(SPACING), reference.rays(beam), at_cells),
                    context=(at_cells, path, beam))

    def test_extent_direction_matrix_and_negative_spacing(self):
        values = RANDOM.random((9, 8, 7))
        turn = np.linalg.qr(RANDOM.normal(size=(3, 3)))[0]
        for scale, shift in ((1, 0), (1e-6, 0), (1e6, 0), (1, 1e5)):
            spacing = np.array([0.1, -0.13, 0.09]) * scale
            steps = (turn * spacing).T
            first = 0.5 * scale + shift - [3, 3.5, 4] @ steps
            image = make_image(values, spacing, first - [2, -3, 5] @ steps)
            image.SetExtent(2, 8, -3, 4, 5, 13)
            image.SetDirectionMatrix(turn.ravel())
            beam = reference.moved_beam(reference.BEAM, scale, shift)
            self.assert_close(images(radiograph(image, beam))[0],
                              reference.integrate_image(values, first, steps, reference.rays(beam)))

    def test_rays_in_voxel_faces(self):
        z, y, x = np.mgrid[0:9, 0:9, 0:9] / 8
        image = make_image(1 + x * y * z + y, [1 / 8] * 3)
        for direction, projection in itertools.product(
                ([0, 0, 1], [-1, 0, 0], [1, 0, 1]), reference.PROJECTIONS):
            beam = reference.beam(
                Projection=projection, Isocenter=[0.5] * 3, Direction=direction, ViewUp=[0, 1, 0],
                SourceToIsocenter=2, SourceToDetector=2, DetectorSize=[15 / 16] * 2,
                Resolution=[15, 15])
            self.assert_close(
                images(radiograph(image, beam))[0],
                reference.integrate_box(lambda x, y, z: 1 + x * y * z + y, reference.rays(beam)),
                1e-5)

    def test_a_long_walk_does_not_drift(self):
        values = RANDOM.random((3000, 3, 3))
        spacing = (0.5, 0.5, 1 / 3000)
        beam = reference.beam(Resolution=[12, 12], DetectorSize=[1, 1])
        self.assert_close(
            images(radiograph(make_image(values, spacing), beam))[0],
            reference.integrate_image(values, 0, np.diag(spacing), reference.rays(beam)))

    def test_hounsfield_units(self):
        values = RANDOM.integers(-1500, 2000, (8, 8, 8)).astype(np.int16)
        result = radiograph(make_image(values, SPACING), reference.BEAM, Units="Hounsfield",
                            WaterAttenuation=0.3, AttenuationScale=2)
        expected = reference.integrate_image(0.6 * np.maximum(1 + values / 1000, 0), 0,
                                             np.diag(SPACING), reference.rays(reference.BEAM))
        self.assert_close(images(result)[0], expected)
        self.assert_close(images(result, "Transmission")[0], np.exp(-expected), 1e-5)

    def test_nan_is_empty_space(self):
        values = np.where(RANDOM.random((8, 8, 8)) < 0.05, np.nan, RANDOM.random((8, 8, 8)))
        bundle = reference.rays(reference.BEAM)
        for at_cells in (False, True):
            result = radiograph(make_image(values, SPACING, at_cells=at_cells), reference.BEAM)
            for name, field in (("LineIntegral", values), ("PathLength", 0 * values + 1)):
                self.assert_close(images(result, name)[0], reference.integrate_image(
                    field, 0, np.diag(SPACING), bundle, at_cells))


if __name__ == "__main__":
    unittest.main()
