"""Exact Volume in a render view, against the float64 reference."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple

import reference
from support import (Case, bernstein_data, cube_of_tetrahedra, make_image, make_mesh, sample_image,
                     source)
from viewing import SIZE, assert_baseline, camera_rays, make_view, screenshot, show

POINTS, CELLS = cube_of_tetrahedra(2)
COEFFICIENTS = np.random.default_rng(0).uniform(0, 2, (len(CELLS), 20))


def cubic_cube(points=POINTS):
    return make_mesh(points, CELLS, cell_data=bernstein_data(COEFFICIENTS))


def opacity(bundle, points=POINTS, scale=1.5):
    integral = reference.integrate_tetrahedra(points, CELLS, COEFFICIENTS, bundle)[0]
    return 1 - np.exp(-scale * integral)[..., None]


def show_wall(view, height, **properties):
    wall = simple.Plane(Origin=[-9, -9, height], Point1=[9, -9, height], Point2=[-9, 9, height])
    simple.Show(wall, view, AmbientColor=[0, 0, 1], Ambient=1, Diffuse=0, **properties)


class XRay(Case):
    def assert_picture(self, picture, expected):
        self.assertGreater(expected.max() - expected.min(), 0.3)
        self.assertLess(np.abs(picture - 255 * expected).max(), 1.5)

    def test_perspective_parallel_and_inside(self):
        for camera in ({}, {"CameraParallelProjection": 1},
                       {"position": [0.6, 0.45, 0.8], "CameraViewAngle": 100}):
            view = make_view(**camera)
            show(cubic_cube(), view, ExactAttenuationScale=1.5, ExactXRayColor=[1, 0.5, 0])
            self.assert_picture(screenshot(view), opacity(camera_rays(view)) * [1, 0.5, 0])

    def test_the_actors_transform(self):
        view = make_view()
        display = show(cubic_cube(), view, ExactAttenuationScale=1.5, Scale=[1.5, 0.5, -1],
                       Orientation=[0, 0, 90])
        # ParaView 5.13 renamed it.
        shift = "Translation" if "Translation" in display.ListProperties() else "Position"
        setattr(display, shift, [0.7, -0.2, 1])
        x, y, z = (POINTS * [1.5, 0.5, -1]).T
        self.assert_picture(screenshot(view), opacity(
            camera_rays(view), np.stack([-y, x, z], axis=1) + [0.7, -0.2, 1]))

    def test_opaque_geometry_ends_the_rays(self):
        values = np.random.default_rng(1).uniform(0, 2, (5, 5, 5))
        for parallel, image in ((0, False), (1, False), (0, True)):
            view = make_view(CameraParallelProjection=parallel)
            show(make_image(values, [0.25] * 3) if image else cubic_cube(), view,
                 ExactAttenuationScale=1.5)
            show_wall(view, 0.4)
            picture, bundle = screenshot(view), camera_rays(view)
            bundle.end = (0.4 - bundle.origins[..., 2]) / bundle.directions[..., 2]
            alpha = opacity(bundle) if not image else 1 - np.exp(
                -1.5 * reference.integrate_image(values, 0, np.eye(3) / 4, bundle))[..., None]
            self.assert_picture(picture, alpha + (1 - alpha) * [0, 0, 1])

    def test_translucent_geometry_does_not_repeat_the_volume(self):
        for peels_volumes in (0, 1):
            view = make_view(DepthPeeling=1, DepthPeelingForVolumes=peels_volumes)
            show(cubic_cube(), view, ExactAttenuationScale=1.5)
            show_wall(view, -0.1, Opacity=0.5)
            picture, alpha = screenshot(view), opacity(camera_rays(view))
            self.assert_picture(picture, alpha + (1 - alpha) * [0, 0, 0.5])

    def test_a_tiled_screenshot(self):
        view = make_view()
        show(cubic_cube(), view, ExactAttenuationScale=1.5)
        size = [2 * SIZE[0], 2 * SIZE[1]]
        picture = screenshot(view, ImageResolution=size)
        self.assert_picture(picture, opacity(camera_rays(view, size)))

    def test_a_picture_at_once_with_or_without_an_array(self):
        hounsfield = sample_image(lambda x, y, z: np.where(x + y < 1, 40.0, -1000), 9)
        for data, scale in ((cubic_cube(), 1), (make_mesh(POINTS, CELLS), 1), (hounsfield, 1),
                            (cubic_cube(POINTS * 1e-6), 1e-6), (cubic_cube(POINTS * 1e6), 1e6),
                            (make_mesh(POINTS, CELLS, {"f": np.full(27, -3e-9)}), 1)):
            for coloured in (False, True):
                view = make_view(np.array([2.4, 1.7, 3]) * scale, CameraFocalPoint=[scale / 2] * 3)
                display = simple.Show(source(data), view)
                has_array = data.GetCellData().HasArray("f") or data.GetPointData().HasArray("f")
                display.ColorArrayName = ["POINTS", "f" if coloured and has_array else ""]
                display.Representation = "Exact Volume"
                display.ExactMode = "X-Ray"
                picture = screenshot(view)
                self.assertTrue(200 < picture.max() < 255, (scale, picture.max()))
                self.assertGreater((picture > 40).mean(), 0.08)

    def test_the_colour_array_and_its_component_are_drawn(self):
        vectors = np.tile([3.0, 0.5, 4], (27, 1))
        view = make_view()
        display = show(make_mesh(POINTS, CELLS, {"a": np.full(27, 2.0), "v": vectors}), view,
                       ExactAttenuationScale=0.7)
        for choice, value in ((("a",), 2), (("v", "Y"), 0.5), (("v", "Magnitude"), 25.25 ** 0.5)):
            simple.ColorBy(display, ("POINTS",) + choice)
            picture, (entry, exit_) = screenshot(view), reference.cross_box(camera_rays(view))
            self.assert_picture(picture, 1 - np.exp(-0.7 * value * (exit_ - entry))[..., None])

    def test_bad_input_is_reported_once(self):
        view = make_view()
        show(simple.Sphere(), view)
        for _ in range(3):
            simple.Render(view)
        self.assertEqual(self.messages().count("no 3D cells"), 1)

    def test_a_field_of_zeros_is_not_an_empty_view_in_silence(self):
        view = make_view()
        show(make_image(np.zeros((2, 2, 2))), view)
        self.assertFalse(screenshot(view).any())
        self.assertEqual(self.messages().count("'f' is nowhere above zero"), 1)

    def test_a_state_file(self):
        wavelet = simple.Wavelet()
        fit = simple.FitBernstein(Input=simple.BCCGrid(Input=wavelet, CellSize=5), Volume=wavelet)
        view = make_view([50, 30, 40])
        show(fit, view, ExactAttenuationScale=3e-4, ExactXRayColor=[0.2, 1, 0.4])
        before = screenshot(view)
        with tempfile.TemporaryDirectory() as folder:
            for proxy in simple.GetSources().values():
                if proxy.GetXMLName() == "PVTrivialProducer":
                    simple.Delete(proxy)
            simple.SaveState(os.path.join(folder, "state.pvsm"))
            simple.Delete(view)
            simple.LoadState(os.path.join(folder, "state.pvsm"))
        self.assertGreater(before.max(), 100)
        np.testing.assert_array_equal(screenshot(simple.GetRenderViews()[0]), before)

    def test_baseline(self):
        view = make_view(size=[320, 240])
        show(cubic_cube(), view)
        simple.Show(simple.Sphere(Center=[0.7, 0.8, 0.9], Radius=0.3, ThetaResolution=32,
                                  PhiResolution=32), view, DiffuseColor=[1, 0.3, 0.1])
        assert_baseline(self, view, "CubicCubeAndSphere")


if __name__ == "__main__":
    unittest.main()
