"""BezierVolume, against the kernels' definitions and direct convolution in NumPy."""

import functools
import itertools
import os
import sys
import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_BEZIER_TETRAHEDRON, vtkDataSetAttributes, vtkPolyData

import reference
from compositing import RAINBOW, MappedCase, mapped, peaks
from split_voxels import KERNELS, Field
from support import (ROOT, VECTOR_PATHS, Case, add_arrays, cell_array, cube_of_tetrahedra, geometry,
                     images, make_blocks, make_image, make_mesh, make_points, output, point_array,
                     radiograph, sample_image, source, vector_path)

sys.path.append(os.path.join(ROOT, "docs", "examples"))
import surface_errors  # noqa: E402

RANDOM = np.random.default_rng(6)
NOISE = RANDOM.random((5, 6, 7))


def mitchell(b, c):
    def profile(x):
        x = np.abs(x)
        near = np.polyval([12 - 9 * b - 6 * c, 12 * b + 6 * c - 18, 0, 6 - 2 * b], x)
        far = np.polyval([-b - 6 * c, 6 * b + 30 * c, -12 * b - 48 * c, 8 * b + 24 * c], x)
        return np.where(x < 1, near, far) / 6
    return profile


def gaussian(deviation):
    return lambda x: np.exp(-(x / deviation) ** 2 / 2)


def lanczos(radius):
    return lambda x: np.sinc(x) * np.sinc(x / radius)


# The properties, the radius and the profile. The first five are the defaults.
CASES = (
    ({"Kernel": "B-Spline"}, 2, mitchell(1, 0)),
    ({"Kernel": "Catmull-Rom"}, 2, mitchell(0, 0.5)),
    ({"Kernel": "Mitchell-Netravali"}, 2, mitchell(1 / 3, 1 / 3)),
    ({"Kernel": "Gaussian"}, 3, gaussian(0.6)),
    ({"Kernel": "Windowed Sinc"}, 3, lanczos(3)),
    ({"Kernel": "Mitchell-Netravali", "MitchellB": 0.6, "MitchellC": 0.3}, 2, mitchell(0.6, 0.3)),
    ({"Kernel": "Gaussian", "StandardDeviation": 0.7, "KernelRadius": 2}, 2, gaussian(0.7)),
    ({"Kernel": "Windowed Sinc", "KernelRadius": 1}, 1, lanczos(1)),
)
SINC = CASES[4][0]


def convolve(image, **properties):
    return simple.BezierVolume(
        Input=source(make_image(image) if isinstance(image, np.ndarray) else image), **properties)


def coefficients(proxy):
    return cell_array(output(proxy), "f_bernstein")


def random_places(values, count):
    return RANDOM.random((count, 3)) * (np.array(values.shape[2::-1]) - 1)


@functools.cache
def fitted_kernel(case):
    """The response to one sample, which lies at radius + 1 along each axis; and its error."""
    properties, radius, _ = CASES[case]
    mesh = output(convolve(np.pad([[[1.0]]], radius + 1), **properties))
    return Field(mesh), mesh.GetFieldData().GetArray("KernelFitError").GetValue(0)


def convolve_directly(values, case, places):
    radius = CASES[case][1]
    padded = np.pad(values, radius, mode="reflect", reflect_type="odd")
    taps = np.floor(places).astype(int)[:, None] + list(
        itertools.product(range(1 - radius, radius + 1), repeat=3))
    weights = fitted_kernel(case)[0](places[:, None] - taps + radius + 1)
    return (weights * padded[tuple((taps + radius).T[::-1])].T).sum(axis=1)


