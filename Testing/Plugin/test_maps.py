"""Exact Volume reads ParaView's maps, and behaves, as a built-in representation does."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple, smstate, smtrace
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray

import reference
from compositing import RAINBOW, RAMP, MappedCase, composite, interpolate, mapped, peaks
from fields import CELLS, linear, tetrahedra
from support import (last_frame, lattice_points, make_blocks, make_image, make_structured,
                     sample_image, source)
from viewing import screenshot

FLAT = [[0, 1], [1, 1]]


def slabs(values, as_mesh):
    """Along x, as cell data."""
    image = make_image(np.array(values, dtype=float)[None, None], [1 / len(values), 1, 1],
                       at_cells=True)
    return simple.MergeBlocks(Input=source(make_blocks(image))) if as_mesh else image


def slab_matter(colours, extinctions):
    def matter(points, _):
        slab = np.clip((points[..., 0] * len(colours)).astype(int), 0, len(colours) - 1)
        return np.array(extinctions)[slab], np.array(colours)[slab]
    return matter


class Maps(MappedCase):
    def test_out_of_range_and_nan_colours(self):
        below, above, nan = [0, 1, 0], [1, 0, 1], [1, 1, 0]
        ends = [[0.1, 0, 0, 1], [0.7, 1, 0, 0]]
        for as_mesh in (False, True):
            table = self.show(slabs([-5, 0.1, np.nan, 0.7, 0.7001], as_mesh), ends, FLAT, 0.5,
                              CELLS).LookupTable
            table.BelowRangeColor, table.AboveRangeColor, table.NanColor = below, above, nan
            table.UseBelowRangeColor = table.UseAboveRangeColor = 1
            for table.NanOpacity in (0.5, 0):
                self.assert_matter(slab_matter([below, [0, 0, 1], nan, [1, 0, 0], above],
                                               [2, 2, 2 * table.NanOpacity, 2, 2]))

    def test_a_nan_is_the_maximum_only_by_itself(self):
        def trace(bundle):
            number, nan = (np.subtract(*reference.cross_box(bundle, low, high)) < 0
                           for low, high in ((0, [0.5, 1, 1]), ([0.5, 0, 0], 1)))
            return np.where(number[..., None], [0, 1, 1], nan[..., None] * [1, 1, 0])
        for as_mesh in (False, True):
            self.show(slabs([0.3, np.nan], as_mesh), RAINBOW, FLAT, 1, CELLS,
                      ExactMode="Maximum").LookupTable.NanColor = [1, 1, 0]
            self.assert_rays(trace)

    def test_a_logarithmic_scale(self):
        values = [-1, 1e-12, 1e-9, 1e-3, 1e3]
        table = self.show(slabs(values, True), [[1e-12, 0, 0, 1], [1e3, 1, 0, 0]], FLAT, 0.5,
                          CELLS).LookupTable
        table.UseLogScale = table.UseAboveRangeColor = 1
        self.assert_matter(slab_matter([[s, 0, 1 - s] for s in (0, 0, 0.2, 0.6, 1)], [2] * 5))

        def matter(points, _):
            share = np.clip(np.log10(linear(*np.moveaxis(points, -1, 0))) / 2 + 1, 0, 1)
            return 5 * share, np.stack([share, 0 * share, 1 - share], axis=-1)
        display = self.show(tetrahedra(linear), [[0.01, 0, 0, 1], [1, 1, 0, 0]],
                            [[0.01, 0], [1, 1]], 0.2)
        display.LookupTable.UseLogScale = display.ScalarOpacityFunction.UseLogScale = 1
        self.assert_matter(matter)

    def test_a_diverging_map_and_curved_opacities(self):
        display = self.show(tetrahedra(linear), [[0, 0.23, 0.3, 0.75], [1, 0.7, 0.02, 0.15]], RAMP,
                            0.1)
        display.LookupTable.ColorSpace = "Diverging"
        display.ScalarOpacityFunction.Points = [0, 0, 0.8, 0.5, 0.6, 1, 0.3, 0.9, 0.8, 0, 0.5, 0]
        colours, opacities = (proxy.GetClientSideObject()
                              for proxy in (display.LookupTable, display.ScalarOpacityFunction))
        values, table = np.linspace(0, 1, 2000), [0.0] * 6000
        colours.GetTable(0, 1, len(values), table)
        self.assert_matter(mapped(linear, np.column_stack([values, np.reshape(table, (-1, 3))]),
                                  [[value, opacities.GetValue(value)] for value in values], 0.1))

    def test_steps_and_categories(self):
        table = self.show(slabs([0.1, 0.3, 0.45, 0.9], False), [[0, 0, 0, 1], [1, 1, 0, 0]], FLAT,
                          0.5, CELLS).LookupTable
        table.NumberOfTableValues = 3
        self.assert_matter(slab_matter([[s, 0, 1 - s] for s in (0, 0, 0.5, 1)], [2] * 4))
        table.InterpretValuesAsCategories = 1
        table.Annotations = ["0.9", "steel", "0.1", "air", "0.45", "wood"]
        table.IndexedColors, table.NanColor = np.eye(3).ravel().tolist(), [1, 1, 1]
        self.assert_matter(slab_matter([[0, 1, 0], [1, 1, 1], [0, 0, 1], [1, 0, 0]], [2] * 4))

    def test_values_of_any_size_and_a_narrow_range(self):
        for offset, scale in ((101325, 1e-3), (0, 1e-40), (-3e50, 1e50)):
            colours, opacities = np.array(RAINBOW), np.array(peaks(0.5), dtype=float)
            for rows in (colours, opacities):
                rows[:, 0] = offset + scale * rows[:, 0]
            for data in (tetrahedra, lambda function: sample_image(function, 4)):
                self.show(data(lambda *at: offset + scale * linear(*at)), colours, opacities, 0.02)
                self.assert_matter(mapped(linear, RAINBOW, peaks(0.5), 0.02), offset)

    def test_a_component_or_the_magnitude(self):
        mesh = tetrahedra(lambda *at: np.outer(linear(*at), [0.6, 0, 0.8]))
        for choice, factor in (("Z", 0.8), ("Magnitude", 1)):
            self.show(mesh, RAINBOW, RAMP, 0.3, ("POINTS", "f", choice))
            self.assert_matter(mapped(lambda *at: factor * linear(*at), RAINBOW, RAMP, 0.3))

    def test_editing_the_maps_prepares_nothing(self):
        display = self.show(tetrahedra(linear), RAINBOW, RAMP, 0.3, ExactBackend="OpenGL")
        simple.Render(self.view)
        self.assertTrue(last_frame(display)["prepared"])
        self.set_opacities(peaks(0.5), 0.01)
        display.LookupTable.InvertTransferFunction()
        display.ExactShading = "Phong"
        simple.Render(self.view)
        frame = last_frame(display)
        self.assertEqual((frame["prepared"], frame["uploaded_bytes"]), (False, 0))

    def test_bad_settings_are_named_once(self):
        for settings, words in (
                ({"ScalarOpacityUnitDistance": 0}, "ScalarOpacityUnitDistance must be positive"),
                ({"UseSeparateOpacityArray": 1, "OpacityArrayName": ["POINTS", "g"]}, "named 'g'"),
                ({"ExactClip": 1, "ExactClipNormal": [0, 0, 0]}, "its normal not zero"),
                ({}, "the opacity is zero at every value of 'f'")):
            self.show(tetrahedra(linear), RAINBOW, RAMP if settings else [[2, 0], [3, 1]], 1,
                      **settings)
            self.assertFalse(screenshot(self.view).any() or screenshot(self.view).any())
            self.assertEqual(self.messages().count(words), 1, words)


class LikeABuiltIn(MappedCase):
    def test_it_looks_like_stock_volume_on_a_fine_mesh(self):
        display = simple.Show(source(tetrahedra(linear, 16)), self.view)
        pictures = []
        for kind in ("Exact Volume", "Volume"):
            display.SetRepresentationType(kind)
            display.ScalarOpacityUnitDistance = 0.3
            pictures.append(screenshot(self.view))
        self.assertGreater(pictures[0].max(), 100)
        self.assertLess(np.abs(np.subtract(*pictures)).mean(), 1)

    def test_every_kind_of_data_gets_colours_a_scalar_bar_and_a_range(self):
        points = lattice_points(3)
        image = sample_image(linear, 4)
        for data in (image, tetrahedra(linear), make_blocks(image),
                     make_structured(points, 3, {"f": linear(*points.T)})):
            self.display = simple.Show(source(data), self.view)
            self.display.SetRepresentationType("Exact Volume")
            self.assertEqual(list(self.display.ColorArrayName), ["POINTS", "f"])
            self.display.LookupTable.RescaleTransferFunction(5, 6)
            self.display.RescaleTransferFunctionToDataRange(False, True)
            self.display.LookupTable.ColorSpace = "RGB"
            self.assertTrue(0.2 < self.display.ScalarOpacityUnitDistance < 0.7)
            self.assert_matter(mapped(linear,
                                      np.reshape(self.display.LookupTable.RGBPoints, (-1, 4)),
                                      RAMP, self.display.ScalarOpacityUnitDistance),
                               backends=["CPU"])
            self.assertTrue(self.display.SetScalarBarVisibility(self.view, True))
            self.display.SetScalarBarVisibility(self.view, False)
            self.display.Visibility = 0

    def test_block_selection(self):
        halves = [make_image(np.full((1, 1, 1), value), [0.5, 1, 1], [x, 0, 0], at_cells=True)
                  for x, value in ((0, 0.3), (0.5, 1.0))]
        self.show(make_blocks(*halves), RAINBOW, FLAT, 0.5, CELLS)
        for self.display.BlockSelectors, shown in ((["/Root/Block1"], [0, 2]), (["/Root"], [2, 2]),
                                                   (["/Root/Block0"], [2, 0])):
            self.assert_matter(slab_matter(interpolate(RAINBOW)([0.3, 1]), shown), backends=["CPU"])
        self.display.BlockSelectors = []
        self.assertFalse(screenshot(self.view).any())

    def test_an_animation(self):
        # The programmable filter imports all of NumPy into this module.
        self.addCleanup(globals().update, dict(globals()))
        timed = simple.ProgrammableFilter(
            Input=source(tetrahedra(linear)),
            RequestInformationScript="e = self.GetExecutive(); i = e.GetOutputInformation(0); "
            "i.Set(e.TIME_STEPS(), [0.5, 1], 2); i.Set(e.TIME_RANGE(), [0.5, 1], 2)",
            Script="e = self.GetExecutive(); "
            "t = e.GetOutputInformation(0).Get(e.UPDATE_TIME_STEP()); "
            "output.PointData.append((t or 1) * inputs[0].PointData['f'], 'f')")
        self.show(timed, RAINBOW, RAMP, 0.3)
        for time in (0.5, 1):
            self.view.ViewTime = time
            self.assert_matter(mapped(lambda *at: time * linear(*at), RAINBOW, RAMP, 0.3))

    def test_opaque_geometry_ends_the_rays(self):
        def trace(bundle):
            bundle.end = (0.4 - bundle.origins[..., 2]) / bundle.directions[..., 2]
            return composite(bundle, mapped(linear, RAINBOW, RAMP, 0.2))
        self.show(tetrahedra(linear), RAINBOW, RAMP, 0.2)
        wall = simple.Plane(Origin=[-9, -9, 0.4], Point1=[9, -9, 0.4], Point2=[-9, 9, 0.4])
        simple.Show(wall, self.view, Diffuse=0)
        self.assert_rays(trace)

    def test_interaction_is_a_coarser_volume(self):
        display = self.show(tetrahedra(linear), RAINBOW, RAMP, 0.3)
        self.view.ViewSize = [400, 300]
        window = self.view.GetRenderWindow()
        for display.ExactBackend in ("CPU", "OpenGL"):
            still = screenshot(self.view)
            window.SetDesiredUpdateRate(1e9)
            window.Render()
            self.assertEqual(last_frame(display)["reduction"], 4)
            coarse = window_levels(window)
            self.assertTrue(0 < np.abs(coarse - still).mean() < 1)
            np.testing.assert_array_equal(screenshot(self.view), still)

    def test_a_trace_names_what_was_set(self):
        display = self.show(tetrahedra(linear), RAINBOW, RAMP, 0.3)
        smtrace.start_trace()
        change = smtrace.PropertiesModified(proxy=display.SMProxy)
        display.ExactMode, display.ExactIsovalues = "Isosurface", [0.2, 0.7]
        change.finalize()
        text = smtrace.stop_trace()
        self.assertIn(".ExactMode = 'Isosurface'", text)
        self.assertIn(".ExactIsovalues = [0.2, 0.7]", text)

    def test_a_traced_state_and_a_state_file_give_the_same_picture(self):
        for proxy in simple.GetSources().values():
            simple.Delete(proxy)
        simple.SetActiveView(self.view)
        self.view.CameraPosition = [50, 30, 40]
        display = simple.Show(simple.Wavelet(), self.view, Representation="Exact Volume",
                              ExactShading="Phong", ExactClip=1, ExactClipNormal=[1, 0, 1])
        display.ScalarOpacityUnitDistance = 3
        before = screenshot(self.view)
        self.assertGreater(before.max(), 100)
        with tempfile.TemporaryDirectory() as folder:
            for name, load in (("state.py", lambda path: exec(open(path).read(), {})),
                               ("state.pvsm", simple.LoadState)):
                save_state(os.path.join(folder, name))
                simple.ResetSession()
                load(os.path.join(folder, name))
                view = simple.GetRenderViews()[0]
                np.testing.assert_array_equal(screenshot(view), before, name)


def window_levels(window):
    pixels = vtkUnsignedCharArray()
    window.GetPixelData(0, 0, 399, 299, 1, pixels, 0)
    return vtk_to_numpy(pixels).reshape(300, 400, 3)


def save_state(path):
    if path.endswith(".py"):
        with open(path, "w") as file:
            file.write(smstate.get_state())
    else:
        simple.SaveState(path)


if __name__ == "__main__":
    unittest.main()
