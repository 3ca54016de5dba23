"""Every filter shows its progress, stops when it is asked to, and works afterwards."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple

import reference
from support import Case, cube_of_tetrahedra, make_mesh, output, radiograph, sample_image, source
from tubes import sweep

IMAGE = sample_image(lambda x, y, z: 1 + x * y + z, 24)
HELIX = np.stack([np.cos(np.arange(400)), np.sin(np.arange(400)), np.arange(400) / 200], 1) / 2


def mesh(n):
    points, cells = cube_of_tetrahedra(n)
    return make_mesh(points, cells, {"f": 1 + points[:, 0]})


class Progress(Case):
    def assert_well_behaved(self, proxy):
        algorithm, seen, abort = proxy.GetClientSideObject(), [], False

        def observe(*_):
            seen.append(algorithm.GetProgress())
            if abort and 0 < seen[-1] < 1:
                algorithm.SetAbortExecute(1)

        def run():
            seen.clear()
            algorithm.Modified()
            algorithm.Update()
            return algorithm.GetOutputDataObject(0).GetNumberOfPoints()

        algorithm.AddObserver("ProgressEvent", observe)
        points = output(proxy).GetNumberOfPoints()
        self.assertGreater(points, 0)
        self.assertEqual((seen, seen[-1]), (sorted(seen), 1))
        self.assertGreater(len(set(seen)), 4)
        abort = True
        self.assertEqual(run(), 0)
        self.assertLess(len([step for step in seen if 0 < step < 1]), 3)
        # VTK's executive reports any request that is not met; the filter adds no error to that.
        self.assertNotRegex(self.messages(), r"\nvtkCellRay")
        abort = False
        algorithm.SetAbortExecute(0)
        self.assertEqual(run(), points)

    def test_radiographs(self):
        for backend in ("CPU", "OpenGL"):
            with self.subTest(backend):
                self.assert_well_behaved(
                    radiograph(mesh(6), reference.BEAM, NumberOfViews=8, Backend=backend))

    def test_one_large_radiograph(self):
        self.assert_well_behaved(radiograph(IMAGE, reference.beam(Resolution=[700, 700])))

    def test_radiographs_of_cylinders(self):
        for method in ("Exact", "Droplets"):
            with self.subTest(method):
                self.assert_well_behaved(radiograph(
                    sweep(HELIX, radius=0.02, Method=method), reference.BEAM, "Attenuation",
                    NumberOfViews=4))

    def test_bcc_grid(self):
        self.assert_well_behaved(simple.BCCGrid(Input=source(IMAGE), CellSize=0.1))

    def test_bcc_resample(self):
        for data in (IMAGE, mesh(12)):
            with self.subTest(data.GetClassName()):
                self.assert_well_behaved(simple.BCCResample(Input=source(data), CellSize=0.04))

    def test_fit(self):
        self.assert_well_behaved(simple.FitBernstein(Input=source(mesh(6)), Volume=source(IMAGE)))

    def test_bezier_volume(self):
        self.assert_well_behaved(simple.BezierVolume(Input=source(IMAGE), ValueRange=[1.9, 2]))

    def test_cylinders(self):
        self.assert_well_behaved(sweep(*np.split(HELIX, 40), radius=0.02))

    def test_swc(self):
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "long.swc")
            with open(path, "w") as file:
                file.writelines(f"{n + 1} 3 {n} 0 0 1 {n or -1}\n" for n in range(5000))
            self.assert_well_behaved(simple.SWCReader(FileName=path))


if __name__ == "__main__":
    unittest.main()
