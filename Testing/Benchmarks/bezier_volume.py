"""The benchmark of Bezier Volume. It needs Testing/Helpers and docs/examples on the path."""

import os
import timeit

from paraview import simple
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D
from vtkmodules.vtkImagingCore import vtkImageResize

import cranium
import marschner_lobb
import support
import surface_errors
from split_voxels import KERNELS


def time_update(first, last, count):
    """The best time of a pipeline, from one algorithm to another."""
    return min(timeit.repeat(last.Update, first.Modified, number=1, repeat=count))


def time_upsampled_contour(scan, isovalue):
    """VTK's way to a smooth surface: Lanczos's kernel at the same nodes, then triangles."""
    resize, contour = vtkImageResize(), vtkFlyingEdges3D()
    resize.SetInputData(support.output(scan))
    resize.SetOutputDimensions([3 * size - 2 for size in support.output(scan).GetDimensions()])
    contour.SetInputConnection(resize.GetOutputPort())
    contour.SetValue(0, isovalue)
    return time_update(resize, contour, 2)


def convolve(scan, kernel, value_range, peer=None):
    volume = simple.BezierVolume(Input=scan, Kernel=kernel, ValueRange=value_range)
    algorithm = volume.GetClientSideObject()
    time, mesh = time_update(algorithm, algorithm, 3), algorithm.GetOutputDataObject(0)
    cells, size = mesh.GetNumberOfCells(), 1024 * mesh.GetActualMemorySize()
    print(f"    {kernel}: {time:.2f} s{f', {peer / time:.1f} times as fast' if peer else ''};"
          f" {cells:,} cells, {size / cells:.0f} bytes each", flush=True)
    simple.Delete(volume)


def time_scans():
    ct = support.source(cranium.read(os.environ["CELLRAY_CT"]))
    small_ct = simple.ResampleToImage(Input=ct, SamplingDimensions=[128] * 3)
    signal = support.source(marschner_lobb.image(128))
    for label, scan, isovalue in (("Marschner-Lobb, 128^3", signal, marschner_lobb.ISOVALUE),
                                  ("The skull, 128^3", small_ct, 300)):
        peer = time_upsampled_contour(scan, isovalue)
        print(f"  {label}; upsampling and contouring take {peer:.2f} s")
        for kernel in ("Windowed Sinc", "B-Spline"):
            convolve(scan, kernel, [isovalue] * 2, peer)
    print("  The skull, 256 x 256 x 108")
    convolve(ct, "Windowed Sinc", [300, 300])
    print("  The head, 128^3, all values")
    convolve(small_ct, "Windowed Sinc", [-1e30, 1e30])


def describe(errors):
    return "; ".join(f"{height:.4f} voxels, {angle:.1f} degrees" for height, angle in errors)


def measure_errors(sizes=(41, 81), count=5000):
    print("  RMS errors of the Marschner-Lobb surface, from 41^3 and from 81^3 samples")
    print("    Contour:", describe(surface_errors.of_contour(size, count) for size in sizes))
    for kernel in KERNELS:
        volume = simple.BezierVolume(Input=support.source(marschner_lobb.image(2)), Kernel=kernel)
        fit = support.output(volume).GetFieldData().GetArray("KernelFitError").GetValue(0)
        errors = (surface_errors.of_kernel(size, count, Kernel=kernel) for size in sizes)
        print(f"    {kernel}, fitted to {fit:.1%}: {describe(errors)}", flush=True)


def bezier():
    """Bezier Volume beside VTK's upsampling and contouring; each kernel's errors, and Contour's."""
    time_scans()
    measure_errors()