class Kernels(Case):
    def test_each_is_the_least_squares_fit_under_its_constraints(self):
        (a, b, c), weights = (np.meshgrid(v, v, v) for v in reference.gauss(8))
        u = np.stack([a, (1 - a) * b, (1 - a) * (1 - b) * c, (1 - a) * (1 - b) * (1 - c)], axis=-1)
        u, weights = u.reshape(-1, 4), (np.prod(weights, axis=0) * (1 - a) ** 2 * (1 - b)).ravel()
        basis, (line, line_weights) = reference.bernstein_basis(20, u), reference.gauss(40)
        for case, (properties, radius, profile) in enumerate(CASES):
            kernel, reported = fitted_kernel(case)
            self.assertNotIn("ERROR", self.messages())
            nodes = kernel.nodes() - 3 * (radius + 1)
            inner = np.abs(nodes).max(axis=-1) < 3 * radius
            self.assertFalse(kernel.coefficients[~inner].any(), properties)

            cells = (np.abs(nodes) <= 3 * radius).all(axis=(1, 2))
            nodes, inner = nodes[cells], inner[cells]
            area = 2 * sum(profile(line + start) @ line_weights for start in range(radius))
            wanted = np.prod(profile(u @ nodes[:, [0, 10, 16, 19]] / 3) / area, axis=-1)
            residual = kernel.coefficients[cells] @ basis.T - wanted
            error = np.sqrt((residual ** 2 @ weights).sum() / (wanted ** 2 @ weights).sum())
            self.assertAlmostEqual(reported / error, 1, delta=1e-3, msg=properties)

            # At the optimum the gradient is a mix of the constraints: among nodes a whole number
            # of samples apart, it is linear in their place.
            places, numbers = np.unique(nodes[inner], axis=0, return_inverse=True)
            gradient = np.bincount(numbers, ((residual * weights) @ basis)[inner])
            interpolates = abs(profile(1.0)) < 1e-12
            for phase in list(itertools.product(range(3), repeat=3))[int(interpolates):]:
                chosen = (places % 3 == phase).all(axis=1)
                linear = np.c_[places[chosen], np.ones(chosen.sum())]
                rest = gradient[chosen] - linear @ np.linalg.pinv(linear) @ gradient[chosen]
                self.assertLess(np.abs(rest).max(), 1e-7, (properties, phase))

    def test_the_manual_gives_their_errors(self):
        with open(os.path.join(ROOT, "docs", "bezier-volume.md"), encoding="utf-8") as manual:
            text = manual.read()
        for case, name in enumerate(KERNELS):
            self.assertRegex(text, rf"\| `'{name}'` \|.* {fitted_kernel(case)[1]:.1%} \|")

    def test_constant_and_linear_data_are_kept_up_to_the_border(self):
        for properties, _, _ in CASES[:7]:
            self.assertTrue((coefficients(convolve(np.full((2, 3, 4), 0.1), **properties))
                             == np.float32(0.1)).all())
            z, y, x = np.indices((2, 3, 9))
            field = Field(output(convolve(1 + x - 2 * y + 3.0 * z, **properties)))
            self.assert_close(field.coefficients, 1 + field.nodes() @ [1, -2, 3] / 3, 1e-6)

    def test_interpolating_kernels_pass_through_the_samples(self):
        for name in ("Catmull-Rom", "Windowed Sinc"):
            field = Field(output(convolve(NOISE, Kernel=name)))
            samples = NOISE[tuple(field.corners.astype(int).T[::-1])].T
            self.assertTrue((field.coefficients[:, [0, 10, 16, 19]] == np.float32(samples)).all())

    def test_a_poor_fit_gets_a_warning(self):
        output(convolve(NOISE, Kernel="Gaussian", StandardDeviation=0.25))
        self.assertRegex(self.messages(), r"(?s)Warning.*differs from the one chosen by \d\d%")

    def test_marschner_lobb_is_closer_than_by_contour(self):
        contour = surface_errors.of_contour(41, 300)
        sinc = surface_errors.of_kernel(41, 300, **SINC)
        self.assertTrue((np.array(sinc) < 0.7 * np.array(contour)).all(), (sinc, contour))


