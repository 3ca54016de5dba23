"""The Radiograph filter's geometry, output and refusals."""

import unittest

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_TRIANGLE

import reference
from support import (Case, bernstein_data, cube_of_tetrahedra, environment, images, make_image,
                     make_mesh, output, radiograph, source)

POINTS, CELLS = cube_of_tetrahedra(2)
COEFFICIENTS = np.random.default_rng(0).random((len(CELLS), 10))


def quadratic_cube(points=POINTS, cells=CELLS, coefficients=COEFFICIENTS):
    return make_mesh(points, cells, cell_data=bernstein_data(coefficients))


def expected(beam):
    return reference.integrate_tetrahedra(POINTS, CELLS, COEFFICIENTS, reference.rays(beam))[0]


def matrices(proxy):
    return vtk_to_numpy(output(proxy).GetFieldData().GetArray("ProjectionMatrices")).copy()


class Geometry(Case):
    def test_output_arrays(self):
        result = radiograph(quadratic_cube(), reference.BEAM, AttenuationScale=3)
        image = output(result)
        self.assertEqual(image.GetDimensions(), (75, 69, 1))
        self.assertEqual(image.GetPointData().GetScalars().GetName(), "LineIntegral")
        self.assertEqual(images(result).dtype, np.float32)
        self.assert_close(images(result)[0], 3 * expected(reference.BEAM))
        self.assert_close(images(result, "Transmission"), np.exp(-images(result)), 1e-6)

    def test_orbit_is_right_handed(self):
        up = reference.unit(np.array(reference.BEAM["ViewUp"], dtype=float))
        direction = np.array(reference.BEAM["Direction"])
        views = images(radiograph(quadratic_cube(), reference.BEAM, NumberOfViews=3, AngleStep=50))
        for view, angle in zip(views, np.radians([0, 50, 100])):
            turned = (direction * np.cos(angle) + np.cross(up, direction) * np.sin(angle)
                      + up * (up @ direction) * (1 - np.cos(angle)))
            self.assert_close(view, expected(reference.beam(Direction=turned)))

    def test_matrices_take_rays_to_their_pixels(self):
        for projection in reference.PROJECTIONS:
            beam = reference.beam(Projection=projection)
            matrix = matrices(radiograph(quadratic_cube(), beam)).reshape(3, 4)
            i, j, w = np.moveaxis(
                reference.rays(beam).at(np.array(2.5)) @ matrix[:, :3].T + matrix[:, 3], -1, 0)
            rows, columns = np.mgrid[:69, :75]
            self.assert_close(i / w, columns, 1e-12)
            self.assert_close(j if projection == "Pushbroom" else j / w, rows, 1e-12)

    def test_matrices_replace_the_geometry(self):
        for projection, factor in (("Cone", 1), ("Cone", -40), ("Parallel", 3), ("Pushbroom", 1)):
            first = radiograph(quadratic_cube(), reference.beam(Projection=projection),
                               NumberOfViews=2, AngleStep=70)
            second = radiograph(
                quadratic_cube(), {"Resolution": [75, 69]},
                Projection="Pushbroom" if projection == "Pushbroom" else "Cone",
                ProjectionMatrices=(factor * matrices(first)).ravel().tolist())
            self.assert_close(images(second), images(first), 1e-5)
        second.ProjectionMatrices = []
        self.assertEqual(len(images(second)), 1)

    def test_defaults_show_everything_at_any_scale(self):
        for scale, shift in ((1, 0), (1e-7, 1e-4), (1e9, -3e9)):
            result = simple.Radiograph(Input=source(quadratic_cube(POINTS * scale + shift)))
            lengths = images(result, "PathLength")[0]
            self.assertEqual(list(result.Attenuation), ["CELLS", "f"])
            self.assertAlmostEqual(lengths.max() / scale, 1, delta=0.02)
            self.assertGreater((lengths > 0).mean(), 0.25)
            self.assertFalse(lengths[[0, -1]].any() or lengths[:, [0, -1]].any())

    def test_defaults_for_an_input_that_has_not_run(self):
        wavelet = simple.Wavelet(WholeExtent=[100, 120, 100, 120, 100, 120])
        fit = simple.FitBernstein(Input=simple.BCCGrid(Input=wavelet, FitBoundary=True),
                                  Volume=wavelet, Degree=1)
        lengths = images(simple.Radiograph(Input=fit), "PathLength")[0]
        self.assertAlmostEqual(lengths[256, 256], 20, delta=0.01)
        self.assertFalse(lengths[[0, -1]].any() or lengths[:, [0, -1]].any())

    def test_the_default_array_is_a_field(self):
        mesh = make_mesh(POINTS, CELLS, {"vtkGhostType": np.zeros(27, np.uint8)},
                         {"z": COEFFICIENTS[:, 0]})
        result = simple.Radiograph(Input=source(mesh))
        self.assertEqual((result.Attenuation[1], result.Emission[1]), ("z", "None"))

    def test_the_companion_may_be_picked_itself(self):
        result = radiograph(quadratic_cube(), reference.BEAM, Attenuation=["CELLS", "f_bernstein"])
        self.assert_close(images(result)[0], expected(reference.BEAM))

    def test_a_new_view_prepares_nothing_and_new_data_does(self):
        mesh = quadratic_cube()
        result = radiograph(mesh, reference.BEAM)
        before = images(result)
        # The array changes behind VTK's back, so only a new preparation can see it.
        for name in ("f", "f_bernstein"):
            vtk_to_numpy(mesh.GetCellData().GetArray(name))[:] *= 2
        result.NumberOfViews = 2
        np.testing.assert_array_equal(images(result)[:1], before)
        mesh.Modified()
        result.NumberOfViews = 1
        self.assert_close(images(result), 2 * before, 1e-6)


