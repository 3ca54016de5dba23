"""A subtraction angiogram of a generated tree of vessels in the head CT, from two C-arm poses.

    ./run python docs/examples/angiogram.py Cranium.inv3 PICTURE.png
"""

import sys
from typing import Any

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

import cranium
import sheet
import vessel_tree

IODINE = 0.08  # what the contrast agent adds to the blood's attenuation, per millimetre
C_ARM: dict[str, Any] = {
    "Attenuation": "HU", "Units": "Hounsfield", "Isocenter": [122, 118, 80],
    "Direction": [1, 0, 0], "ViewUp": [0, 0, 1], "SourceToIsocenter": 800,
    "SourceToDetector": 1100, "DetectorSize": [340, 255], "Resolution": [512, 384],
    "NumberOfViews": 2, "AngleStep": 90,
}


def produce(data: Any) -> Any:
    producer = simple.TrivialProducer()
    producer.GetClientSideObject().SetOutput(data)
    return producer


def expose(data: Any, c_arm: dict[str, Any]) -> sheet.Pixels:
    """What reaches the detector, indexed [view, row, column]."""
    image = servermanager.Fetch(simple.Radiograph(Input=data, **c_arm))
    values = vtk_to_numpy(image.GetPointData().GetArray("Transmission"))
    return np.asarray(values.reshape(image.GetDimensions()[::-1]), dtype=float)


def take_runs(archive: str, c_arm: dict[str, Any]) -> tuple[Any, sheet.Pixels, sheet.Pixels]:
    """The vessels, and the pictures before and after they are filled."""
    ct = produce(cranium.read(archive))
    tree = produce(vessel_tree.make(1000, size=58, centre=(122, 122, 88)))
    vessels = simple.GeneralizedCylinders(Input=tree, Curve="Spline", Attenuation=IODINE)
    return vessels, expose(ct, c_arm), expose(simple.GroupDatasets(Input=[ct, vessels]), c_arm)


def main(archive: str, path: str) -> None:
    _, masks, fills = take_runs(archive, C_ARM)
    darkest = -np.log(fills.min())
    sheet.write(path, [
        [(f"{pose}: mask", sheet.grey(darkest + np.log(mask), darkest)),
         (f"{pose}: with contrast", sheet.grey(darkest + np.log(fill), darkest)),
         (f"{pose}: subtracted", sheet.grey(0.55 + np.log(fill / mask), 0.6))]
        for pose, mask, fill in zip(("Lateral", "Frontal"), masks, fills)])
    print(f"Angiogram: {path}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
