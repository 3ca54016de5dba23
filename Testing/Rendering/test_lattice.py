"""BCC lattices: the reconstructions, the traversal, and the filters that make and take them."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple

import reference
from compositing import RAINBOW, RAMP, MappedCase, interpolate, mapped, peaks
from fields import linear, quadratic, tetrahedra
from lattices import SCHEMES, reconstruct, sample_lattice
from lighting import MATERIAL, light
from support import (VECTOR_PATHS, Case, add_arrays, cell_array, geometry, images, last_frame,
                     make_blocks, make_image, output, point_array, radiograph, sample_image, source,
                     vector_path)
from viewing import screenshot

OCTANTS = [(0.5 + 1.9 * x, 0.5 + 1.3 * y, 0.5 + 2.3 * z)
           for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]


def rough(x, y, z):
    """From 0 to 1. Within 0.2 of the cube's faces it is linear, as the lattice is continued."""
    inside = np.maximum(np.maximum(abs(x - 0.5), abs(y - 0.5)), abs(z - 0.5)) < 0.3
    return 0.3 + 0.4 * linear(x, y, z) + 0.3 * inside * np.sin(91 * x + 57 * y * y + 73 * z * x)


def rough_lattice():
    return sample_lattice(rough, 9)


def rough_field(scheme, view):
    def samples(places):
        return rough(*np.moveaxis(places / 18, -1, 0))
    return lambda points, rays: reconstruct(scheme, samples, 18 * points, rays, np.array(view))


class Radiographs(Case):
    def test_every_scheme_reproduces_linear_data(self):
        for cubes in (1, (3, 5, 4)):
            lattice = source(sample_lattice(linear, cubes))
            for scheme in SCHEMES:
                for projection in ("Cone", "Parallel", "Pushbroom"):
                    self.assert_shows_box(lattice, linear, Reconstruction=scheme,
                                          beam={**reference.BEAM, "Projection": projection})

    def test_each_scheme_against_its_definition(self):
        lattice = source(rough_lattice())
        for scheme, direction in zip(SCHEMES * 3,
                                     [(1, -0.4, 0.3), (0.3, 1, -0.2), (-0.4, 0.5, -1)] * 5):
            beam = {**reference.BEAM, "Direction": direction, "Isocenter": [0.5] * 3,
                    "Projection": "Cone",
                    "SourceToIsocenter": 4, "SourceToDetector": 4, "DetectorSize": [0.6, 0.6],
                    "ViewUp": [1, 1, 1], "Resolution": [2, 2] if scheme == "Box Spline" else [5, 4]}
            bundle, count = reference.rays(beam), 150 if scheme == "Box Spline" else 4000
            entry, exit_ = reference.cross_box(bundle)
            t = entry[..., None] + (exit_ - entry)[..., None] * (np.arange(count) + 0.5) / count
            rays = bundle.directions[..., None, :]
            values = rough_field(scheme, direction)(
                bundle.origins[..., None, :] + t[..., None] * rays, rays)
            for path in VECTOR_PATHS:
                with vector_path(path):
                    self.assert_close(images(radiograph(lattice, beam, Reconstruction=scheme))[0],
                                      values.mean(axis=-1) * (exit_ - entry),
                                      context=(scheme, path))

    def test_bands_emission_and_blanking_equal_the_mesh_on_both_back_ends(self):
        def bands(*at):
            return rough(*at)[..., None] * np.arange(1, 6)
        lattice = sample_lattice(bands, 5)
        glow = sample_lattice(quadratic, 5)
        add_arrays(lattice, {"e": point_array(glow, "f")}, {"e_bcc": cell_array(glow, "f_bcc")})
        lattice.SetDirectionMatrix(0, 1, 0, 1, 0, 0, 0, 0, 1)
        mesh = output(simple.BCCGrid(Input=source(lattice), Scalars="e"))
        at = geometry(mesh)[0].T[[1, 0, 2]]
        add_arrays(mesh, {"f": bands(*at)})
        expected = radiograph(mesh, reference.BEAM, Emission=["POINTS", "e"])
        for backend in ("CPU", "OpenGL"):
            result = radiograph(lattice, reference.BEAM, Emission=["POINTS", "e"], Backend=backend)
            for name in ("LineIntegral", "Intensity", "PathLength"):
                self.assert_close(images(result, name), images(expected, name), context=backend)

        half = sample_lattice(linear, 4)
        add_arrays(half, cell_data={"vtkGhostType": np.repeat(np.uint8([0, 32]), 32)})
        entry, exit_ = reference.cross_box(reference.rays(reference.BEAM), 0, [1, 1, 0.5])
        for data, backend in ((half, "CPU"), (half, "OpenGL"),
                              (simple.BCCGrid(Input=source(half)), "CPU")):
            self.assert_close(images(radiograph(data, reference.BEAM, Backend=backend),
                                     "PathLength")[0],
                              exit_ - entry)

    def test_refusals(self):
        lattice = sample_lattice(linear, 2)
        self.assert_refused(radiograph(lattice, reference.BEAM, Backend="OpenGL",
                                       Reconstruction="Box Spline"), "only as Barycentric")
        self.assert_refused(radiograph(lattice, reference.BEAM, Emission=["CELLS", "f_bcc"]),
                            "cell array")
        add_arrays(lattice, cell_data={"f_bcc": np.zeros((8, 2))})
        self.assert_refused(radiograph(lattice, reference.BEAM), "8 tuples of 2 components")
        add_arrays(lattice, cell_data={"f_bcc": np.full(8, np.inf)})
        self.assert_refused(radiograph(lattice, reference.BEAM), "infinite")


