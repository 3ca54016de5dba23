"""Clocks, memory and data that the benchmarks share."""

import ctypes
import os
import time

import numpy as np
from paraview import simple

import support

# The unit cube, turned by 0.5 and 0.3 radians, on a detector of 512 x 512.
BEAM = {
    "Isocenter": [0.5] * 3, "SourceToIsocenter": 4, "SourceToDetector": 4.4, "DetectorSize": [2, 2],
    "Direction": [-np.sin(0.5) * np.cos(0.3), -np.sin(0.3), np.cos(0.5) * np.cos(0.3)],
    "ViewUp": [0, 1, 0], "Resolution": [512, 512],
}


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def best_in_turn(*timers, rounds=3):
    """The least result of each. They take turns, so that a busy spell hurts none alone."""
    return np.min([[timer() for timer in timers] for _ in range(rounds)], axis=0)


def release(proxy):
    """Deletes a proxy and its input, so that their memory is free for the next."""
    upstream = getattr(proxy, "Input", None)
    simple.Delete(proxy)
    if upstream:
        release(upstream)


def resident_bytes():
    """Without what the allocator keeps of memory that was freed."""
    ctypes.CDLL(None).malloc_trim(0)
    with open("/proc/self/statm") as pages:
        return int(pages.read().split()[1]) * os.sysconf("SC_PAGESIZE")


def time_views(radiograph, count=15):
    """The best time of a new view, through the whole filter."""
    radiograph.UpdatePipeline()
    direction, times = np.array(radiograph.Direction), []
    for view in range(count):
        radiograph.Direction = (direction + 1e-3 * (view + 1)).tolist()
        times.append(seconds(radiograph.UpdatePipeline))
    return min(times)


def new_view():
    view = simple.CreateRenderView(ViewSize=[1024, 1024], OrientationAxesVisibility=0, UseFXAA=0)
    simple.Render(view)
    return view


def time_frames(view, count=7):
    def frame():
        view.GetActiveCamera().Azimuth(3)
        simple.Render(view)
        view.GetRenderWindow().WaitForCompletion()
    return min(seconds(frame) for _ in range(count))


def bent(points):
    """The unit cube as a twisted quarter of a ring."""
    x, y, z = points.T
    radius, angle = 0.45 + 0.55 * x + 0.05 * np.sin(5 * z), np.pi / 2 * y + 0.3 * z * x - 0.1
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z + 0.1 * x * y], axis=1)


def curvilinear_grid(n, as_tetrahedra=False):
    points = support.lattice_points(n)
    arrays = {"f": 2 + np.sin(5 * points).sum(axis=1) / 2, "e": 1 + points.prod(axis=1)}
    if as_tetrahedra:
        return support.make_mesh(bent(points), support.cube_of_tetrahedra(n)[1], arrays)
    return support.make_structured(bent(points), n, arrays)


def cube_of_polynomials(n, degree):
    points, cells = support.cube_of_tetrahedra(n)
    count = (degree + 1) * (degree + 2) * (degree + 3) // 6
    coefficients = np.random.default_rng(0).random((len(cells), count), dtype=np.float32)
    return support.make_mesh(points, cells, cell_data=support.bernstein_data(coefficients))
