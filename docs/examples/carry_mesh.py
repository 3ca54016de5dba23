"""Carries a master mesh onto a subject by a displacement field, and fits the subject's density.

    ./run python docs/examples/carry_mesh.py master.vtu field.mha subject.mha result.vtu

Register with the master's CT as the fixed image and the subject's as the moving one. The field then
lies on the master's grid, and points to where each place lies in the subject:

    elastix -f master.mha -m subject.mha -p affine.txt -p bspline.txt -out .
    transformix -def all -tp TransformParameters.1.txt -out .

    antsRegistrationSyN.sh -d 3 -f master.mha -m subject.mha -o s
    antsApplyTransforms -d 3 -r master.mha -t s1Warp.nii.gz -t s0GenericAffine.mat -o [field.mha,1]
"""

import re
import sys
from typing import Any

import numpy as np
from paraview import simple


def read_image(path: str) -> Any:
    """ParaView 5.11 would read a MetaImage with turned axes as if they were not."""
    with open(path, "rb") as file:
        header = file.read(2000)
    axes = re.search(rb"^(?:TransformMatrix|Orientation|Rotation) *=(.*)", header, re.M)
    if axes and not np.allclose([float(word) for word in axes[1].split()], np.eye(3).ravel()):
        sys.exit(f"{path} has turned axes. Resample the scans onto plain axes before registering.")
    image = simple.MetaFileSeriesReader(FileNames=[path])
    image.UpdatePipeline()
    return image


def carry(master: Any, field: Any) -> Any:
    sampled = simple.ResampleWithDataset(SourceDataArrays=field, DestinationMesh=master)
    sampled.UpdatePipeline()
    if sampled.PointData["vtkValidPointMask"].GetRange()[0] == 0:
        sys.exit("The mesh reaches outside the field. Make it with FitBoundary, or pad the master.")
    warped = simple.WarpByVector(Input=sampled, Vectors=["POINTS", "MetaImage"], ScaleFactor=1)
    return simple.PassArrays(Input=warped, PointDataArrays=[], CellDataArrays=[])


def main(master: str, field: str, subject: str, result: str) -> None:
    mesh = carry(simple.OpenDataFile(master), read_image(field))
    simple.SaveData(result, simple.FitBernstein(Input=mesh, Volume=read_image(subject), Degree=3))


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
