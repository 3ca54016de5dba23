"""Shading and Maximum, against finely sampled rays."""

import unittest

import numpy as np

from compositing import RAINBOW, RAMP, MappedCase, interpolate, mapped, peaks, sample_cube
from fields import (CELLS, POINTS, each_geometry, linear, polynomial, quadratic, tetrahedra,
                    trilinear)
from lighting import MATERIAL, light, normals
from support import make_image, sample_image

SHELLS = (peaks(0.3, 0.6, width=0.02), 0.02)
SAMPLES = 600


class Shading(MappedCase):
    def assert_shaded(self, function, look, lit):
        def matter(points, directions):
            extinction, colour = mapped(function, RAINBOW, *look)(points, directions)
            factor, gleam = lit(points, directions)
            return extinction, np.minimum(colour * factor + gleam, 1)
        self.set_opacities(*look)
        self.assert_matter(matter, (function.__name__, look), SAMPLES)

    def test_phong(self):
        for data, function, array in [*each_geometry(),
                                      (polynomial(quadratic, 2), quadratic, CELLS),
                                      (tetrahedra(linear), linear, POINTS)]:
            self.show(data, RAINBOW, *SHELLS, array, ExactShading="Phong", **MATERIAL)
            for look in (SHELLS, (RAMP, 0.3)):
                self.assert_shaded(function, look, lambda points, directions: light(
                    self.view, normals(function, points), directions))

    def test_gouraud_is_lit_at_the_faces_of_a_cell(self):
        def lit(points, directions):
            faces = 1.5 * points[:, [0, -1]] - 0.5 * points[:, [1, -2]]
            shares = (np.arange(SAMPLES)[:, None] + 0.5) / SAMPLES
            return [ends[:, :1] + shares * (ends[:, 1:] - ends[:, :1])
                    for ends in light(self.view, normals(trilinear, faces), directions)]
        self.show(sample_image(trilinear, 2), RAINBOW, *SHELLS, ExactShading="Gouraud", **MATERIAL)
        self.assert_shaded(trilinear, SHELLS, lit)

    def test_what_is_flat_keeps_its_colour(self):
        def constant(x, y, z):
            return 0.7 + 0 * x
        for data in (make_image(np.full((2, 2, 2), 0.7), [0.5] * 3, at_cells=True),
                     polynomial(constant, 5)):
            self.assert_maps(data, constant, RAINBOW, (RAMP, 0.3), array=CELLS,
                             ExactShading="Phong")


class Maximum(MappedCase):
    def test_the_largest_value_may_lie_inside_a_cell(self):
        def dome(x, y, z):
            return 1 - quadratic(x, y, z)

        def trace(bundle):
            largest = np.zeros(bundle.shape)
            for place, points, lengths, directions in sample_cube(bundle, 1000):
                half = lengths[..., None] * directions / 2
                points = np.concatenate([points - half, points[:, -1:] + half], axis=1)
                largest[place] = function(*np.moveaxis(points, -1, 0)).max(axis=1)
            return interpolate(RAINBOW)(largest) * interpolate(opacities)(largest)
        for data, function, array in [*each_geometry(), (polynomial(dome, 2, 1), dome, CELLS)]:
            self.show(data, RAINBOW, RAMP, 1, array, ExactMode="Maximum")
            # A transparent maximum hides what is lower.
            for opacities in (RAMP, [[0, 0], [0.4, 1], [0.6, 0]]):
                self.set_opacities(opacities, 1)
                self.assert_rays(trace, function.__name__)


if __name__ == "__main__":
    unittest.main()
