"""Isosurfaces, against the roots of each ray's polynomial in float64."""

import unittest

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonCore import vtkFloatArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_WEDGE

import reference
from compositing import BACKENDS, RAINBOW, RAMP, MappedCase, interpolate
from fields import (CELLS, POINTS, each_geometry, hexahedra, linear, polynomial, quadratic,
                    tetrahedra)
from lighting import MATERIAL, light, normals
from support import (CPU_PATHS, cube_of_hexahedra, jitter, last_frame, make_image, make_mesh,
                     sample_image, vector_path)
from viewing import camera_rays, screenshot

SIZE = [120, 90]
WHITE = [[0, 1, 1, 1], [1, 1, 1, 1]]
UNLIT = {"Ambient": 1, "Diffuse": 0}
RADIUS = 0.4


def sphere(x, y, z):
    return (x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2


def torus(x, y, z):
    return (sphere(x, y, z) + 0.3 ** 2 - 0.12 ** 2) ** 2 - 0.36 * ((x - 0.5) ** 2 + (z - 0.5) ** 2)


def octic(x, y, z):
    return 0.5 + np.polynomial.Chebyshev.basis(8)(0.9 * x + 0.6 * y + 0.4 * z - 0.95) / 2


def find_roots(bundle, function, value, degree, margin=0):
    """Distances along the rays, inside the unit cube; infinite where a root is not."""
    entry, exit_ = reference.cross_box(bundle, -margin, 1 + margin)
    nodes = np.cos(np.pi * (np.arange(degree + 1) + 0.5) / (degree + 1))
    middle = ((entry + exit_) / 2 * (exit_ > entry))[..., None]
    points = bundle.origins[..., None, :] + (middle + nodes)[..., None] * bundle.directions[...,
                                                                                            None, :]
    powers = (function(*np.moveaxis(points, -1, 0)) - value) @ np.linalg.inv(np.vander(nodes)).T
    companion = np.tile(np.eye(degree, k=-1), bundle.shape + (1, 1))
    companion[..., 0, :] = -powers[..., 1:] / np.where(powers[..., :1] == 0, 1e-20, powers[..., :1])
    roots = np.linalg.eigvals(companion)
    t = middle + roots.real
    return np.where((roots.imag == 0) & (t > entry[..., None]) & (t < exit_[..., None]), t, np.inf)


class Surfaces(MappedCase):
    def show_surfaces(self, data, values, array=CELLS, colours=RAINBOW, **properties):
        self.view.ViewSize = SIZE
        self.show(data, colours, RAMP, 1, array, ExactMode="Isosurface", ExactIsovalues=values,
                  **{"ExactBackend": "CPU", **properties})
        simple.Render(self.view)  # for the near plane
        return self.display

    def pictures(self):
        for self.display.ExactBackend in BACKENDS:
            yield screenshot(self.view)
        for path in CPU_PATHS[:2]:
            with vector_path(path):
                yield screenshot(self.view)

    def trace(self, function, degree, shift, margin=0):
        bundle, values = camera_rays(self.view, SIZE), list(self.display.ExactIsovalues)
        t = np.concatenate([find_roots(bundle, function, value + shift, degree, margin)
                            for value in values], axis=-1)
        order = np.argsort(t, axis=-1)
        t, colours = np.take_along_axis(t, order,
                                        -1), interpolate(RAINBOW)(np.repeat(values, degree))
        met, directions = np.isfinite(t), bundle.directions[..., None, :]
        points = bundle.origins[..., None, :] + np.where(met, t, 1)[..., None] * directions
        factor, gleam = light(self.view, normals(function, points), directions, solid=True)
        weights = met * self.display.Opacity * (1 - self.display.Opacity) ** np.arange(t.shape[-1])
        return 255 * (weights[..., None] * np.minimum(colours[order] * factor + gleam, 1)).sum(
            axis=-2)

    def assert_surfaces(self, function, degree, doubt=2e-6):
        """Left out are the few pixels that `doubt` about the value, or 1e-4 about the rim of the
        data, would change."""
        pictures = list(self.pictures())
        low, *others = (self.trace(function, degree, shift, margin)
                        for shift in (-doubt, doubt) for margin in (0, 1e-4))
        sure = np.abs(others - low).max(axis=(0, -1)) < 1
        self.assertGreater(sure.mean(), 0.99)
        self.assertGreater(low.any(axis=-1).mean(), 0.05)
        for number, picture in enumerate(pictures):
            self.assertLessEqual(np.abs(picture - low)[sure].max(), 3, (function.__name__, number))

    def test_a_sphere_and_a_torus_to_the_pixel(self):
        for function, degree, value, rim in ((sphere, 2, RADIUS ** 2, RADIUS), (torus, 4, 0, 0.42)):
            data = polynomial(function, degree, 1)
            # The last camera looks along the silhouette, a hundred times as closely.
            for camera in ({}, {"CameraParallelProjection": 1},
                           {"CameraParallelProjection": 1, "CameraParallelScale": 0.009,
                            "position": [0.5 + rim, 1.5, 3],
                            "CameraFocalPoint": [0.5 + rim, 0.5, 0.5]}):
                for opacity in (1, 0.4):
                    self.show_surfaces(data, [value], camera=camera, Opacity=opacity, **MATERIAL)
                    self.assert_surfaces(function, degree, 1e-6)

    def test_several_values_in_every_geometry(self):
        for (data, function, array), degree in [
                *zip(each_geometry(), (5, 3, 3)), ((tetrahedra(linear), linear, POINTS), 1),
                ((polynomial(octic, 8), octic, CELLS), 8)]:
            self.show_surfaces(data, [0.62, 0.3, 0.45], array, **MATERIAL)
            for self.display.Opacity in (1, 0.3):
                self.assert_surfaces(function, degree, 1e-5)

    def test_it_is_lit_like_a_surface(self):
        self.show_surfaces(polynomial(sphere, 2, 1), [RADIUS ** 2], colours=WHITE, Diffuse=0.8)
        exact, self.display.Visibility = screenshot(self.view), 0
        simple.Show(simple.Sphere(Center=[0.5] * 3, Radius=RADIUS, ThetaResolution=300,
                                  PhiResolution=300), self.view, Diffuse=0.8)
        self.assertLess((np.abs(screenshot(self.view) - exact) > 3).mean(), 1e-3)

    def test_without_any_light_it_has_its_plain_colour(self):
        self.show_surfaces(polynomial(sphere, 2, 1), [RADIUS ** 2], colours=WHITE)
        self.view.UseLight = 0
        np.testing.assert_array_equal(np.unique(screenshot(self.view)), [0, 255])

    def test_the_camera_inside_a_cell(self):
        self.show_surfaces(polynomial(quadratic, 2), [0.25], **MATERIAL,
                           camera={"position": [0.4, 0.6, 0.45], "CameraViewAngle": 90})
        self.assert_surfaces(quadratic, 2)

    def assert_layers(self, expected, sure=True):
        """How often each ray meets a surface that is white, unlit and half opaque."""
        for number, picture in enumerate(self.pictures()):
            wrong = np.abs(picture[..., 0] - 255 * (1 - 0.5 ** expected)) > 2
            self.assertEqual(np.count_nonzero(wrong & sure), 0, number)

    def test_a_double_root_is_met_once(self):
        def shell(*at):
            return (sphere(*at) - RADIUS ** 2) ** 2
        self.show_surfaces(polynomial(shell, 4), [0], colours=WHITE, Opacity=0.5, **UNLIT)
        counts = [np.isfinite(find_roots(camera_rays(self.view, SIZE), sphere, radius ** 2,
                                         2)).sum(-1)
                  for radius in (RADIUS - 0.004, RADIUS + 0.002)]
        self.assert_layers(counts[0], counts[0] == counts[1])

    def test_a_surface_in_the_faces_of_cells_is_met_once(self):
        def height(x, y, z):
            return z + 0 * x
        for data, array in ((sample_image(height, 9), POINTS), (hexahedra(height, 4), POINTS),
                            (polynomial(height, 3, 1), CELLS)):
            self.show_surfaces(data, [0, 0.5, 1], array, WHITE, Opacity=0.5, **UNLIT)
            bundle = camera_rays(self.view, SIZE)
            t = (np.array([0, 0.5, 1]) - bundle.origins[..., 2:]) / bundle.directions[..., 2:]
            points = bundle.origins[..., None, :2] + t[..., None] * bundle.directions[..., None, :2]
            reach = np.abs(points - 0.5).max(axis=-1)
            self.assert_layers((reach < 0.5).sum(axis=-1),
                               (np.abs(reach - 0.5) > 1e-4).all(axis=-1))

    def assert_ball(self, data, value, *radii):
        """The surface is closed, and lies between the radii."""
        self.show_surfaces(data, [value], POINTS, WHITE, Opacity=0.5, **UNLIT)
        self.view.ViewSize = [400, 300]
        bundle = camera_rays(self.view, [400, 300])
        inner, outer = (np.isfinite(find_roots(bundle, sphere, radius ** 2, 2)).sum(axis=-1)
                        for radius in radii)
        self.assert_layers(inner, inner == outer)

    def test_approximated_cells_leave_no_crack(self):
        def ball(*at):
            return np.sqrt(sphere(*at) + 0.01)
        points, cells = cube_of_hexahedra(9)
        points = jitter(points, 0.2 / 9)
        wedges = cells[:, [0, 2, 1, 4, 6, 5, 0, 3, 2, 4, 7, 6]].reshape(-1, 6)
        for ids, cell_type in ((cells, VTK_HEXAHEDRON), (wedges, VTK_WEDGE)):
            self.assert_ball(make_mesh(points, ids, {"f": ball(*points.T)}, cell_type=cell_type),
                             0.42, 0.37, 0.43)

    def test_curved_cells_leave_no_crack(self):
        cells = simple.UnstructuredCellTypes(CellType="Quadratic Hex", BlocksDimensions=[3] * 3)
        bent = simple.Calculator(Input=cells, CoordinateResults=1, Function=(
            "coords / 3 + 0.04 * (sin(2 * coordsY) * iHat + sin(2 * coordsZ) * jHat"
            " + sin(2 * coordsX) * kHat)"))
        ball = simple.Calculator(Input=bent, ResultArrayName="f",
                                 Function="mag(coords - 0.5 * (iHat + jHat + kHat))")
        self.assert_ball(ball, 0.4, 0.37, 0.42)

    def test_a_plateau_shows_its_rim(self):
        values = np.zeros((7, 7, 7))
        values[2:5, 2:5, 2:5] = 1
        self.show_surfaces(make_image(values, [1 / 6] * 3), [1], POINTS, WHITE, **UNLIT)
        bundle = camera_rays(self.view, SIZE)
        inner, outer = (np.subtract(*reference.cross_box(bundle, 1 / 3 + m, 2 / 3 - m)) < 0
                        for m in (1e-3, -1e-3))
        for picture in self.pictures():
            np.testing.assert_array_equal(picture[inner == outer, 0], 255 * inner[inner == outer])

    def test_depth_and_other_geometry(self):
        self.show_surfaces(polynomial(sphere, 2, 1), [RADIUS ** 2], colours=WHITE, **UNLIT)
        wall = simple.Show(simple.Plane(Origin=[-9, -9, 0.7], Point1=[9, -9, 0.7],
                                        Point2=[-9, 9, 0.7]),
                           self.view, Diffuse=0)
        for wall.Opacity in (1, 0.6):
            for picture in self.pictures():
                bundle = camera_rays(self.view, SIZE)
                t = find_roots(bundle, sphere, RADIUS ** 2, 2).min(axis=-1)
                in_front = t < (0.7 - bundle.origins[..., 2]) / bundle.directions[..., 2]
                expected = 255 * np.where(in_front, 1, np.isfinite(t) * (1 - wall.Opacity))
                self.assertLess(np.count_nonzero(np.abs(picture[..., 0] - expected) > 2), 2)

        wall.Visibility = 0
        for self.display.ExactBackend in BACKENDS:
            simple.Render(self.view)
            buffer = vtkFloatArray()
            self.view.GetRenderWindow().GetZbufferData(0, 0, SIZE[0] - 1, SIZE[1] - 1, buffer)
            near, far = self.view.GetActiveCamera().GetClippingRange()
            axis = reference.unit(np.subtract(self.view.CameraFocalPoint, self.view.CameraPosition))
            expected = np.minimum(
                (1 - near / (t * (bundle.directions @ axis))) * far / (far - near), 1)
            self.assertLess(np.abs(vtk_to_numpy(buffer).reshape(t.shape) - expected).max(), 1e-4)

    def test_a_clipping_plane_opens_the_surface(self):
        self.show_surfaces(polynomial(sphere, 2, 1), [RADIUS ** 2], colours=WHITE, Opacity=0.5,
                           ExactClip=1, ExactClipOrigin=[0, 0, 0.6], **UNLIT)
        bundle = camera_rays(self.view, SIZE)
        t = find_roots(bundle, sphere, RADIUS ** 2, 2)
        z = bundle.origins[..., 2:] + t * bundle.directions[..., 2:]
        self.assert_layers((np.isfinite(t) & (z < 0.6)).sum(axis=-1),
                           (np.abs(z - 0.6) > 1e-4).all(-1))

    def test_dragging_prepares_nothing_and_cells_are_culled(self):
        display = self.show_surfaces(tetrahedra(linear, 8), [], POINTS, ExactBackend="OpenGL")
        middle = screenshot(self.view)
        for display.ExactIsovalues in ([0.2], [], [0.5]):
            self.assertEqual((screenshot(self.view) == middle).all(),
                             0.2 not in display.ExactIsovalues)
        display.ExactIsovalues = [0.1]
        simple.Render(self.view)
        frame = last_frame(display)
        self.assertEqual((frame["prepared"], frame["uploaded_bytes"]), (False, 0))
        self.assertTrue(0 < sum(frame["cases"].values()) < 6 * 8 ** 3 / 10)

    def test_an_empty_picture_is_explained_once(self):
        voxels = make_image(np.arange(8.0).reshape(2, 2, 2), [0.5] * 3, at_cells=True)
        for data, array, values, words in (
                (voxels, CELLS, [3.5], "Apply Cell Data to Point Data"),
                (tetrahedra(linear), POINTS, [7], "reaches no isovalue. It runs from 0 to 1"),
                (tetrahedra(linear), POINTS, [0.5, float("nan")], "must be finite"),
                (tetrahedra(linear), POINTS, list(range(129)), "the limit of 128")):
            self.show_surfaces(data, values, array)
            self.assertFalse(screenshot(self.view).any() or screenshot(self.view).any())
            self.assertEqual(self.messages().count(words), 1, words)


if __name__ == "__main__":
    unittest.main()
