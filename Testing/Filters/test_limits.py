"""Past a limit of docs/data.md the refusal is quick and clear, also where memory is capped."""

import contextlib
import resource
import time
import unittest

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_LAGRANGE_HEXAHEDRON, vtkImageData

import reference
from support import (Case, bernstein_data, cube_of_tetrahedra, images, lattice_points, make_image,
                     make_mesh, radiograph, sample_image, source)
from tubes import sweep

SPARE_BYTES = 400e6
POINTS, CELLS = cube_of_tetrahedra(1)
IMAGE = sample_image(lambda x, y, z: 1 + x, 9)
SMALL = reference.beam(Resolution=[8, 8])


def status_bytes(name):
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith(name))


@contextlib.contextmanager
def capped_memory():
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (status_bytes("VmSize") + int(SPARE_BYTES), before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def lagrange_cube(degree):
    """Its nodes are in no useful order."""
    points = lattice_points(degree)
    return make_mesh(points, [np.arange(len(points))], {"f": points[:, 0]},
                     cell_type=VTK_LAGRANGE_HEXAHEDRON)


class Limits(Case):
    @classmethod
    def setUpClass(cls):
        # Starts the threads, whose stacks count against the cap.
        images(radiograph(IMAGE, reference.BEAM))

    def assert_refused_at_once(self, proxy, *words):
        """The work that is refused would take minutes or gigabytes."""
        with capped_memory():
            start, peak = time.thread_time(), status_bytes("VmHWM")
            self.assert_refused(proxy, *words)
        self.assertLess(time.thread_time() - start, 3)
        self.assertLess(status_bytes("VmHWM") - peak, SPARE_BYTES / 4)

    def test_degrees(self):
        self.assert_refused_at_once(radiograph(lagrange_cube(17), SMALL), "16")
        ninth = make_mesh(POINTS, CELLS, cell_data=bernstein_data(np.ones((6, 220))))
        self.assert_refused_at_once(radiograph(ninth, SMALL), "0 to 8")
        self.assert_refused_at_once(simple.FitBernstein(
            Input=source(make_mesh(POINTS, CELLS)), Volume=source(IMAGE), Degree=7), "Degree", "6")

    def test_bands(self):
        def spectral(bands):
            return radiograph(make_image(np.ones((2, 2, 2, bands))), SMALL, Component=-2)

        self.assert_refused_at_once(spectral(1025), "1024 bands")
        with capped_memory():
            self.assertEqual(images(spectral(1024)).shape, (1, 8, 8, 1024))

    def test_cells(self):
        huge = vtkImageData()
        huge.SetDimensions(1300, 1300, 1300)
        self.assert_refused_at_once(simple.Radiograph(Input=source(huge)), "2147483647")
        for make in (simple.BCCGrid, simple.BCCResample):
            self.assert_refused_at_once(make(Input=source(IMAGE), CellSize=1e-3), "CellSize", "GB")
        self.assert_refused_at_once(sweep([[0, 0, 0], [1, 0, 0]], SectionLength=1e-8), "10000000")
        self.assert_refused_at_once(simple.BezierVolume(
            Input=source(make_image(np.ones((200,) * 3, np.uint8))), ValueRange=[0, 2]), "GB")

    def test_pixels_and_views(self):
        for change, words in (({"Resolution": [65537, 1]}, "65536"),
                              ({"Resolution": [65536, 65536]}, "GB"),
                              ({"NumberOfViews": 1000001}, "1000000"),
                              ({"NumberOfViews": 1000000, "Resolution": [512, 512]}, "GB")):
            self.assert_refused_at_once(radiograph(IMAGE, SMALL, **change), words)
        with capped_memory():
            self.assertGreater(images(radiograph(IMAGE, SMALL, Resolution=[65536, 1])).max(), 1)

    def test_what_is_below_the_cap_but_more_than_is_left(self):
        pixels = 1.3 * SPARE_BYTES / 4
        self.assert_refused_at_once(
            radiograph(IMAGE, SMALL, Resolution=[int(pixels / 3 / 4096), 4096]), "memory")


if __name__ == "__main__":
    unittest.main()