class Pictures(MappedCase):
    def test_four_schemes_return_the_samples(self):
        """A ray through a lone sample has that as its maximum. The box spline smooths it."""
        for spike in ((0.5, 0.5, 0.5), (0.375, 0.375, 0.625)):
            place = np.reshape(spike, (3, 1, 1, 1))
            lattice = sample_lattice(lambda *at: 0.8 * np.isclose(at, place).all(axis=0), 4)
            display = self.show(lattice, [[0, 0, 0, 0], [1, 1, 1, 1]], [[0, 1], [1, 1]], 1,
                                ExactMode="Maximum", camera={"CameraFocalPoint": spike})
            self.view.ViewSize = [31, 31]
            for display.ExactReconstruction, share in zip(SCHEMES, (1, 1, 1, 1, 0.4)):
                self.assertAlmostEqual(screenshot(self.view)[15, 15, 0], 204 * share, delta=1)

    def test_composite_in_every_scheme(self):
        look = (peaks(0.45, 0.7, width=0.04), 0.1)
        display = self.show(rough_lattice(), RAINBOW, *look, camera={"position": (1.5, 1.2, 4)})
        for display.ExactReconstruction in SCHEMES[:4]:
            scheme = str(display.ExactReconstruction).strip("'")
            field = rough_field(scheme, np.subtract(0.5, (1.5, 1.2, 4)))

            def matter(points, rays):
                values = field(points, rays)
                return interpolate(look[0])(values)[..., 0] / look[1], interpolate(RAINBOW)(values)
            self.assert_matter(matter, scheme, 700,
                               ["CPU", "OpenGL"] if scheme == SCHEMES[0] else ["CPU"])

    def test_every_scheme_is_lit_by_its_gradient(self):
        """Each reproduces a linear field; the box spline adds but a constant to a quadratic one."""
        def shifted(*at):
            return quadratic(*at) + 1.4 * 3.3 / 6 / 20 ** 2
        cases = [(scheme, linear, linear) for scheme in SCHEMES] + [("Box Spline", quadratic,
                                                                     shifted)]
        for scheme, function, seen in cases:
            def matter(points, rays):
                step = np.eye(3) * 1e-4
                normal = reference.unit(np.stack([
                    function(*np.moveaxis(points + s, -1, 0)) - function(*np.moveaxis(points - s,
                                                                                      -1, 0))
                    for s in step], axis=-1))
                extinction, colour = mapped(seen, RAINBOW, peaks(0.2), 0.01)(points, rays)
                factor, gleam = light(self.view, normal, rays)
                return extinction, np.minimum(colour * factor + gleam, 1)
            self.show(sample_lattice(function, 20), RAINBOW, peaks(0.2), 0.01, ExactShading="Phong",
                      ExactReconstruction=scheme, **MATERIAL)
            self.assert_matter(matter, scheme, 700, ["CPU"])

    def test_isosurfaces_in_every_scheme(self):
        """A thin opaque shell of the composite is the isosurface, under a headlight."""
        self.view.UseLight = 0
        simple.AddLight(self.view).SMProxy.GetProperty("LightType").SetElement(0, 1)
        simple.GetLight(0, self.view).UpdateVTKObjects()
        for scheme, position in zip(SCHEMES, OCTANTS):
            display = self.show(sample_lattice(quadratic, 7), [[0, 1, 1, 1], [1, 1, 1, 1]],
                                [[0.2999, 1], [0.3, 0]], 1e-6, ExactReconstruction=scheme,
                                ExactShading="Phong", ExactIsovalues=[0.3],
                                camera={"position": position})
            shell, display.ExactMode = screenshot(self.view), "Isosurface"
            inner = np.s_[14:26, 20:32]
            self.assertGreater(shell[inner].min(), 50)
            self.assertLess((np.abs(screenshot(self.view) - shell)[inner] > 3).mean(), 0.02, scheme)

    def test_the_traversal_and_the_rays_equal_the_sorted_mesh_from_all_sides(self):
        lattice = source(sample_lattice(rough, (4, 5, 6)))
        mesh = simple.BCCGrid(Input=lattice)
        look = (RAINBOW, peaks(0.45, 0.6, width=0.05), 0.1)
        cameras = [{"position": position, "CameraParallelProjection": number % 2}
                   for number, position in enumerate(OCTANTS + OCTANTS[1:2])]
        cameras += [{"position": (0.5, 0.5, 3), "CameraParallelProjection": 1},
                    {"position": (0.25, 0.4, 0.5), "CameraViewAngle": 100}]
        settings = [{}, {"ExactShading": "Gouraud"}, {"ExactShading": "Phong"},
                    {"ExactMode": "Maximum"},
                    {"ExactMode": "Isosurface", "ExactIsovalues": [0.55], "Opacity": 0.5},
                    {"ExactMode": "X-Ray", "ExactAttenuationScale": 3}]
        for camera, properties in [(camera, {}) for camera in cameras] + list(zip(cameras,
                                                                                  settings)):
            self.show(mesh, *look, camera=camera, ExactBackend="OpenGL", **properties)
            expected = screenshot(self.view)
            self.assertGreater(expected.max(), 100)
            display = self.show(lattice, *look, camera=camera, **properties)
            for display.ExactBackend in ("CPU", "OpenGL"):
                wrong = np.abs(screenshot(self.view) - expected).max(axis=-1) > 3
                self.assertLessEqual(wrong.mean(), 0, (camera, properties, display.ExactBackend))
            self.assertEqual(last_frame(display)["uploaded_bytes"], 0)

    def test_only_what_shows_is_traversed(self):
        def spot(*at):
            return np.maximum(1 - 9 * quadratic(*at), 0)
        for data, total in ((sample_lattice(spot, 12), 12 ** 4), (sample_image(spot, 13), 12 ** 3)):
            for position in OCTANTS:
                display = self.show(data, RAINBOW, [[0.7, 0], [1, 1]], 0.1,
                                    camera={"position": position})
                expected, display.ExactBackend = screenshot(self.view), "OpenGL"
                self.assertGreater(expected.max(), 100)
                self.assertLessEqual(np.abs(screenshot(self.view) - expected).max(), 3)
                self.assertTrue(20 < sum(last_frame(display)["cases"].values()) < total / 10)

    def test_the_cpu_draws_what_opengl_cannot(self):
        for data, scheme, words in ((rough_lattice(), "Bilinear", "only as Barycentric"),
                                    (make_blocks(rough_lattice(), tetrahedra(linear)), SCHEMES[0],
                                     "by itself")):
            display = self.show(data, RAINBOW, RAMP, 0.3, ExactReconstruction=scheme)
            expected, display.ExactBackend = screenshot(self.view), "OpenGL"
            np.testing.assert_array_equal(screenshot(self.view), expected)
            self.assertEqual(self.messages().count(words), 1)


