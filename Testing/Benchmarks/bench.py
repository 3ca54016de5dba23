"""CellRay beside its peers: ./run bench [NAME ...]. Run it on a quiet machine."""

import os
import sys

import numpy as np
from paraview import simple

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path += [os.path.join(HERE, "..", "Python"), os.path.join(HERE, "..", "..", "docs", "examples")]

import cranium  # noqa: E402
import support  # noqa: E402
from bcc import bcc  # noqa: E402
from bezier_volume import bezier  # noqa: E402
from frames import composite, isosurface, xray  # noqa: E402
from timing import (BEAM, curvilinear_grid, new_view, release, resident_bytes,  # noqa: E402
                    seconds, time_views)
from vessels import vessels  # noqa: E402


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


BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (
    cubic, head, hexahedra, scaling, xray, composite, isosurface, bezier, bcc, vessels)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit("The benchmarks are: " + ", ".join(BENCHMARKS))
    print(f"Threads: {os.environ.get('OMP_NUM_THREADS', len(os.sched_getaffinity(0)))}")
    view = new_view()
    print(*[line for line in view.GetRenderWindow().ReportCapabilities().splitlines()
            if "OpenGL renderer" in line])
    simple.Delete(view)
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"{name}: {BENCHMARKS[name].__doc__}", flush=True)
        BENCHMARKS[name]()
