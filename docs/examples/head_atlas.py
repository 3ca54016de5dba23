"""An atlas of synthetic heads, and its registration to X-rays of heads that it has not seen.

    ./run python docs/examples/head_atlas.py Cranium.inv3 FOLDER
"""

import os
import sys
from typing import Any

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

import cranium
import sheet
import synthetic

SUBJECTS, MODES, STARTS = 30, 15, 20
LEFT_OUT = (100, 101, 102)  # their seeds
METRICS = ("Gradient Correlation", "Normalized Cross Correlation", "Mutual Information")


def register(model: Any, targets: Any, truth: synthetic.Points, seed: int, **more: Any) -> Any:
    """From 10 degrees and 10 mm off."""
    start = synthetic.random_start(truth.mean(axis=0), seed)
    return simple.RegisterToRadiographs(Input=model, Targets=targets, Attenuation="HU",
                                        Units="Hounsfield", InitialTransform=start, **more)


def rigid_error(registration: Any, truth: synthetic.Points) -> float:
    """Of a model that belongs where it lies."""
    moved = synthetic.take(registration)
    matrix = vtk_to_numpy(moved.GetFieldData().GetArray("Transform"))
    return float(np.linalg.norm(truth @ matrix[:3, :3].T + matrix[:3, 3] - truth, axis=1).mean())


def try_rigid(voxels: Any, mesh: Any) -> None:
    """A subject's own mesh, and its own voxels, against its X-rays."""
    targets, truth = sheet.source(synthetic.xrays(voxels, 512)), synthetic.vertices(mesh)
    trials = [("mesh", mesh, metric) for metric in METRICS] + [("voxels", voxels, METRICS[0])]
    print(f"Rigid: the mean error of the vertices, from {STARTS} starts")
    for name, data, metric in trials:
        model = sheet.source(data)
        errors = np.array([rigid_error(register(model, targets, truth, seed, Metric=metric), truth)
                           for seed in range(STARTS)])
        print(f"  {name}, {metric}: {np.sum(errors < 0.5)} under 0.5 mm;"
              f" median {np.median(errors):.2f} mm, worst {errors.max():.2f} mm", flush=True)


def save_overlays(registration: Any, path: str) -> None:
    stack = servermanager.Fetch(registration, idx=1)
    shape = stack.GetDimensions()[::-1] + (3,)
    stages = {label: vtk_to_numpy(stack.GetPointData().GetArray(name)).reshape(shape) / 255
              for name, label in (("Before", "Start"), ("Rigid", "Rigid"), ("After", "Deformable"))}
    sheet.write(path, [[(label, views[view, 80:-80]) for label, views in stages.items()]
                       for view in range(shape[0])])


def try_deformable(atlas: Any, voxels: Any, mesh: Any, seed: int, folder: str) -> None:
    targets, truth = sheet.source(synthetic.xrays(voxels, 512)), synthetic.vertices(mesh)
    for metric in METRICS:
        registration = register(atlas, targets, truth, seed, Metric=metric, NumberOfModes=0)
        rigid = synthetic.mean_error(registration, truth)
        registration.NumberOfModes = MODES
        deformable = synthetic.mean_error(registration, truth)
        print(f"  subject {seed}, {metric}: rigid {rigid:.2f} mm, deformable {deformable:.2f} mm",
              flush=True)
        if metric == METRICS[0]:
            save_overlays(registration, os.path.join(folder, f"overlays{seed}.png"))
        simple.Delete(registration)


def main(archive: str, folder: str) -> None:
    os.makedirs(folder, exist_ok=True)
    ct = cranium.read(archive)
    master = synthetic.master_mesh(ct, cell_size=11)
    meshes = [sheet.source(synthetic.subject(ct, master, seed)[1]) for seed in range(SUBJECTS)]
    atlas = simple.ShapeAtlas(Input=meshes, NumberOfModes=MODES)
    simple.SaveData(os.path.join(folder, "atlas.vtu"), atlas)
    print(f"An atlas of {SUBJECTS} subjects, on others: the mean error of the vertices")
    for seed in LEFT_OUT:
        try_deformable(atlas, *synthetic.subject(ct, master, seed), seed, folder)
    try_rigid(*synthetic.subject(ct, master, LEFT_OUT[0]))
    print(f"The atlas and the overlays are in {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
