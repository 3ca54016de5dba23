"""A thousand frames with changing data, modes and back ends leave memory as it was."""

import ctypes
import gc
import itertools
import unittest

import numpy as np
from paraview import simple

import reference
from support import (Case, cube_of_hexahedra, cube_of_tetrahedra, jitter, make_image, make_mesh,
                     radiograph, source)
from viewing import make_view, screenshot, show

MODES, BACKENDS = ("X-Ray", "Composite", "Maximum", "Isosurface"), ("CPU", "OpenGL")
RANDOM = np.random.default_rng(0)


class Heap(ctypes.Structure):
    """glibc's mallinfo2."""
    _fields_ = [(name, ctypes.c_size_t) for name in (
        "arena", "ordblks", "smblks", "hblks", "hblkhd", "usmblks", "fsmblks", "uordblks",
        "fordblks", "keepcost")]


def allocated_bytes():
    """Unlike the resident size, this shows a leak of a small block a frame."""
    gc.collect()
    survey = ctypes.CDLL(None).mallinfo2
    survey.restype = Heap
    heap = survey()
    return heap.uordblks + heap.hblkhd


def new_data(kind):
    if kind == 0:
        return make_image(RANDOM.random((5, 5, 5)), [0.25] * 3)
    points, cells = cube_of_tetrahedra(2) if kind == 1 else cube_of_hexahedra(2)
    return make_mesh(jitter(points, 0.03, RANDOM.integers(1000)), cells,
                     {"f": RANDOM.random(len(points))}, cell_type=10 if kind == 1 else 12)


class Endurance(Case):
    def test_the_measure_sees_a_leak(self):
        before = allocated_bytes()
        kept = [new_data(1) for _ in range(100)]
        self.assertGreater((allocated_bytes() - before) / len(kept), 1000)

    def test_a_thousand_frames(self):
        view, producer = make_view(size=[48, 40]), source(new_data(1))
        display = show(producer, view)
        simple.ColorBy(display, ("POINTS", "f"))
        display.ExactIsovalues = [0.5]
        series = radiograph(producer, reference.beam(Resolution=[16, 16]))

        def draw_24_frames(look=False):
            for backend, kind in itertools.product(BACKENDS, range(3)):
                producer.GetClientSideObject().SetOutput(new_data(kind))
                producer.MarkModified(producer)
                display.ExactBackend = series.Backend = backend
                series.UpdatePipeline()
                for mode in MODES:
                    display.ExactMode = mode
                    view.StillRender()
                    if look:
                        self.assertGreater(screenshot(view).max(), 20, (backend, kind, mode))

        draw_24_frames(look=True)
        sizes = []
        for _ in range(42):
            draw_24_frames()
            sizes.append(allocated_bytes())
        # Caches fill at first, and the graphics driver frees at times of its own.
        growth = (min(sizes[-7:]) - min(sizes[14:21])) / (21 * 24)
        self.assertLess(growth, 64, "bytes a frame")


if __name__ == "__main__":
    unittest.main()