class Convolution(Case):
    def test_it_equals_direct_convolution(self):
        # More than one brick along each axis, and fewer samples than the kernel's radius.
        for values, cases in ((RANDOM.random((17, 18, 19)), (1, 4)), (NOISE, range(len(CASES))),
                              (RANDOM.random((2, 3, 2)), (4,))):
            for case in cases:
                places = random_places(values, 60)
                self.assert_close(Field(output(convolve(values, **CASES[case][0])))(places),
                                  convolve_directly(values, case, places), 1e-5, case)
        self.assertNotIn("ERROR", self.messages())

    def test_it_is_continuous_on_every_vector_path(self):
        values, results = RANDOM.random((17, 17, 33)), []
        for path in VECTOR_PATHS:
            with vector_path(path):
                field = Field(output(convolve(values, **SINC)))
            numbers, shared = field.nodes() @ [1, 100, 10000], np.empty(500000)
            shared[numbers] = field.coefficients
            self.assertTrue((shared[numbers] == field.coefficients).all(), path)
            results.append(field.coefficients)
            self.assert_close(results[-1], results[0], 1e-5, path)

    def test_a_range_keeps_just_the_cells_that_touch_it(self):
        # A step rings past its samples, and has plateaus.
        z, y, x = np.indices((12, 12, 20))
        step = source(make_image(0.1 + (x / 3 + y + z * z / 10 > 11)))
        for name in ("B-Spline", "Windowed Sinc"):
            volume = simple.BezierVolume(Input=step, Kernel=name)
            whole = Field(output(volume))
            low, high = whole.coefficients.min(axis=1), whole.coefficients.max(axis=1)
            for volume.ValueRange in ([0.6, 0.6], [0.1, 0.1], [0.5, 9], [high.max()] * 2,
                                      [-np.inf, low.min()]):
                first, last = np.float32(list(volume.ValueRange))
                mesh, wanted = output(volume), (high >= first) & (low <= last)
                part = Field(mesh)
                np.testing.assert_array_equal(part.keys, whole.keys[wanted])
                np.testing.assert_array_equal(part.coefficients, whole.coefficients[wanted])
                self.assertEqual(len(np.unique(geometry(mesh)[1])), mesh.GetNumberOfPoints())


class Inputs(Case):
    def test_spacing_direction_and_extent(self):
        plain, places = Field(output(convolve(NOISE))), random_places(NOISE, 100)
        turn = np.linalg.qr(RANDOM.random((3, 3)))[0]
        for spacing in ([0.5, 2, 1.25], [-1e-9, 2e-9, 3e-9]):
            image = make_image(NOISE, spacing, np.multiply(spacing, 7))
            image.SetExtent(-3, 3, 10, 15, 2, 6)
            image.SetDirectionMatrix(turn.ravel())
            steps, mesh = (turn * spacing).T, output(convolve(image))
            field = Field(mesh, image.GetOrigin() + [-3, 10, 2] @ steps, steps)
            self.assert_close(field(places), plain(places), 1e-12)
            points, cells = geometry(mesh)
            self.assertEqual(len(points), NOISE.size)
            self.assert_close(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]),
                              np.full(6 * 4 * 5 * 6, abs(np.prod(spacing))), 1e-12)

    def test_cell_data_lies_at_the_centres(self):
        field = Field(output(convolve(make_image(NOISE, at_cells=True))), 0.5)
        plain = Field(output(convolve(NOISE)))
        np.testing.assert_array_equal(field.corners, plain.corners)
        np.testing.assert_array_equal(field.coefficients, plain.coefficients)

    def test_number_types_vectors_and_a_lone_block(self):
        values = np.floor(50 * NOISE)
        expected = coefficients(convolve(5 * values))
        inputs = [(5 * values).astype(kind) for kind in ("u1", "i2", "u2", "i8", "f4")]
        for data in inputs + [values[..., None] * [3, 0, -4], make_blocks(make_image(5 * values))]:
            np.testing.assert_array_equal(coefficients(convolve(data)), expected)
        for scale in (1e-28, -1e27):
            self.assert_close(coefficients(convolve(scale * 5 * values)) / scale, expected, 1e-6)

    def test_nan_and_blanked_samples_empty_the_voxels_within_reach(self):
        values, gap = RANDOM.random((8, 8, 24)), (2, 6, 14)
        whole = Field(output(convolve(values)))
        wanted = np.abs(whole.corners.mean(axis=1) - gap[::-1]).max(axis=1) > 2
        values[gap] = np.nan
        flags = (np.isnan(values).ravel() * vtkDataSetAttributes.HIDDENPOINT).astype("u1")
        blanked = add_arrays(make_image(np.nan_to_num(values, nan=np.inf)), {"vtkGhostType": flags})
        for data in (values, blanked):
            np.testing.assert_array_equal(Field(output(convolve(data))).coefficients,
                                          whole.coefficients[wanted])

    def test_ghost_cells_are_left_out_but_lend_their_samples(self):
        whole, flags = Field(output(convolve(NOISE))), np.zeros((4, 5, 6), "u1")
        flags[:, 3, 4:] = vtkDataSetAttributes.DUPLICATECELL
        image = add_arrays(make_image(NOISE), cell_data={"vtkGhostType": flags.ravel()})
        wanted = flags[tuple(whole.corners.mean(axis=1).astype(int).T[::-1])] == 0
        np.testing.assert_array_equal(Field(output(convolve(image))).coefficients,
                                      whole.coefficients[wanted])


