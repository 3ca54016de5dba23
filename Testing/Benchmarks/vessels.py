"""The benchmark of cylinders. It needs Testing/Helpers and docs/examples on the path."""

import time
import timeit

import numpy as np
from paraview import simple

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


def fill_voxels(points, radii):
    """Visits only each section's box, and all boxes of one size at once."""
    low = (points - radii[..., None]).min(axis=(0, 1)) - PIXEL
    points, radii = ((points - low) / PIXEL).astype("f4"), (radii / PIXEL).astype("f4")
    starts, steps = points[:, :-1].reshape(-1, 3), np.diff(points, axis=1).reshape(-1, 3)
    widths, growths = radii[:, :-1].ravel(), np.diff(radii).ravel()
    corners = np.ceil(np.minimum(starts, starts + steps) - widths[:, None]).astype(int)
    sides = np.ceil(np.abs(steps).max(axis=1) + 2 * widths).astype(int)
    voxels = np.zeros((corners + sides[:, None]).max(axis=0)[::-1], np.uint8)
    for side in np.unique(sides):
        some, box = sides == side, np.indices([side] * 3, "f4").reshape(3, -1)
        step = steps[some, :, None]
        away = (corners[some] - starts[some]).astype("f4")[..., None] + box
        share = np.clip((away * step).sum(axis=1) / (step**2).sum(axis=1), 0, 1)
        section, place = np.nonzero(((away - share[:, None] * step) ** 2).sum(axis=1)
                                    < (widths[some, None] + share * growths[some, None]) ** 2)
        voxels[tuple((corners[some][section] + box.T[place].astype(int)).T[::-1])] = 1
    return voxels, low - PIXEL / 2


def time_voxels(branches):
    """Likewise. Radiograph projects them, and skips the empty blocks."""
    tree = vessel_tree.grow(branches)
    filling = min(timeit.repeat(lambda: fill_voxels(*tree), number=1, repeat=3))
    voxels, origin = fill_voxels(*tree)
    image = support.make_image(voxels, [PIXEL] * 3, origin, at_cells=True)
    radiograph = support.radiograph(image, BEAM)
    picture = support.images(radiograph)
    first, further = (best_time(changed, radiograph, 3)
                      for changed in (image, radiograph.GetClientSideObject()))
    print(f"  10,000 sections; NumPy fills {voxels.size:,} voxels in {1000 * filling:.0f} ms")
    return filling + first, further, picture


def beside_voxels():
    branches = 10000 // vessel_tree.STEPS
    tree = support.source(vessel_tree.make(branches))
    results = {"Voxels": time_voxels(branches), "Exact": time_cylinders(tree, 15),
               "Droplets": time_cylinders(tree, 5, Method="Droplets")}
    voxels, exact = results["Voxels"], results["Exact"][2]
    for name, (first, further, picture) in results.items():
        print(f"    {name}: {1000 * first:.1f} ms, {voxels[0] / first:.0f} times as fast;"
              f" {1000 * further:.1f} ms, {voxels[1] / further:.0f} times as fast;"
              f" {np.linalg.norm(picture - exact) / np.linalg.norm(exact):.1%} RMS from Exact",
              flush=True)


def scale(label, tree, sections, **properties):
    times = [spent for method in ("Exact", "Droplets")
             for spent in time_cylinders(tree, 3, Method=method, **properties)[:2]]
    print(f"    {sections:,} sections, {label}:",
          ", ".join(f"{1000 * spent:.0f} ms" for spent in times), flush=True)


def vessels():
    """A tree beside voxels of a pixel's size: the first view, from the lines; and a new view."""
    beside_voxels()
    print("  By Exact, and then by Droplets")
    small = support.source(vessel_tree.make(1000))
    length = np.linalg.norm(np.diff(vessel_tree.grow(1000)[0], axis=1), axis=2).sum()
    for sections in (10**4, 10**5, 10**6):
        scale("grown", support.source(vessel_tree.make(sections // vessel_tree.STEPS)),
              sections)
    for sections in (10**5, 10**6):
        # Each span's last cut is rounded up.
        scale("cut finer", small, sections, SectionLength=length / (sections - 5000))
