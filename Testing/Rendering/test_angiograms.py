"""Generalised cylinders among other data, after other filters, and in the render view."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple

import reference
from support import (Case, cube_of_tetrahedra, images, last_frame, make_image, make_mesh,
                     output, radiograph, source)
from tubes import METHODS, chords, cross, frustum, lengths, sweep, union, volume
from viewing import camera_rays, make_view, screenshot, show

import angiogram

BEAM = reference.beam(Resolution=[45, 37])
RAYS = reference.rays(BEAM)
ROD = np.array([[0.1, 0.2, -0.2], [0.8, 0.7, 1.3]])
OTHER = np.array([[0, 0.6, 0.5], [1, 0.4, 0.6]])
IN_ROD = cross(frustum(*ROD, 0.2), RAYS)
IN_BOX = np.array(reference.cross_box(RAYS))


def group(*members):
    return simple.GroupDatasets(Input=list(members))


def constant_cube(**values):
    return source(make_mesh(*cube_of_tetrahedra(1), cell_data={
        name: np.tile(value, (6, 1)) for name, value in values.items()}))


class Radiographs(Case):
    def test_over_a_ct_in_hounsfield_units(self):
        ct = source(make_image(np.full((3, 3, 3), 500.0), [0.5] * 3, name="HU"))
        both = group(ct, sweep(ROD, radius=0.2, Attenuation=0.7))
        expected = 2 * (0.3 * 1.5 * lengths([IN_BOX]) + 0.7 * lengths([IN_ROD]))
        for choice in ({}, {"Attenuation": "HU", "Backend": "OpenGL"},
                       {"Attenuation": "Attenuation"}):
            result = simple.Radiograph(Input=both, Units="Hounsfield", WaterAttenuation=0.3,
                                       AttenuationScale=2, **BEAM, **choice)
            self.assert_close(images(result)[0], expected, context=choice)
            self.assert_close(images(result, "Transmission")[0], np.exp(-expected))
            self.assert_close(images(result, "PathLength")[0], lengths([IN_BOX, IN_ROD], np.sum))
            self.assertEqual(last_frame(result)["backend"], "CPU")

    def test_an_image_in_a_group_is_not_cropped_to_the_detector(self):
        beam = {"Resolution": [8, 6], "Isocenter": [0, 0, 0], "DetectorSize": [40, 30],
                "SourceToIsocenter": 50, "SourceToDetector": 80}
        tube = sweep(10 * ROD, radius=2, Attenuation=100)
        both = images(radiograph(group(simple.Wavelet(), tube), beam, "RTData"))[0]
        alone = images(radiograph(simple.Wavelet(), beam, "RTData"))[0]
        self.assert_close(both - alone, chords(tube, beam))

    def test_sets_of_cylinders_add_to_each_other_and_to_every_band(self):
        sets = [sweep(ROD, radius=0.2, Attenuation=3),
                sweep(OTHER, radius=0.1, Method="Droplets", Attenuation=-1)]
        expected = (lengths([IN_BOX])[..., None] * [1, 2]
                    + sum(chords(tubes, BEAM) for tubes in sets)[..., None])
        result = radiograph(group(constant_cube(f=[1.0, 2]), *sets), BEAM, Spectrum=[0.25, 0.75])
        self.assert_close(images(result)[0], expected)
        self.assert_close(images(result, "Intensity")[0], np.exp(-expected) @ [0.25, 0.75])

    def test_a_constant_array_gives_bands_and_a_varying_one_is_not_taken(self):
        tube = sweep(ROD, radius=[0.2, 0.1])
        expected = chords(tube, BEAM)
        bands = simple.Calculator(Input=tube, ResultArrayName="f",
                                  Function="iHat + 2*jHat + 3*kHat")
        self.assert_close(images(radiograph(bands, BEAM))[0], expected[..., None] * [1, 2, 3])
        self.assert_close(images(radiograph(tube, BEAM, "Radius"))[0], expected)
        self.assertIn("'Radius' varies", self.messages())
        self.assert_refused(radiograph(tube, BEAM, "gone"), "'gone'")
        varying = simple.Calculator(Input=tube, ResultArrayName="Attenuation", Function="coordsX")
        self.assert_refused(radiograph(varying, BEAM, "Attenuation"), "the same all over")

    def test_light_passes_cylinders_and_cells_in_order(self):
        tube = sweep(ROD, radius=0.2, Attenuation=4, SectionLength=0.2)
        cuts = np.sort(np.concatenate([IN_BOX, IN_ROD]), axis=0)
        glowing = simple.Calculator(Input=tube, ResultArrayName="e", Function="5")
        for rod, rod_emission, projection in ((tube, 0, "Cone"), (glowing, 5, "Pinhole")):
            light = np.full(RAYS.shape, 0.5)
            for start, end in list(zip(cuts, cuts[1:]))[::1 if projection == "Cone" else -1]:
                box, inside = ((ends[0] <= start) & (end <= ends[1]) for ends in (IN_BOX, IN_ROD))
                mu, e = 0.5 * box + 4 * inside + 1e-30, 2 * box + rod_emission * inside
                light += np.expm1(-mu * (end - start)) * (light - e / mu)
            result = radiograph(group(constant_cube(f=0.5, e=2.0), rod), BEAM, Backlight=0.5,
                                Emission=["CELLS", "e"], Projection=projection)
            self.assert_close(images(result, "Intensity")[0], light, context=projection)
            self.assert_close(images(result)[0], 0.5 * lengths([IN_BOX]) + 4 * lengths([IN_ROD]))
        tube.Method = "Droplets"
        self.assert_refused(result, "'Exact'")

    def test_projection_matrices(self):
        for method in METHODS:
            tube = sweep(ROD, radius=0.2, Method=method, DropletSpacing=0.03)
            first = radiograph(tube, BEAM, "Attenuation")
            matrix = output(first).GetFieldData().GetArray("ProjectionMatrices").GetTuple(0)
            self.assert_close(chords(tube, {"Resolution": BEAM["Resolution"]},
                                     ProjectionMatrices=list(matrix)), images(first)[0])

    def test_the_default_beam_shows_all_of_a_stout_rod(self):
        for options, area in (({}, np.pi), ({"Contour": "Polygon"}, 4)):
            tube = sweep([[0, 0, 0], [0.1, 0, 0]], radius=3, **options)
            tube.UpdatePipeline()
            self.assert_close(volume(tube, 1024), 0.9 * area, 1e-3)

    def test_the_result_outlasts_files_and_filters(self):
        tubes = sweep(ROD, OTHER, radius=0.2, Expression="0 - 1", Contour="Polygon",
                      ContourPoints=[1, 0, 0, 1, -0.5, -1], SectionLength=0.5)
        expected = chords(tubes, BEAM)
        with tempfile.TemporaryDirectory() as folder:
            for name in ("tubes.vtp", "tubes.vtk"):
                simple.SaveData(os.path.join(folder, name), tubes)
                reader = simple.OpenDataFile(os.path.join(folder, name))
                self.assert_close(chords(reader, BEAM), expected, context=name)
        turned = simple.Transform(Input=tubes)
        turned.Transform.Rotate = [0, 0, 90]
        beam = {**BEAM, **{key: [-BEAM[key][1], BEAM[key][0], BEAM[key][2]]
                           for key in ("Isocenter", "Direction", "ViewUp")}}
        self.assert_close(chords(turned, beam), expected)
        half = simple.Clip(Input=sweep(ROD, radius=0.2, SectionLength=0.2), Invert=1)
        half.ClipType.Origin, half.ClipType.Normal = ROD.mean(axis=0), ROD[1] - ROD[0]
        self.assert_close(chords(half, BEAM), union([frustum(ROD[0], ROD.mean(axis=0), 0.2)], RAYS))
        bare = simple.PassArrays(Input=tubes, PointDataArrays=["Attenuation"])
        self.assert_refused(radiograph(bare, BEAM, "Attenuation"), "lost their array Radius")

    def test_filters_that_sample_cells_refuse_cylinders(self):
        self.assert_refused(simple.BCCGrid(Input=sweep(ROD)), "no 3D cells")

    def test_bare_lines_are_refused_with_the_remedy(self):
        self.assert_refused(simple.Radiograph(Input=simple.Line()), "Generalized Cylinders")

    @unittest.skipUnless("CELLRAY_CT" in os.environ, "CELLRAY_CT is not set")
    def test_the_example_subtracts_the_head(self):
        c_arm = {**angiogram.C_ARM, "Resolution": [64, 48]}
        vessels, masks, fills = angiogram.take_runs(os.environ["CELLRAY_CT"], c_arm)
        alone = radiograph(vessels, {**c_arm, "Attenuation": "Attenuation", "Units": "Attenuation"})
        self.assert_close(np.log(masks / fills), images(alone))
        self.assertGreater(masks[images(alone) > 0].size, 300)
        self.assertLess(masks[images(alone) > 0].max(), 0.3)  # they lie within the head


class RenderView(Case):
    def assert_picture(self, view, chords_, tolerance=1.0):
        expected = 255 * -np.expm1(-2 * chords_)
        self.assertGreater(expected.max(), 100)
        self.assertLess(np.abs(screenshot(view)[..., 0] - expected).max(), tolerance)

    def test_every_mode_and_back_end_shows_the_x_ray_and_says_so(self):
        # The rod's points lie in one plane, far from the front of its matter.
        line = np.array([[0.2, 0.5, 0.5], [0.8, 0.5, 0.5]])
        view = make_view((0.5, 0.5, 3))
        display = show(sweep(line, radius=0.4), view, ExactAttenuationScale=2)
        bundle = camera_rays(view)
        bundle.start = np.zeros(bundle.shape)
        expected = union([frustum(*line, 0.4)], bundle)
        for mode in display.ExactMode.Available:
            for display.ExactMode, display.ExactBackend in ((mode, "CPU"), ("X-Ray", "OpenGL")):
                self.assert_picture(view, expected)
                self.assertEqual(last_frame(display)["backend"], "CPU")
                self.assertEqual(self.messages().count("X-ray in every mode"),
                                 display.ExactMode != "X-Ray")

    def test_the_defaults_give_a_picture(self):
        for method in METHODS:
            view = make_view((3, 0.5, 0))
            display = simple.Show(sweep(ROD, Method=method), view)
            display.SetRepresentationType("Exact Volume")
            self.assertEqual(display.ExactMode, "X-Ray")
            picture = screenshot(view)[..., 0]
            rod = union([frustum(*ROD, 0.02 * np.linalg.norm(ROD[1] - ROD[0]))], camera_rays(view))
            self.assertTrue(128 < picture.max() < 255)
            self.assertGreater(np.corrcoef(-np.log1p(-picture.ravel() / 255), rod.ravel())[0, 1],
                               0.9999 if method == "Exact" else 0.95)

    def test_a_view_in_which_nothing_is_left_says_so(self):
        for options in ({"Expression": "0 - 0"}, {"Method": "Droplets", "DropletSpacing": 100}):
            view = make_view()
            show(sweep(ROD, **options), view)
            self.assertFalse(screenshot(view).any())
            self.assertEqual(self.messages().count("Nothing shows"), 1)

    def test_walls_clipping_planes_and_the_actors_scale(self):
        for method, tolerance in (("Exact", 0.05), ("Droplets", 0.4)):
            view = make_view()
            show(sweep(ROD / [1, 1, 2], radius=0.3, Method=method, DropletSpacing=0.008), view,
                 ExactAttenuationScale=2, Scale=[1, 1, 2], ExactClip=1,
                 ExactClipOrigin=[0.6, 0, 0], ExactClipNormal=[1, 0, 0])
            wall = simple.Plane(Origin=[-9, -9, 0.2], Point1=[9, -9, 0.2], Point2=[-9, 9, 0.2])
            simple.Show(wall, view, DiffuseColor=[0, 0, 0], AmbientColor=[0, 0, 0])
            picture, bundle = screenshot(view)[..., 0], camera_rays(view)
            bundle.start, bundle.end = ((at - bundle.origins[..., k]) / bundle.directions[..., k]
                                        for k, at in ((0, 0.6), (2, 0.2)))
            rod = frustum(*(ROD / [1, 1, 2]), 0.3)
            expected = 255 * -np.expm1(-2 * union([lambda points: rod(points / [1, 1, 2])], bundle))
            self.assertGreater(expected.max(), 100)
            self.assertLess(np.abs(picture - expected).mean(), tolerance, method)

    def test_a_group_says_that_it_is_drawn_as_an_x_ray(self):
        view = make_view()
        display = show(group(constant_cube(f=0.25), sweep(ROD, radius=0.2)), view,
                       ExactAttenuationScale=2, ExactMode="Composite")
        simple.ColorBy(display, ("CELLS", "f"))
        simple.Render(view)
        self.assertIn("X-ray in every mode", self.messages())
        bundle = camera_rays(view)
        self.assert_picture(view, 0.25 * lengths([reference.cross_box(bundle)])
                            + union([frustum(*ROD, 0.2)], bundle))


if __name__ == "__main__":
    unittest.main()