class Outputs(Case):
    def test_the_defaults_on_a_wavelet(self):
        mesh = output(simple.BezierVolume(Input=simple.Wavelet()))
        self.assertEqual(mesh.GetNumberOfCells(), 6 * 20 ** 3)
        self.assertLess(1024 * mesh.GetActualMemorySize(), 200 * mesh.GetNumberOfCells())
        self.assertEqual(mesh.GetCellData().GetScalars().GetName(), "RTData")
        self.assertEqual(mesh.GetCellData().GetArray("RTData_bernstein").GetComponentName(1),
                         "b2100")
        self.assert_close(cell_array(mesh, "RTData"),
                          cell_array(mesh, "RTData_bernstein").mean(axis=1), 1e-6)

    def test_both_kinds_of_cell_are_x_rayed_also_after_saving(self):
        image = make_image(NOISE[:3, :3, :3], [0.5] * 3)
        volume = convolve(image, **SINC)
        expected, _ = reference.integrate_tetrahedra(
            *geometry(output(volume)), coefficients(volume), reference.rays(reference.BEAM))
        with tempfile.TemporaryDirectory() as folder:
            simple.SaveData(os.path.join(folder, "a.vtu"), volume)
            for data in (volume, convolve(image, OutputCells="Bezier", **SINC),
                         simple.OpenDataFile(os.path.join(folder, "a.vtu"))):
                self.assert_close(images(radiograph(data, reference.BEAM))[0], expected)

    def test_cells_are_stamped_against_cuts(self):
        mesh = output(convolve(NOISE))
        key = 0
        for corner in point_array(mesh, "CellRayPointKey")[geometry(mesh)[1]].T.astype(int):
            key = (key * 1000003 + corner) % 8388593
        np.testing.assert_array_equal(cell_array(mesh, "CellRayCellKey"), key)

    def test_bezier_cells_under_probe(self):
        values = NOISE[:3, :4, :5]
        field, probes = Field(output(convolve(values, ValueRange=[0.5] * 2))), vtkPolyData()
        places = RANDOM.dirichlet(4 * np.ones(4)) @ field.corners
        probes.SetPoints(make_points(places))
        bezier = convolve(values, ValueRange=[0.5] * 2, OutputCells="Bezier")
        self.assertEqual(output(bezier).GetCellType(0), VTK_BEZIER_TETRAHEDRON)
        self.assertEqual(output(bezier).GetNumberOfPoints(),
                         len(np.unique(field.nodes().reshape(-1, 3), axis=0)))
        probed = simple.ResampleWithDataset(SourceDataArrays=bezier, DestinationMesh=source(probes))
        self.assert_close(point_array(output(probed), "f"), field(places), 1e-6)

    def test_progress_rises_and_can_be_aborted(self):
        volume, seen = convolve(RANDOM.random((3, 90, 90))), []
        algorithm = volume.GetClientSideObject()
        algorithm.AddObserver("ProgressEvent", lambda *_: seen.append(algorithm.GetProgress()))
        volume.UpdatePipeline()
        self.assertGreater(len(set(seen)), 3)
        self.assertEqual((seen, seen[-1]), (sorted(seen), 1))
        algorithm.AddObserver("ProgressEvent", lambda *_: algorithm.SetAbortExecute(1))
        volume.Kernel = "Gaussian"
        self.assert_aborted(volume)