class Refusals(Case):
    def test_no_3d_cells(self):
        surface = make_mesh(POINTS, CELLS[:, :3], {"f": POINTS[:, 0]}, cell_type=VTK_TRIANGLE)
        for data in (surface, make_image(np.ones((1, 4, 4))), simple.Sphere()):
            self.assert_refused(radiograph(data, {}, ""), "no 3D cells")

    def test_missing_array(self):
        self.assert_refused(radiograph(quadratic_cube(), {}, "density"), "'density'")

    def test_component_count_that_is_no_degree(self):
        self.assert_refused(radiograph(quadratic_cube(coefficients=COEFFICIENTS[:, :7]), {}),
                            "7 components", "no degree")

    def test_point_id_out_of_range(self):
        for bad in (27, -1, 2 ** 40):
            mesh = quadratic_cube()
            result = radiograph(mesh, {})
            vtk_to_numpy(mesh.GetCells().GetConnectivityArray())[9] = bad
            self.assert_refused(result, "Cell 2", f"point id {bad}")

    def test_nan_coordinates_and_infinite_values(self):
        points = POINTS.copy()
        points[5, 1] = np.nan
        self.assert_refused(radiograph(quadratic_cube(points), {}), "Point 5", "NaN")
        self.assert_refused(radiograph(make_image(np.full((2, 2, 2), np.inf)), {}), "infinite")

    def test_bad_geometry(self):
        for change, word in (
                ({"Direction": [0, 2, 0], "ViewUp": [0, 1, 0]}, "parallel to ViewUp"),
                ({"Direction": [0, 0, 0]}, "Direction"), ({"Resolution": [0, 9]}, "Resolution"),
                ({"DetectorSize": [-1, 1]}, "DetectorSize"),
                ({"NumberOfViews": 0}, "NumberOfViews"),
                ({"Isocenter": [np.nan, 0, 0]}, "Isocenter"),
                ({"AttenuationScale": np.inf}, "scale"),
                ({"ProjectionMatrices": [1] * 11}, "12 numbers"),
                ({"ProjectionMatrices": [1] * 12}, "singular")):
            self.assert_refused(radiograph(quadratic_cube(), change), word)

    def test_sizes_that_would_exhaust_memory(self):
        for change in ({"Resolution": [2 * 10 ** 9] * 2},
                       {"Resolution": [60000] * 2, "NumberOfViews": 10 ** 5}):
            result = radiograph(quadratic_cube(), change)
            self.assert_refused(result, "memory")
            result.Resolution, result.NumberOfViews = [8, 8], 1
            self.assertGreater(images(result).max(), 0)

    def test_one_piece_of_several(self):
        scan = simple.Wavelet()
        for result in (radiograph(quadratic_cube(), {}), simple.BCCGrid(Input=scan),
                       simple.BezierVolume(Input=scan), simple.BCCResample(Input=scan),
                       simple.FitBernstein(Input=simple.Tetrahedralize(Input=scan), Volume=scan)):
            with self.subTest(result.GetXMLName()):
                algorithm = result.GetClientSideObject()
                algorithm.UpdatePiece(0, 2, 0)
                self.assertIn("cannot stream pieces", self.messages())
                self.assertEqual(algorithm.GetOutputDataObject(0).GetNumberOfPoints(), 0)

    def test_unknown_vector_path(self):
        with environment("CELLRAY_SIMD", "neon"):
            self.assert_refused(radiograph(quadratic_cube(), {}, Backend="CPU"), "CELLRAY_SIMD",
                                "neon")

    def test_a_beam_that_misses_is_not_silent(self):
        self.assertFalse(images(radiograph(
            quadratic_cube(), reference.beam(Isocenter=[50, 0, 0]))).any())
        self.assertIn("No ray meets the data", self.messages())

    def test_changed_means_are_not_ignored_in_silence(self):
        mesh = make_mesh(POINTS, CELLS, cell_data={
            "f": 2 * COEFFICIENTS.mean(axis=1), "f_bernstein": COEFFICIENTS})
        images(radiograph(mesh, {}))
        self.assertIn("no longer holds the means", self.messages())

    def test_a_cut_bernstein_field(self):
        image = source(make_image(np.random.default_rng(0).random((5, 5, 5)), [0.25] * 3))
        fit = simple.FitBernstein(Input=source(make_mesh(POINTS, CELLS)), Volume=image, Degree=2)
        for field in (fit, source(quadratic_cube())):
            clip = simple.Clip(Input=field)
            clip.ClipType.Origin, clip.ClipType.Normal = [0.4, 0.5, 0.5], [1, 0.3, 0.2]
            self.assert_refused(radiograph(clip, {}), "Clip", "Crinkle clip")
            if field is fit:
                pieces = simple.Tetrahedralize(Input=clip)
                self.assert_refused(radiograph(pieces, {}), "Clip", "Fit Bernstein")
                refit = simple.FitBernstein(Input=pieces, Volume=image)
                self.assertGreater(images(radiograph(refit, {})).max(), 0)
            clip.Crinkleclip = True
            self.assertGreater(images(radiograph(clip, {})).max(), 0)

    def test_moving_and_thinning_a_fit_is_no_cut(self):
        image = source(make_image(np.random.default_rng(0).random((5, 5, 5)), [0.25] * 3))
        fit = simple.FitBernstein(Input=source(make_mesh(POINTS, CELLS)), Volume=image)
        moved = simple.Transform(Input=simple.CleantoGrid(Input=fit))
        moved.Transform.Translate = [3, 0, 0]
        self.assert_close(
            images(radiograph(moved, reference.moved_beam(reference.BEAM, 1, [3, 0, 0]))),
            images(radiograph(fit, reference.BEAM)), 1e-5)
        part = simple.Threshold(Input=fit, Scalars=["CELLS", "f"], LowerThreshold=0.5,
                                UpperThreshold=9)
        self.assertGreater(images(radiograph(part, {})).max(), 0)


if __name__ == "__main__":
    unittest.main()
