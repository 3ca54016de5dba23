"""What only the OpenGL back end has. CTest runs the other files against it too."""

import os
import subprocess
import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

import reference
import scenes
from support import (ROOT, Case, bernstein_data, cube_of_hexahedra, cube_of_tetrahedra, environment,
                     images, jitter, last_frame, lattice_points, make_mesh, make_structured,
                     radiograph, source, unshare)
from viewing import assert_baseline, make_view, screenshot, show

RANDOM = np.random.default_rng(11)
GLOWING = {"Emission": ["CELLS", "e"]}


def glowing_cube(n, degree=0):
    points, cells = cube_of_tetrahedra(n)
    f, e = 4 * RANDOM.random((2, len(cells), reference.coefficient_count(degree)))
    return make_mesh(points, cells, cell_data={**bernstein_data(f), **bernstein_data(e, "e")})


class Radiographs(Case):
    def compare(self, data, beam=reference.BEAM, name="Intensity", **properties):
        """With the CPU's picture. Returns the report."""
        by_cpu, by_opengl = (radiograph(data, beam, Backend=backend, **properties)
                             for backend in ("CPU", "OpenGL"))
        self.assert_close(images(by_opengl, name), images(by_cpu, name))
        self.assertEqual(last_frame(by_cpu)["backend"], "CPU")
        return last_frame(by_opengl)

    def test_absorption_skips_the_sort(self):
        frame = self.compare(glowing_cube(3), name="LineIntegral")
        self.assertEqual((frame["backend"], frame["layers"]), ("OpenGL", 0))
        self.assertEqual(sum(frame["cases"].values()), 162)
        self.assertGreater(frame["seconds"]["draw"], 0)

    def test_a_row_of_cells_has_a_layer_for_each(self):
        points, cells = cube_of_hexahedra(1)
        row = np.vstack([points * [1, 1, 0.1] + [0, 0, k / 7] for k in range(7)])
        mesh = make_mesh(row, cells + 8 * np.arange(7)[:, None], None,
                         {"f": np.arange(7.0), "e": RANDOM.random(7)}, 12)
        frame = self.compare(mesh, **GLOWING)
        self.assertEqual((frame["layers"], frame["cases"]["1"], frame["unordered_pixels"]),
                         (7, 7, 0))

    def test_sound_meshes_need_no_help_from_the_cpu(self):
        points, cells = cube_of_tetrahedra(4)
        cells = cells[RANDOM.random(len(cells)) < 0.6]
        points[points[:, 0] == 0.25, 0] = 0.5
        apart, ids = unshare(points, cells)
        apart *= 1 + 1e-15 * RANDOM.normal(size=apart.shape)
        arrays = {"f": 5 * RANDOM.random(len(cells)), "e": RANDOM.random(len(cells))}
        for data in (make_mesh(points, cells, None, arrays), make_mesh(apart, ids, None, arrays),
                     scenes.twisted_half_cylinder(0.5)):
            for distance in (3, 0.2):
                frame = self.compare(data, reference.beam(
                    SourceToIsocenter=distance, SourceToDetector=1.5 * distance), **GLOWING)
                self.assertEqual((frame["unordered_pixels"], frame["broken_cycles"]), (0, 0))

    def test_a_cycle_is_counted(self):
        mesh = make_mesh(*scenes.cycle(), None,
                         {"f": np.full(3, 30.0), "e": np.array([1.0, 9, 30])})
        frame = self.compare(mesh, reference.beam(Direction=[0, 0.01, 1]), **GLOWING)
        self.assertEqual((frame["broken_cycles"], frame["layers"]), (1, 3))

    def test_twisted_faces_leave_no_streaks(self):
        grid, beam = scenes.twisted_half_cylinder(4), reference.beam(Resolution=[400, 400])
        self.assertGreater(self.compare(grid, beam, **GLOWING)["cases"]["split"], 20)
        points = jitter(lattice_points(6), 0.04)
        self.assert_shows_box(make_structured(points, 6, {"f": np.ones(343)}), lambda *_: 1,
                              beam=beam, Backend="OpenGL")

    def test_moving_points_uploads_no_coefficients(self):
        mesh = glowing_cube(3, 3)
        producer = source(mesh)
        result = radiograph(producer, reference.BEAM, Backend="OpenGL", **GLOWING)
        self.assertEqual(last_frame(result)["uploaded_bytes"], 162 * 2 * 20 * 4)
        for array, uploads in ((mesh.GetPoints().GetData(), False),
                               (mesh.GetCellData().GetArray("e_bernstein"), True)):
            values = vtk_to_numpy(array)
            values[:] = values[:, ::-1] * 0.9 if not uploads else values[:, ::-1]
            array.Modified()
            producer.MarkModified(producer)
            self.assert_close(images(result, "Intensity"), images(
                radiograph(mesh, reference.BEAM, Backend="CPU", **GLOWING), "Intensity"))
            self.assertEqual(last_frame(result)["uploaded_bytes"] > 0, uploads)

    def test_a_mesh_larger_than_a_texture_buffer(self):
        with environment("CELLRAY_BUFFER_TEXELS", "4096"):
            frame = self.compare(glowing_cube(6, 3), **GLOWING)
        self.assertGreater(frame["uploaded_bytes"], 3 * 4096 * 16)

    def test_a_picture_larger_than_a_framebuffer(self):
        for size in ([9000, 5], [5, 4100]):
            self.compare(glowing_cube(2), reference.beam(Resolution=size, DetectorSize=[1.5, 1.5]),
                         Spectrum=[2], **GLOWING)

    def test_pushbroom_is_refused_by_name(self):
        self.assert_refused(radiograph(glowing_cube(1), reference.beam(Projection="Pushbroom"),
                                       Backend="OpenGL"), "Pushbroom")

    def test_no_display_is_an_error(self):
        with tempfile.NamedTemporaryFile("w", suffix=".py") as script:
            script.write("from paraview.simple import *\n"
                         "Radiograph(Wavelet(), Backend='OpenGL').UpdatePipeline()\n")
            script.flush()
            ended = subprocess.run(
                ["pvpython", os.path.join(ROOT, "Scripts", "run_script.py"), script.name],
                env={name: value for name, value in os.environ.items() if name != "DISPLAY"},
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=60)
        self.assertIn("could not get an OpenGL context", ended.stdout)
        self.assertEqual(ended.returncode, 0)