class Pictures(MappedCase):
    def test_a_range_is_composited_as_the_whole_field(self):
        def field(*place):
            return whole(np.clip(3 * np.stack(place, axis=-1), 0, 3 - 1e-9))
        image = sample_image(lambda x, y, z: np.sin(3 * x * y + z) ** 2, 4)
        whole = Field(output(convolve(image, **SINC)), 0, np.eye(3) / 3)
        look = peaks(0.7, width=0.2), 0.3
        part = convolve(image, ValueRange=[0.5, 0.9], **SINC)
        self.assertLess(output(part).GetNumberOfCells(), len(whole.keys))
        self.show(part, RAINBOW, *look, ("CELLS", "f"))
        self.assert_matter(mapped(field, RAINBOW, *look), count=200)


class Refusals(Case):
    def test_bad_properties(self):
        for change, word in (({"ValueRange": [1, 0]}, "low value"),
                             ({"ValueRange": [np.nan, 1]}, "low value"),
                             ({"ValueRange": [3, 4]}, "values run from"),
                             ({"Kernel": "Gaussian", "StandardDeviation": 0}, "StandardDeviation"),
                             ({"Kernel": "Gaussian", "KernelRadius": 4}, "KernelRadius"),
                             ({"Kernel": "Windowed Sinc", "KernelRadius": 0}, "KernelRadius"),
                             ({"Kernel": "Mitchell-Netravali", "MitchellC": np.nan}, "MitchellC"),
                             ({"Scalars": ["POINTS", "g"]}, "'g'")):
            self.assert_refused(convolve(NOISE, **change), word)

    def test_bad_inputs(self):
        points, cells = cube_of_tetrahedra(1)
        for data, word in ((NOISE[:1], "7 x 6 x 1"),
                           (make_image(NOISE[:1], at_cells=True), "two cells"),
                           (make_image(NOISE, [1, 0, 1]), "singular"),
                           (np.where(NOISE > 0.9, np.inf, NOISE), "infinite"),
                           (NOISE * np.nan, "Every value"),
                           (np.where(NOISE > 0.1, np.nan, NOISE), "NaN within"),
                           (NOISE * 1e200, "Scale the values"),
                           (NOISE * 1e-200, "Scale the values"),
                           (make_blocks(make_image(NOISE), make_image(NOISE)), "2 datasets"),
                           (make_mesh(points, cells, {"f": points[:, 0]}), "Resample To Image")):
            self.assert_refused(convolve(data), word)

    def test_a_large_image_needs_a_range(self):
        volume = convolve(np.pad(np.ones((1, 1, 1), "u1"), 75), Kernel="Catmull-Rom")
        self.assert_refused(volume, "20.2 million tetrahedra", "2.3 GB", "Narrow ValueRange")
        volume.ValueRange = [1, 1e299]
        self.assertGreaterEqual(output(volume).GetNumberOfCells(), 24)


if __name__ == "__main__":
    unittest.main()
