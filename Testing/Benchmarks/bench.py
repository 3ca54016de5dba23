"""CellRay beside its peers: ./run bench [NAME ...]. Run it on a quiet machine."""

import ctypes
import os
import sys
import time

import numpy as np
from paraview import simple

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path += [os.path.join(HERE, "..", "Python"), os.path.join(HERE, "..", "..", "docs", "examples")]

import cranium  # noqa: E402
import support  # noqa: E402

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


def time_representation(data, kind, count):
    """The first frame, and the best of the next less an empty one."""
    view = new_view()
    empty = time_frames(view)
    display = simple.Show(data, view, Representation="Outline")
    simple.ColorBy(display, ("POINTS", "f"))
    display.ExactMode = "X-Ray"
    view.CameraPosition = [3, 2, 4]
    simple.ResetCamera(view)
    simple.Render(view)
    first = seconds(lambda: (display.SetRepresentationType(kind), simple.Render(view)))
    frame = time_frames(view, count) - empty
    simple.Delete(view)
    return first, frame


def cubic():
    """A cubic radiograph of a cube of tetrahedra."""
    for n in (21, 55):
        points, cells = support.cube_of_tetrahedra(n)
        coefficients = np.random.default_rng(0).random((len(cells), 20))
        mesh = support.make_mesh(points, cells, cell_data=support.bernstein_data(coefficients))
        radiograph = support.radiograph(mesh, BEAM)
        before = resident_bytes()
        first = seconds(radiograph.UpdatePipeline)
        memory = f", {(resident_bytes() - before) / len(cells):.0f} bytes a cell" if n > 50 else ""
        print(f"  {len(cells):,} cells: {1000 * time_views(radiograph):.1f} ms a view;"
              f" the first {1000 * first:.0f} ms{memory}")
        release(radiograph)


def head():
    """The head CT as voxels, and as its cubic model."""
    ct = support.source(cranium.read(os.environ["CELLRAY_CT"]))
    grid = simple.BCCGrid(Input=ct, CellSize=11, ValueRange=[-900, 4000], FitBoundary=True)
    fit = simple.FitBernstein(Input=grid, Volume=ct, Degree=3)
    print(f"  grid {seconds(grid.UpdatePipeline):.1f} s, fit {seconds(fit.UpdatePipeline):.1f} s")
    beam = {"Direction": [1, 0.2, 0.1], "ViewUp": [0, 0, 1], "Isocenter": [122, 122, 80],
            "SourceToIsocenter": 1000, "SourceToDetector": 1200, "DetectorSize": [350, 350]}
    voxels, model = (time_views(support.radiograph(data, beam, "HU"), 5) for data in (ct, fit))
    print(f"  voxels {1000 * voxels:.0f} ms a view, model {1000 * model:.1f} ms:"
          f" {voxels / model:.1f} times as fast")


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


def hexahedra():
    """A curvilinear grid with point data, whole and as six tetrahedra a cell; and with emission."""
    for n in (34, 100):
        times = {}
        for split in (False, True):
            radiograph = support.radiograph(curvilinear_grid(n, split), BEAM)
            times[split] = time_views(radiograph, 7)
            radiograph.Emission = ["POINTS", "e"]
            times[split, "e"] = time_views(radiograph, 7)
            release(radiograph)
        print(f"  {n ** 3:,} cells: {1000 * times[False]:.0f} ms,"
              f" split {1000 * times[True]:.0f} ms:"
              f" {times[True] / times[False]:.1f} times as fast. Emission costs"
              f" {times[False, 'e'] / times[False]:.1f} times as much, split"
              f" {times[True, 'e'] / times[True]:.1f}")


def frames():
    """X-Ray frames of 1024 x 1024 beside stock Volume (Projected Tetra), less an empty frame."""
    for n, split in ((32, True), (34, False), (100, False)):
        grid = support.source(curvilinear_grid(n, split))
        exact, stock = (time_representation(grid, kind, 7 if n < 100 else 1)
                        for kind in ("Exact Volume", "Volume"))
        print(f"  {grid.GetDataInformation().GetNumberOfCells():,}"
              f" {'tetrahedra' if split else 'hexahedra'}:"
              f" {1000 * exact[1]:.0f} ms, {stock[1] / exact[1]:.1f} times as fast;"
              f" the first {exact[0]:.2f} s, {stock[0] / exact[0]:.1f} times as fast", flush=True)
        release(grid)


def scaling():
    """Curvilinear hexahedra: the first radiograph, a further view, and memory, for each cell."""
    for n in (46, 100, 216):
        radiograph = support.radiograph(curvilinear_grid(n), BEAM)
        before = resident_bytes()
        first = seconds(radiograph.UpdatePipeline)
        memory = resident_bytes() - before
        print(f"  {n ** 3:,} cells: {first:.2f} s, {1e9 * first / n ** 3:.0f} ns;"
              f" {1e9 * time_views(radiograph, 3) / n ** 3:.0f} ns;"
              f" {memory / n ** 3:.0f} bytes", flush=True)
        release(radiograph)


BENCHMARKS = {benchmark.__name__: benchmark
              for benchmark in (cubic, head, hexahedra, frames, scaling)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit("The benchmarks are: " + ", ".join(BENCHMARKS))
    print(f"Threads: {os.environ.get('OMP_NUM_THREADS', len(os.sched_getaffinity(0)))}")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"{name}: {BENCHMARKS[name].__doc__}", flush=True)
        BENCHMARKS[name]()