def sample_places(lattice):
    corners = np.array([lattice.GetPoint(i) for i in range(lattice.GetNumberOfPoints())])
    block = corners.reshape(lattice.GetDimensions()[::-1] + (3,))
    return corners, ((block[:-1, :-1, :-1] + block[1:, 1:, 1:]) / 2).reshape(-1, 3)


class Filters(Case):
    def resample(self, data, **properties):
        lattice = output(simple.BCCResample(Input=source(data), **properties))
        return lattice, np.concatenate(sample_places(lattice)), np.concatenate(
            [point_array(lattice, "f"), cell_array(lattice, "f_bcc")])

    def test_the_default_keeps_the_box_with_fewer_samples(self):
        def wave(x, y, z):
            return np.sin(50 * x + 30 * y - 40 * z)
        lattice, places, values = self.resample(sample_image(wave, 72))
        np.testing.assert_allclose(lattice.GetBounds(), [0, 1] * 3, atol=1e-12)
        self.assertAlmostEqual(len(values) / 72 ** 3, 0.707, delta=0.02)
        inner = (np.abs(places - 0.5) < 0.43).all(axis=1)
        # The filter's gain at these frequencies is off by up to 0.00077, 0.00093 and 0.00107,
        # which add up over the axes. Trilinear interpolation is out by 0.12.
        self.assertLess(np.abs(values - wave(*places.T))[inner].max(), 0.003)

    def test_linear_data_is_kept_up_to_the_borders(self):
        turned = make_image(np.zeros((5, 9, 7)), [0.3, 0.1, 0.2], [5, 0, 1])
        turned.SetDirectionMatrix(0, -1, 0, 0.6, 0, 0.8, -0.8, 0, 0.6)
        corners, centres = sample_places(turned)
        add_arrays(turned, {"f": linear(*corners.T)}, {"f": linear(*centres.T)})
        for data, association in ((turned, "POINTS"), (turned, "CELLS"),
                                  (tetrahedra(linear), "POINTS"),
                                  (sample_lattice(linear, 3), "POINTS")):
            for size in (0, 0.07, 0.45):
                lattice, places, values = self.resample(data, Scalars=[association, "f"],
                                                        CellSize=size)
                self.assert_close(values, linear(*places.T), 1e-6)
                if size:
                    np.testing.assert_allclose(lattice.GetSpacing(), size)

    def test_a_scan_keeps_its_range(self):
        scan = np.zeros((12, 12, 12), np.uint8)
        scan[3:9, 3:9, 3:9] = 200
        values = self.resample(make_image(scan))[2]
        self.assertEqual((values.min(), values.max()), (0, 200))

    def test_a_coarse_lattice_gets_no_alias(self):
        _, places, values = self.resample(sample_image(lambda x, y, z: np.sin(90 * x), 65),
                                          CellSize=0.1)
        self.assertLess(np.abs(values[np.abs(places[:, 0] - 0.5) < 0.3]).max(), 0.02)

    def test_cubes_outside_the_data_are_blanked(self):
        ball = simple.Clip(Input=source(sample_image(linear, 30)), ClipType="Sphere")
        ball.ClipType.Center, ball.ClipType.Radius = [0.5] * 3, 0.4
        beam = {**reference.BEAM, "Projection": "Parallel", "Isocenter": [0.5] * 3,
                "DetectorSize": [1, 1]}
        lengths = images(radiograph(simple.BCCResample(Input=ball), beam), "PathLength")
        self.assertAlmostEqual(lengths.mean(), 4 / 3 * np.pi * 0.4 ** 3, delta=0.01)

    def test_a_lattice_is_written_and_read_whole(self):
        lattice = simple.BCCResample(Input=simple.Tetrahedralize(Input=simple.Wavelet()),
                                     CellSize=3)
        with tempfile.TemporaryDirectory() as folder:
            simple.SaveData(os.path.join(folder, "lattice.vti"), lattice)
            read = output(simple.OpenDataFile(os.path.join(folder, "lattice.vti")))
        self.assertEqual(read.GetDimensions(), (7, 7, 7))
        np.testing.assert_array_equal(cell_array(read, "RTData_bcc"),
                                      cell_array(output(lattice), "RTData_bcc"))

    def test_the_grid_has_exactly_the_samples(self):
        lattice = sample_lattice(rough, (3, 4, 5))
        mesh = output(simple.BCCGrid(Input=source(lattice)))
        points, cells = geometry(mesh)
        self.assertEqual((len(points), len(cells)), (4 * 5 * 6 + 60, 12 * 60))
        np.testing.assert_array_equal(np.sort(point_array(mesh, "f")), np.sort(np.concatenate(
            [point_array(lattice, "f"), cell_array(lattice, "f_bcc")])))
        np.testing.assert_allclose(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / 6,
                                   1 / 720)
        values = point_array(mesh, "f")[cells]
        kept = output(simple.BCCGrid(Input=source(lattice), ValueRange=[0.6, 0.62]))
        self.assertEqual(kept.GetNumberOfCells(),
                         ((values.max(1) >= 0.6) & (values.min(1) <= 0.62)).sum())

    def test_other_filters_read_the_centres(self):
        lattice = source(rough_lattice())
        mesh = simple.BCCGrid(Input=lattice, ValueRange=[0.8, 1])
        fit = output(
            simple.FitBernstein(Input=mesh, Volume=lattice, Scalars=["POINTS", "f"], Degree=1))
        self.assertLess(cell_array(fit, "FitError").max(), 1e-5)

    def test_refusals(self):
        image = source(sample_image(linear, 3))
        self.assert_refused(simple.BCCResample(Input=image, CellSize=-1),
                            "CellSize must be positive")
        self.assert_refused(simple.BCCResample(Input=image, CellSize=1e-5),
                            "Choose a larger CellSize")
        self.assert_refused(simple.BCCResample(Input=simple.Sphere()), "no 3D cells")


if __name__ == "__main__":
    unittest.main()