class Views(Case):
    def test_automatic_takes_the_cpu_where_opengl_is_software(self):
        view = make_view()
        display = show(glowing_cube(2), view, ExactBackend="Automatic")
        simple.Render(view)
        software = "llvmpipe" in view.GetRenderWindow().ReportCapabilities()
        self.assertEqual(last_frame(display)["backend"], "CPU" if software else "OpenGL")

    def test_split_views_resizing_and_a_radiograph_between(self):
        data, views = source(glowing_cube(2, 2)), [make_view(), make_view([-2, 1, 2])]
        layout = simple.CreateLayout()
        layout.SplitHorizontal(0, 0.4)
        displays = []
        for place, view in enumerate(views):
            layout.AssignView(1 + place, view)
            displays.append(show(data, view))
        for size in ([301, 100], [200, 150]):
            layout.SetSize(*size)
            pictures = []
            for backend in ("OpenGL", "OpenGL", "CPU"):
                for display in displays:
                    display.ExactBackend = backend
                pictures.append(screenshot(layout))
                self.assertEqual(last_frame(displays[1])["backend"], backend)
                between = radiograph(data, reference.BEAM, Backend="OpenGL")
                between.UpdatePipeline()
                simple.Delete(between)
            self.assertGreater((pictures[0] > 50).mean(), 0.1)
            self.assertLessEqual(np.abs(np.diff(pictures, axis=0)).max(), 1)

    def test_baselines_of_the_cubic_cube(self):
        points, cells, coefficients = scenes.five_tetrahedra()
        mesh = make_mesh(points, cells, cell_data=bernstein_data(coefficients))
        for parallel, name in enumerate(("Perspective", "Parallel")):
            view = make_view([1.7, 1.5, 2.4], [240, 240], CameraParallelProjection=parallel,
                             CameraViewAngle=42)
            show(mesh, view, ExactBackend="OpenGL")
            assert_baseline(self, view, "FiveTetrahedra" + name)

    def test_baselines_of_the_twisted_half_cylinder(self):
        beam = reference.beam(Projection="Pinhole", Direction=[0.1, -0.45, -1], ViewUp=[0, 1, 0],
                              Isocenter=[0.5, 0.5, 0.4], DetectorSize=[2.7, 2.7],
                              Resolution=[240, 240])
        for twist, name in ((0.7, "Mild"), (4, "Severe")):
            light = images(radiograph(scenes.twisted_half_cylinder(twist), beam, Backend="OpenGL",
                                      Backlight=0, **GLOWING), "Intensity")[0]
            assert_baseline(self, np.round(255 * light), "HalfCylinder" + name)


if __name__ == "__main__":
    unittest.main()
