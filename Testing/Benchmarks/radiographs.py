"""Radiographs of 512 x 512 beside other programs."""

import ctypes
import os
import shutil
import subprocess
import tempfile

import numpy as np
from paraview import simple

import cranium
import support
from timing import (BEAM, best_in_turn, cube_of_polynomials, curvilinear_grid, release, seconds,
                    time_views)


def time_one_thread(radiograph):
    openmp = ctypes.CDLL("libgomp.so.1")
    threads = openmp.omp_get_max_threads()
    openmp.omp_set_num_threads(1)
    time = time_views(radiograph)
    openmp.omp_set_num_threads(threads)
    return time


def time_yardstick(n):
    program = os.environ.get("CELLRAY_YARDSTICK")
    return float(subprocess.check_output([program, str(n)]).split()[0]) if program else np.nan


def cubic():
    """A cube of cubic tetrahedra. CELLRAY_YARDSTICK may name a program that, given the cubes a
    side, prints its own time for that."""
    for n in (21, 55):
        radiograph = support.radiograph(cube_of_polynomials(n, 3), BEAM)
        first = seconds(radiograph.UpdatePipeline)
        time, single, peer = best_in_turn(lambda: time_views(radiograph),
                                          lambda: time_one_thread(radiograph),
                                          lambda: time_yardstick(n))
        print(f"  {6 * n ** 3:,} cells: {1000 * time:.1f} ms a view, the first {first:.2f} s;"
              f" {single / time:.2f} times as fast as one thread,"
              f" and {peer / time:.2f} times the yardstick's {1000 * peer:.0f} ms", flush=True)
        release(radiograph)


def run_plastimatch(folder, views):
    subprocess.run(
        ["plastimatch", "drr", "-i", "exact", "-t", "raw", "-r", "512 512", "-z", "350 350",
         "--sad", "1000", "--sid", "1200", "-o", "122 122 80", "-y", "0.2", "-N", "0.001",
         "-a", str(views), "-O", f"{folder}/view", "-I", f"{folder}/ct.mhd"],
        check=True, capture_output=True)


def head():
    """The head CT as voxels and as its cubic model, beside plastimatch drr -i exact."""
    ct = support.source(cranium.read(os.environ["CELLRAY_CT"]))
    grid = simple.BCCGrid(Input=ct, CellSize=11, ValueRange=[-900, 4000], FitBoundary=True)
    fit = simple.FitBernstein(Input=grid, Volume=ct, Degree=3)
    print(f"  grid {seconds(grid.UpdatePipeline):.1f} s, fit {seconds(fit.UpdatePipeline):.1f} s")
    beam = {"Direction": [1, 0.2, 0.1], "ViewUp": [0, 0, 1], "Isocenter": [122, 122, 80],
            "SourceToIsocenter": 1000, "SourceToDetector": 1200, "DetectorSize": [350, 350]}
    voxels, model = (support.radiograph(data, beam, "HU") for data in (ct, fit))
    with tempfile.TemporaryDirectory() as folder:
        simple.SaveData(f"{folder}/ct.mhd", ct)

        def time_peer(views):
            found = shutil.which("plastimatch")
            return seconds(lambda: run_plastimatch(folder, views)) if found else np.nan
        one, nine, *times = best_in_turn(lambda: time_peer(1), lambda: time_peer(9),
                                         lambda: time_views(voxels), lambda: time_views(model))
    peer = (nine - one) / 8
    print(f"  Plastimatch: {1000 * peer:.0f} ms a view")
    for label, time in zip(("voxels", "model"), times):
        print(f"  {label}: {1000 * time:.1f} ms, {peer / time:.1f} times as fast", flush=True)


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
