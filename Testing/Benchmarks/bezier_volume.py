"""The benchmark of Bezier Volume. It needs Testing/Python and docs/examples on the path."""

import os
import time

from paraview import simple

import cranium
import marschner_lobb
import support
from split_voxels import KERNELS


def convolve(label, scan, isovalue, kernel):
    volume = simple.BezierVolume(Input=scan, Kernel=kernel, ValueRange=[isovalue] * 2)
    times = []
    for _ in range(3):
        volume.GetClientSideObject().Modified()
        start = time.perf_counter()
        volume.GetClientSideObject().Update()
        times.append(time.perf_counter() - start)
    mesh = support.output(volume)
    cells = mesh.GetNumberOfCells()
    print(f"  {label}, {kernel}: {min(times):.2f} s; {cells:,} cells,"
          f" {1024 * mesh.GetActualMemorySize() / cells:.0f} bytes each", flush=True)
    simple.Delete(volume)


def describe(errors):
    return "; ".join(f"{height:.4f} voxels, {angle:.1f} degrees" for height, angle in errors)


def bezier():
    """Bezier Volume for one isovalue; each kernel's errors, beside Contour's."""
    ct = support.source(cranium.read(os.environ["CELLRAY_CT"]))
    small_ct = simple.ResampleToImage(Input=ct, SamplingDimensions=[128] * 3)
    signal = support.source(marschner_lobb.image(128))
    for label, scan, isovalue in (("Marschner-Lobb, 128^3", signal, marschner_lobb.ISOVALUE),
                                  ("The skull, 128^3", small_ct, 300),
                                  ("The skull, 256 x 256 x 108", ct, 300)):
        for kernel in ("Windowed Sinc", "B-Spline"):
            convolve(label, scan, isovalue, kernel)

    sizes, count = (41, 81), 5000
    print("  RMS errors of the Marschner-Lobb surface, from 41^3 and from 81^3 samples:")
    print("  Contour:", describe(marschner_lobb.contour_errors(size, count) for size in sizes))
    for kernel in KERNELS:
        volume = simple.BezierVolume(Input=support.source(marschner_lobb.image(2)), Kernel=kernel)
        fit = support.output(volume).GetFieldData().GetArray("KernelFitError").GetValue(0)
        errors = (marschner_lobb.kernel_errors(size, count, Kernel=kernel) for size in sizes)
        print(f"  {kernel}, fitted to {fit:.2%}: {describe(errors)}", flush=True)
