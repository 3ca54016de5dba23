"""Another array, mode or time step keeps the geometry, and gives the picture of a fresh start."""

import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON

from support import (Case, cube_of_hexahedra, jitter, last_frame, make_mesh, point_array,
                     save_series, source)
from viewing import screenshot


def hexahedra():
    points, cells = cube_of_hexahedra(4)
    arrays = {"f": np.sin(5 * points).sum(axis=1), "g": 300 + points.prod(axis=1)}
    return make_mesh(jitter(points, 0.05), cells, arrays, {"c": np.arange(64.0)}, VTK_HEXAHEDRON)


class Updates(Case):
    def show(self, data, backend, mode, array):
        view = simple.CreateRenderView(ViewSize=[90, 80], OrientationAxesVisibility=0)
        display = simple.Show(data, view, ExactBackend=backend)
        view.CameraPosition = [3, 2, 4]
        simple.ResetCamera(view)
        simple.Render(view)
        display.Representation = "Exact Volume"
        self.choose(display, mode, array)
        return view, display

    def choose(self, display, mode, array):
        display.ExactMode = mode
        simple.ColorBy(display, array)
        display.RescaleTransferFunctionToDataRange(False, True)

    def test_arrays_and_modes(self):
        for backend in ("CPU", "OpenGL"):
            data = source(hexahedra())
            view, display = self.show(data, backend, "Composite", ("POINTS", "f"))
            simple.Render(view)
            self.assertTrue(last_frame(display)["prepared_geometry"])
            for mode, array in (("Composite", ("POINTS", "g")), ("X-Ray", ("POINTS", "g")),
                                ("Maximum", ("CELLS", "c")), ("Isosurface", ("POINTS", "f"))):
                self.choose(display, mode, array)
                simple.Render(view)
                frame = last_frame(display)
                self.assertEqual((frame["prepared"], frame["prepared_geometry"]), (True, False))
                picture = screenshot(view)
                other, _ = self.show(data, backend, mode, array)
                self.assertGreater(np.ptp(picture[..., 0]), 30)
                np.testing.assert_array_equal(picture, screenshot(other), (backend, mode))
                simple.Delete(other)
            simple.Delete(view)

    def test_time_steps(self):
        with tempfile.TemporaryDirectory() as folder:
            mesh = hexahedra()
            steps = [{"f": np.cos(step * point_array(mesh, "f"))} for step in (1, 2, 3)]
            self.assert_steps_keep_geometry(save_series(mesh, steps, folder), "f")


unittest.main()
