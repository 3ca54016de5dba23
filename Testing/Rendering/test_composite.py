"""Composite, against finely sampled rays."""

import unittest

import numpy as np

import reference
import scenes
from compositing import RAINBOW, RAMP, MappedCase, composite, interpolate, mapped, peaks
from fields import (CELLS, each_geometry, hexahedra, linear, polynomial, quadratic, quintic,
                    tetrahedra, trilinear)
from support import (CPU_PATHS, add_arrays, cube_of_tetrahedra, jitter, last_frame, lattice_points,
                     make_blocks, make_mesh, sample_image, vector_path)
from viewing import screenshot

SHARP = (peaks(0.2, 0.51, 0.8), 0.02)


class Composite(MappedCase):
    def count_triangles(self):
        self.display.ExactBackend = "OpenGL"
        screenshot(self.view)
        return last_frame(self.display)["triangles"]

    def test_sharp_maps_on_polynomials(self):
        for function, degree in ((linear, 1), (quadratic, 2), (quintic, 5)):
            self.assert_maps(polynomial(function, degree), function, RAINBOW, SHARP, (RAMP, 0.3),
                             (RAMP, 0.01), array=CELLS)
        self.assert_maps(polynomial(quintic, 8, 1), quintic, RAINBOW, SHARP, array=CELLS)

    def test_hexahedra_and_images(self):
        for data, function in ((hexahedra(trilinear, 2), trilinear),
                               (hexahedra(linear, 4, 0.2), linear),
                               (sample_image(trilinear, 2), trilinear),
                               (sample_image(trilinear, 37), trilinear)):
            self.assert_maps(data, function, RAINBOW, SHARP, (RAMP, 0.2))

    def test_a_parallel_view_along_an_axis_and_the_camera_inside(self):
        for camera in ({"CameraParallelProjection": 1, "position": [0.5, 0.5, 4]},
                       {"position": [0.6, 0.45, 0.8], "CameraViewAngle": 100}):
            for data, function, array in each_geometry():
                self.assert_maps(data, function, RAINBOW, SHARP, camera=camera, array=array)

    def test_fine_meshes_that_become_opaque(self):
        colours = [[0, 0.2, 0.3, 0.9], [0.5, 0.9, 0.9, 0.9], [1, 0.7, 0, 0.1]]
        for data, function in ((hexahedra(trilinear, 20), trilinear),
                               (tetrahedra(linear, 14), linear)):
            self.assert_maps(data, function, colours, (RAMP, 1), (RAMP, 0.01),
                             camera={"CameraViewAngle": 15})
            opaque = self.count_triangles()
            self.set_opacities(RAMP, 1)
            self.assertLess(opaque, 0.6 * self.count_triangles())

    def test_every_vector_path(self):
        for path in CPU_PATHS:
            with vector_path(path):
                for data, function, array in each_geometry():
                    self.assert_maps(data, function, RAINBOW, SHARP, array=array, backends=["CPU"])

    def test_a_very_narrow_peak_has_its_closed_form(self):
        width, slopes = 2e-5, np.array([0.5, 0.3, 0.2])

        def trace(bundle):
            entry, exit_ = (bundle.at(t) @ slopes - 0.4 for t in reference.cross_box(bundle))
            opacity = -np.expm1(-0.5 / np.abs(bundle.directions @ slopes)) * (entry * exit_ < 0)
            return opacity[..., None] * interpolate(RAINBOW)(0.4)
        for data in (sample_image(linear, 12), hexahedra(linear, 3, 0.2), tetrahedra(linear, 6)):
            self.show(data, RAINBOW, peaks(0.4, width=width), 2 * width)
            self.assert_rays(trace)
        sieved = self.count_triangles()
        self.set_opacities(RAMP, 1)
        self.assertLess(sieved, 0.4 * self.count_triangles())

    def test_a_map_of_many_nodes(self):
        colours = np.column_stack([np.linspace(0, 1, 60), np.random.default_rng(0).random((60, 3))])
        self.assert_maps(polynomial(quadratic, 2), quadratic, colours, (RAMP, 0.1), array=CELLS)

    def test_overlapping_cells_add(self):
        points, cells = cube_of_tetrahedra(2)
        blocks = [make_mesh(jitter(points, 0.1, seed), cells, cell_data={"f": np.full(48, value)})
                  for seed, value in ((1, 0.3), (2, 1.0))]
        self.show(make_blocks(*blocks), RAINBOW, RAMP, 0.5, CELLS)
        colour = np.array([0.3, 1]) @ interpolate(RAINBOW)([0.3, 1]) / 1.3
        self.assert_matter(lambda at, _: (np.full(at.shape[:-1], 1.3 / 0.5), colour + 0 * at))

    def test_a_cycle_of_cells(self):
        points, cells = scenes.cycle()
        values = np.array([0, 0.52, 1])
        self.show(make_mesh(points, cells, cell_data={"f": values}), RAINBOW, [[0, 1], [1, 1]],
                  0.02,
                  CELLS, {"position": [0.5, 0.6, 3.5]})
        self.assert_rays(lambda bundle: np.stack([
            reference.follow_light(points, cells, np.full((3, 1), 50), 50 * band[:, None], bundle,
                                   0, True) for band in interpolate(RAINBOW)(values).T], axis=-1))

    def test_a_separate_opacity_array(self):
        def other(x, y, z):
            return 1 - linear(z, x, y)
        image = add_arrays(sample_image(linear, 6), {"g": other(*lattice_points(5).T)})
        vector = tetrahedra(linear, g=lambda *at: np.outer(other(*at), [-0.6, 0.8]))
        for data, component, factor in ((image, 0, 1), (vector, 2, 1), (vector, 1, 0.8),
                                        (make_blocks(image), 0, 1)):
            self.show(data, RAINBOW, *SHARP, UseSeparateOpacityArray=1,
                      OpacityArrayName=["POINTS", "g"], OpacityComponent=component)
            self.assert_matter(mapped(linear, RAINBOW, *SHARP, lambda *at: factor * other(*at)))

    def test_a_clipping_plane(self):
        def trace(bundle):
            bundle.start, bundle.end = reference.clip(
                ((origin - bundle.origins) @ normal)[..., None],
                -(bundle.directions @ normal)[..., None], bundle.start, 100)
            return composite(bundle, mapped(function, RAINBOW, RAMP, 0.1), 500)
        origin = [0.5, 0.4, 0.6]
        for data, function, array in each_geometry():
            self.show(data, RAINBOW, RAMP, 0.1, array, ExactClip=1, ExactClipOrigin=origin)
            for normal, self.view.CameraParallelProjection in (([0.3, 0.5, 1], 0),
                                                               ([-1, 0.2, -0.4], 1)):
                self.display.ExactClipNormal = normal
                self.assert_rays(trace, normal)


if __name__ == "__main__":
    unittest.main()
