"""The benchmark of generalised cylinders. It needs Testing/Python and docs/examples on the path."""

import time
import timeit

import numpy as np
from paraview import simple
from vtkmodules.vtkImagingStencil import vtkImageStencilToImage, vtkPolyDataToImageStencil

import support
import vessel_tree

PIXELS = 512
PIXEL = 2.6 / PIXELS  # at the isocenter
BEAM = {"Isocenter": [0, 0, -0.1], "Direction": [0.3, 1, 0.1], "ViewUp": [0, 0, 1],
        "SourceToIsocenter": 8, "SourceToDetector": 12, "DetectorSize": [1.5 * PIXELS * PIXEL] * 2,
        "Resolution": [PIXELS] * 2}


def best_time(changed, radiograph, count):
    """From the algorithm that has changed to the picture."""
    times = []
    for _ in range(count):
        changed.Modified()
        start = time.perf_counter()
        radiograph.GetClientSideObject().Update()
        times.append(time.perf_counter() - start)
    return min(times)


def time_cylinders(tree, count, **properties):
    """The first view, from the centre lines; a new view; and the picture."""
    tubes = simple.GeneralizedCylinders(Input=tree, **properties)
    radiograph = support.radiograph(tubes, BEAM, "Attenuation")
    picture = support.images(radiograph)
    times = [best_time(changed.GetClientSideObject(), radiograph, count)
             for changed in (tubes, radiograph)]
    simple.Delete(radiograph)
    simple.Delete(tubes)
    return (*times, picture)


def time_voxels(tree):
    """Likewise. VTK fills the tubes' surface, which is given, within its bounding box."""
    tubes = simple.GeneralizedCylinders(Input=tree)
    tubes.UpdatePipeline()
    surface = tubes.GetClientSideObject().GetOutputDataObject(1)
    low, high = np.reshape(surface.GetBounds(), (3, 2)).T
    stencil, voxels = vtkPolyDataToImageStencil(), vtkImageStencilToImage()
    stencil.SetInputData(surface)
    stencil.SetOutputOrigin(low - PIXEL)
    stencil.SetOutputSpacing([PIXEL] * 3)
    stencil.SetOutputWholeExtent([n for size in (high - low) / PIXEL for n in (0, int(size) + 2)])
    voxels.SetInputConnection(stencil.GetOutputPort())
    voxels.Update()
    radiograph = support.radiograph(voxels.GetOutput(), BEAM, "ImageScalars")
    picture = support.images(radiograph)
    filling = min(timeit.repeat(voxels.Update, stencil.Modified, number=1, repeat=2))
    first = best_time(voxels.GetOutput(), radiograph, 2)
    print(f"    {voxels.GetOutput().GetNumberOfPoints():,} voxels, filled in {filling:.2f} s")
    return filling + first, best_time(radiograph.GetClientSideObject(), radiograph, 2), picture


def beside_voxels():
    tree = support.source(vessel_tree.make(10000 // vessel_tree.STEPS))
    print("  10,000 sections")
    results = {"Voxels": time_voxels(tree), "Exact": time_cylinders(tree, 15),
               "Droplets": time_cylinders(tree, 5, Method="Droplets")}
    voxels, exact = results["Voxels"], results["Exact"][2]
    for name, (first, further, picture) in results.items():
        print(f"    {name}: {1000 * first:.1f} ms, {voxels[0] / first:.0f} times as fast;"
              f" {1000 * further:.1f} ms, {voxels[1] / further:.0f} times as fast;"
              f" {np.linalg.norm(picture - exact) / np.linalg.norm(exact):.1%} RMS from Exact",
              flush=True)


def vessels():
    """A tree beside voxels of a pixel's size: the first view, from the lines; and a new view."""
    beside_voxels()
    for sections in (10**4, 10**5, 10**6):
        tree = support.source(vessel_tree.make(sections // vessel_tree.STEPS))
        for method in ("Exact", "Droplets"):
            times = time_cylinders(tree, 3, Method=method)[:2]
            print(f"  {sections:,} sections, {method}: " + "; ".join(
                f"{1000 * spent:.0f} ms, {1e9 * spent / sections:.0f} ns each" for spent in times),
                flush=True)
        simple.Delete(tree)
